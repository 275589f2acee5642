"""What corrected trees show of how their text is cut."""

import unicodedata
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

from xparse.corpus.sentence import Sentence
from xparse.corpus.tokenize.endings import Words
from xparse.corpus.tokenize.spacing import visible
from xparse.corpus.tokenize.tokens import Tokens
from xparse.corpus.tokenize.unspaced.clusters import RUN


class TreeTokens(NamedTuple):
    tokens: Tokens
    words: list[Words]  # of each token

    @classmethod
    def of(cls, tree: Sentence) -> "TreeTokens":
        forms = [_clean(form) for form, _ in tree.tokens()]
        spaced = [space for _, space in tree.tokens()]
        spaced[-1] = True
        # Trees of a segmented text have spaces that the script does not.
        between = [i for i, pair in enumerate(pairwise(forms)) if all(map(RUN.search, pair))]
        if all(spaced[index] for index in between):
            for index in between:
                spaced[index] = False
        return cls(Tokens(forms, spaced), list(_words(tree)))

    def multiword_tokens(self) -> list[str]:
        return [form for form, own in zip(self.tokens.forms, self.words, strict=True) if own[1:]]


def _clean(form: str) -> str:
    return unicodedata.normalize("NFC", visible(form)) or form


def _words(tree: Sentence) -> Iterator[Words]:
    ends = {at: int(line.partition("\t")[0].partition("-")[2]) for at, line in tree.range_lines()}
    index = 0
    while index < len(tree):
        end = ends.get(index, index + 1)
        yield tuple(map(_clean, tree.forms[index:end]))
        index = end


def chunks_in(tokens: Tokens) -> list[list[str]]:
    """The tokens of each stretch between two spaces."""
    ends = [index for index, space in enumerate(tokens.spaced, 1) if space]
    return [tokens.forms[start:end] for start, end in pairwise([0, *ends])]


def with_plain_cuts(
    trees: Iterable[TreeTokens], split: Callable[[str], list[str]]
) -> tuple[list[list[tuple[str, Words]]], int]:
    """Each tree's tokens with their words, where a cut between letters that `split` does not make
    counts as one within a multiword token. Also the lead of such cuts over range lines.
    """
    sentences, lead = [], 0
    for tokens, words in trees:
        found: list[tuple[str, Words]] = []
        parts = iter(words)
        for chunk in chunks_in(tokens):
            text = "".join(chunk)
            is_open = len(chunk) > 1 and " " not in text and not RUN.search(text)
            made = set(accumulate(map(len, split(text)))) if is_open else set()
            for token, start in zip(chunk, accumulate(map(len, chunk), initial=0), strict=False):
                own = next(parts)
                lead -= len(own) > 1 and "".join(own) == token
                if (
                    is_open
                    and start
                    and start not in made
                    and text[start - 1 : start + 1].isalpha()
                ):
                    before = found.pop()
                    token, own, lead = before[0] + token, before[1] + own, lead + 1
                found.append((token, own))
        sentences.append(found)
    return sentences, lead
