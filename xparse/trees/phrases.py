"""Phrase-structure trees, and the phrases of a dependency tree."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from xparse.corpus.sentence import Sentence

NO_LABEL = "X"


class Phrase(NamedTuple):
    """The words start:end."""

    start: int
    end: int
    label: str = NO_LABEL


def category(label: str) -> str:
    """Without the Penn Treebank's function tags and indices: `NP-SBJ-1` is an `NP`."""
    return re.split("[-=]", label)[0] or label


@dataclass(frozen=True)
class PhraseTree:
    """Words with their tags, and phrases in the order in which their brackets open.

    The first phrase covers the sentence. Being flat, a tree of any depth needs no recursion.
    """

    sentence: Sentence
    phrases: tuple[Phrase, ...]

    @classmethod
    def of(cls, sentence: Sentence, phrases: Iterable[Phrase] = ()) -> "PhraseTree":
        """From phrases that nest, in any order. One for the sentence is added if it is missing."""
        ordered = sorted(phrases, key=lambda phrase: (phrase.start, -phrase.end))
        if not ordered or ordered[0][:2] != (0, len(sentence)):
            ordered.insert(0, Phrase(0, len(sentence)))
        return cls(sentence, tuple(ordered))

    def __len__(self) -> int:
        return len(self.sentence)

    def branching(self) -> list[Phrase]:
        """The phrases with several children: a unary chain gives way to its lowest node."""
        lowest = {phrase[:2]: phrase for phrase in self.phrases if phrase.end - phrase.start > 1}
        return list(lowest.values())


def phrases_of(sentence: Sentence) -> PhraseTree:
    """Each word with dependents heads a phrase, which is labelled by its tag.

    >>> words = Sentence.from_words(["the", "dog", "barks"])
    >>> tree = phrases_of(words.annotated(["DET", "NOUN", "VERB"], [2, 3, 0], [None] * 3))
    >>> [tuple(phrase) for phrase in tree.phrases]
    [(0, 3, 'VERB'), (0, 2, 'NOUN')]
    """
    if None in sentence.heads:
        cause = "the word has no head, and phrases need a whole tree"
        raise sentence.error(cause, sentence.heads.index(None))
    spans = maximal_spans(_projective([head or 0 for head in sentence.heads]))
    return PhraseTree.of(
        sentence,
        (
            Phrase(start, end, tag or NO_LABEL)
            for (start, end), tag in zip(spans, sentence.tags, strict=True)
            if end - start > 1 or len(sentence) == 1
        ),
    )


def maximal_spans(heads: Sequence[int]) -> list[tuple[int, int]]:
    """For each word, the (start, end) of its subtree."""
    spans = [(word, word + 1) for word in range(len(heads))]
    for word, ancestor in enumerate(heads):
        while ancestor:
            start, end = spans[ancestor - 1]
            spans[ancestor - 1] = min(start, word), max(end, word + 1)
            ancestor = heads[ancestor - 1]
    return spans


def _projective(heads: list[int]) -> list[int]:
    """A subtree with a gap is no phrase, so a dependent beyond a gap moves to its grandparent."""
    children: list[list[int]] = [[] for _ in range(len(heads) + 1)]
    for word, head in enumerate(heads, 1):
        children[head].append(word)
    top_down = list(children[0])
    for word in top_down:
        top_down += children[word]
    spans: dict[int, tuple[int, int]] = {}
    for word in reversed(top_down):
        start = end = word
        for child in sorted(children[word], key=lambda child: abs(child - word)):
            first, last = spans[child]
            if first == end + 1 or last == start - 1:
                start, end = min(start, first), max(end, last)
            else:
                heads[child - 1] = heads[word - 1]
                children[heads[word - 1]].append(child)
        spans[word] = start, end
    return heads
