"""Running text to words and sentences, by Unicode properties and a few lists of exceptions."""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, pairwise
from typing import Any

import regex

from xparse.corpus.sentence import Sentence, range_line
from xparse.corpus.tokenize.cuts import Cuts, learn_cuts, recut
from xparse.corpus.tokenize.learning import CorpusEvidence, clitic_key
from xparse.corpus.tokenize.multiwords import Multiwords
from xparse.corpus.tokenize.scripts import require_word_spaces
from xparse.corpus.tokenize.sentence_breaks import find_breaks
from xparse.support.errors import InputError

FORMAT_VERSION = 2
_LISTS = ("abbreviations", "proclitics", "enclitics")
_LONGEST_CLITIC = 8
# Every repeat is possessive or bounded, so the time is linear in the text.
_TOKEN = regex.compile(
    r"""
      (?:(?:https?|ftp)://|www\.) (?: [^<>"'.,;:!?)\]\p{Pi}\p{Pf}]++ | [.,;:!?]++(?=[\w/]) )++
    | \w[\w.+-]{0,63}+ @ [\w-]{1,63}+ (?:\.[\w-]{1,63}+)++
    | (?:\p{L}\p{M}*+\.){2,}+ (?!\w)                         # U.S.
    | [\w\p{N}\p{Cf}]++
      (?: (?: ['’·&׳״] | (?<!\d)[-‐‑] | [-‐‑](?!\d) | [.:](?=\p{Ll}) | (?<=\d)[.,:/٫٬](?=\d) )
          [\w\p{N}\p{Cf}]++ )*+
    | \.{2,}+ | [!?]{2,}+ | -{2,}+ | `` | ''
    | (?: \p{Regional_Indicator}{2} | . )                    # \X is not linear in a run of flags
      (?: \u200d\p{So} | [\p{M}\p{Cf}\p{Emoji_Modifier}] )*+
    """,
    regex.VERBOSE,
)
_INITIAL = regex.compile(r"(?![IЯ])\p{Lu}\p{M}*")  # these two are pronouns far more often
_INVISIBLE = regex.compile(r"\p{Cf}+")
_JOINT = regex.compile("['’-]")


@dataclass(frozen=True)
class Tokenizer:
    """Splits text close to the way UD treebanks do.

    Abbreviations keep their period and end no sentence; with `ordinals`, so do numbers below 100.
    Clitics are split from their word. Any other apostrophe or hyphen inside a word stays there.
    `cuts` and `multiwords` are learned from trees, and have the last word.

    >>> [s.forms for s in Tokenizer().passage("Dr. Lee's here. Isn't she?").split()]
    [['Dr.', 'Lee', "'s", 'here', '.'], ['Is', "n't", 'she', '?']]
    """

    abbreviations: frozenset[str] = frozenset(
        {"Dr", "Jr", "Mr", "Mrs", "Ms", "Prof", "Sr", "Sra", "St", "cf", "vs"}
    )
    proclitics: frozenset[str] = frozenset(
        {"c'", "d'", "j'", "l'", "m'", "n'", "s'", "t'", "qu'", "jusqu'", "lorsqu'", "puisqu'"}
    )
    enclitics: frozenset[str] = frozenset({"'d", "'ll", "'m", "'re", "'s", "'ve", "n't"})
    ordinals: bool = False
    cuts: Cuts = field(default_factory=dict)
    multiwords: Multiwords = field(default_factory=Multiwords)

    def __repr__(self) -> str:
        # Cache keys hash this, and the order of a set differs from one process to the next.
        return f"Tokenizer.from_dict({self.to_dict()})"

    @classmethod
    def learn(cls, lines: Iterable[str]) -> "Tokenizer":
        """The default lists, with what the text shows to be missing or wrong in them."""
        default = cls()
        evidence = CorpusEvidence(map(_tokens, lines))
        return cls(
            evidence.abbreviations(default.abbreviations),
            evidence.proclitics(default.proclitics),
            evidence.enclitics(default.enclitics),
            evidence.has_ordinals(),
        )

    def with_trees(self, trees: Sequence[Sentence]) -> "Tokenizer":
        """A tokenizer that cuts tokens and splits them into words as the trees do."""
        cuts = learn_cuts(trees, self._by_rules, self.cuts)
        return replace(self, cuts=cuts, multiwords=self.multiwords.with_trees(trees))

    def to_dict(self) -> dict[str, Any]:
        lists = {name: sorted(getattr(self, name)) for name in _LISTS}
        learned = {"cuts": dict(sorted(self.cuts.items())), "multiwords": self.multiwords.to_dict()}
        return {"format_version": FORMAT_VERSION, **lists, "ordinals": self.ordinals, **learned}

    @classmethod
    def from_dict(cls, saved: object) -> "Tokenizer":
        if not isinstance(saved, Mapping) or "format_version" not in saved:
            raise InputError("the saved tokenizer is damaged: it has no format version")
        if saved["format_version"] not in range(1, FORMAT_VERSION + 1):
            raise InputError(
                f"tokenizer format {saved['format_version']!r} is not known to this xparse, "
                f"which reads up to format {FORMAT_VERSION}; upgrade xparse"
            )
        for name in _LISTS:
            items = saved.get(name)
            if not isinstance(items, list) or not all(isinstance(i, str) and i for i in items):
                raise InputError(f"the saved tokenizer is damaged: {name} is not a list of words")
        if not isinstance(saved.get("ordinals"), bool):
            raise InputError("the saved tokenizer is damaged: ordinals is not true or false")
        abbreviations, proclitics, enclitics = (frozenset(saved[name]) for name in _LISTS)
        tokenizer = cls(abbreviations, proclitics, enclitics, saved["ordinals"])
        if saved["format_version"] == 1:
            return tokenizer
        try:
            multiwords = Multiwords.from_dict(saved["multiwords"])
            return replace(tokenizer, cuts=dict(saved["cuts"]), multiwords=multiwords)
        except (AttributeError, LookupError, TypeError, ValueError):
            raise InputError(
                "the saved tokenizer is damaged: its learned rules are unreadable"
            ) from None

    def passage(
        self, text: str, sent_id: str | None = None, path: str = "", line: int = 0
    ) -> Sentence:
        """The text's words in NFC, with `SpaceAfter=No` and the breaks between its sentences."""
        chunks = _chunks(text)
        require_word_spaces(chunks, path, line)
        forms: list[str] = []
        spaced: list[bool] = []
        for number, chunk in enumerate(chunks, 1):
            if chunk.isalpha():
                forms.append(chunk)
            else:
                words = self.split_chunk(chunk, is_last=number == len(chunks))
                forms += words
                spaced += [False] * (len(words) - 1)
            spaced.append(True)
        sentence = Sentence.from_words(forms, sent_id, path, line)
        sentence.misc = ["_" if space else "SpaceAfter=No" for space in spaced]
        sentence.breaks = find_breaks(forms, spaced)
        return self._with_multiwords(sentence) if self.multiwords else sentence

    def _with_multiwords(self, tokens: Sentence) -> Sentence:
        splits = [self.multiwords.split(token) for token in tokens.forms]
        starts = list(accumulate(map(len, splits), initial=0))
        words = (word for split in splits for word in split)
        sentence = Sentence.from_words(words, tokens.sent_id, tokens.path, tokens.line)
        for token, misc, (start, end) in zip(
            tokens.forms, tokens.misc, pairwise(starts), strict=True
        ):
            if end - start == 1:
                sentence.misc[start] = misc
            else:
                sentence.extra_lines.append((start, range_line(start, end, token, misc)))
        sentence.breaks = tuple(starts[index] for index in tokens.breaks)
        return sentence

    def split_chunk(self, chunk: str, is_last: bool = False) -> list[str]:
        """The tokens between two spaces. The text's last period is always one of its own."""
        words = self._by_rules(chunk)
        if self.cuts:
            words = recut(chunk, words, self.cuts)
        if is_last and words[-1].endswith(".") and words[-1].strip("."):
            words[-1:] = words[-1][:-1], "."
        return words

    def _by_rules(self, chunk: str) -> list[str]:
        if (key := clitic_key(chunk)) in self.proclitics or key in self.enclitics:
            return [chunk]
        words: list[str] = []
        for token in _TOKEN.findall(chunk):
            if token == "." and words and self._keeps_period(words[-1]):
                words[-1] += "."
            elif len(token) > 2 and _JOINT.search(token) and "/" not in token and "@" not in token:
                words += self._split_clitics(token)
            else:
                words.append(token)
        return words

    def _keeps_period(self, word: str) -> bool:
        if len(word) <= 2 and word.isdecimal():
            return self.ordinals
        return word in self.abbreviations or bool(_INITIAL.fullmatch(word))

    def _split_clitics(self, word: str) -> list[str]:
        sizes = range(_LONGEST_CLITIC, 1, -1)
        for size in sizes:
            if len(word) > size and clitic_key(word[-size:]) in self.enclitics:
                word, after = word[:-size], [word[-size:]]
                break
        else:
            after = []
        for size in sizes:
            if len(word) > size and clitic_key(word[:size]) in self.proclitics:
                return [word[:size], word[size:], *after]
        return [word, *after]


def _chunks(text: str) -> list[str]:
    if text.isascii():
        return text.split()
    # Khmer and Burmese editors mark the ends of words with a zero-width space.
    chunks = unicodedata.normalize("NFC", text).replace("\u200b", " ").split()
    return [chunk for chunk in chunks if chunk.isalpha() or not _INVISIBLE.fullmatch(chunk)]


def _tokens(line: str) -> list[str]:
    return [
        token
        for chunk in _chunks(line)
        for token in ([chunk] if chunk.isalpha() else _TOKEN.findall(chunk))
    ]
