"""A dictionary as evidence for tags. It is incomplete and not in UD's terms, so it bars none."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from xparse.corpus.dictionaries.dictionary import Dictionary, casings
from xparse.corpus.dictionaries.index import Classes, ClassIndex
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Floats, Supervision
from xparse.corpus.ud import UPOS

# The log odds of a tag that suits a word's class against one that does not.
_LISTED, _BY_AFFIX, _AUXILIARY = 9.0, 3.0, 4.0
_FORM_BESIDE_HEADWORD = 0.8
# How well other tags suit a class that is named as this tag, from 0 to 1.
_NEIGHBOURS = {
    "VERB": {"AUX": 1.0, "NOUN": 0.5},
    "AUX": {"VERB": 0.8, "PART": 0.5},
    "PRON": {"DET": 1.0},
    "DET": {"PRON": 0.5},
    "NOUN": {"PROPN": 0.8, "ADJ": 0.5},
    "PROPN": {"NOUN": 0.5},
    "ADJ": {"ADV": 0.5, "DET": 0.5, "VERB": 0.5},
    "ADV": {"PART": 0.5},
    "PART": {"ADV": 0.8, "AUX": 0.5},
    "ADP": {"SCONJ": 0.5},
    "SCONJ": {"ADP": 0.5},
    "NUM": {"DET": 0.5},
}
# A dictionary that has no prepositions, such as UniMorph, cannot tell that a word is not one.
_ABSENT, _UNWORDLIKE = 0.8, ("PUNCT", "SYM", "X")
# A tag suits a class fully if this share of its words have it, counting some more that do not.
_FULL_SHARE, _DOUBT = 0.5, 2
# Guessed trees are often wrong about a whole small class, so it takes many words to beat a name.
_DOUBT_OF_GUESSES, _DOUBT_AGAINST_NAME = 10, 100
_USES_TO_LEARN = 10
_AUX, _PROPN = UPOS.index("AUX"), UPOS.index("PROPN")


def _suits_by_name(classes: Sequence[tuple[str, ...]]) -> Floats:
    suits = np.zeros((len(classes), len(UPOS)), np.float32)
    for row, tags in zip(suits, classes, strict=True):
        for tag in tags:
            near = {**_NEIGHBOURS.get(tag, {}), tag: 1.0}
            row[:] = np.maximum(row, [near.get(name, 0) for name in UPOS])
    is_absent = (suits.max(0, initial=0) < 1) & ~np.isin(UPOS, _UNWORDLIKE)
    return np.maximum(suits, _ABSENT * np.outer(suits.any(1), is_absent), dtype=np.float32)


@dataclass(frozen=True, repr=False, eq=False)
class TagOdds:
    index: ClassIndex
    suits: Floats  # [classes, UPOS] from 0 to 1
    settled: frozenset[str] = frozenset()  # words that the parser has learned for itself

    @classmethod
    def of(cls, dictionary: Dictionary) -> "TagOdds":
        index = ClassIndex.of(dictionary)
        return cls(index, _suits_by_name([dictionary.tags_of(name) for name in index.names]))

    def fitted(self, guessed: Iterable[Supervision]) -> "TagOdds":
        """With the affixes of these trees' words, and the tags that each class has in them."""
        tags = _tags_by_word(guessed)
        is_named = self.suits.any(1, keepdims=True)
        suits = self._learned(tags, np.where(is_named, _DOUBT_AGAINST_NAME, _DOUBT_OF_GUESSES))
        return replace(self, index=self.index.with_text(tags), suits=suits)

    def corrected(self, trees: Iterable[Supervision]) -> "TagOdds":
        """It learns from the words of these trees, and has no more say about them."""
        tags = _tags_by_word(trees)
        settled = self.settled | {casings(word)[-1] for word in tags}
        return replace(self, suits=self._learned(tags, _DOUBT), settled=settled)

    def taught(self, sentences: Iterable[Sentence]) -> "TagOdds":
        """For a parser that trained on these under the odds. Heard twice, they would be law."""
        counts = Counter(word for sentence in sentences for word in sentence.words)
        learned = (word for word, count in counts.items() if count >= _USES_TO_LEARN)
        return replace(self, settled=self.settled | {casings(word)[-1] for word in learned})

    def _learned(self, tags: Mapping[str, Floats], doubt: np.ndarray | float) -> Floats:
        """Words count once each: the errors of a projection are in a few frequent ones."""
        counts = np.zeros_like(self.suits)
        for word, shares in tags.items():
            if len(members := self._members(self.index.classes_of(word).listed)) == 1:
                counts[members] += shares
        learned = counts / (counts.sum(1, keepdims=True) + doubt) / _FULL_SHARE
        return np.maximum(self.suits, learned.clip(max=1), dtype=np.float32)

    def log_odds(self, words: Sequence[str]) -> Floats:
        """[words, UPOS], at most 0. A word of which nothing is known has a row of zeros."""
        odds = np.array(list(map(self._of_word, words)), np.float32).reshape(-1, len(UPOS))
        odds[[i for i, word in enumerate(words) if i and word[:1].isupper()], _PROPN] = 0
        return odds

    @cached_property
    def _of_word(self) -> Callable[[str], Floats]:
        of_classes = lru_cache(None)(self._of_classes)

        @lru_cache(100_000)
        def of_word(word: str) -> Floats:
            is_open = any(map(str.isalpha, word)) and casings(word)[-1] not in self.settled
            return of_classes(self.index.classes_of(word) if is_open else Classes())

        return of_word

    def _of_classes(self, classes: Classes) -> Floats:
        headword, form, guess = (
            self.suits[self._members(b)].max(0, initial=0) for b in classes[:3]
        )
        listed = np.maximum(headword, form * (_FORM_BESIDE_HEADWORD if headword.any() else 1))
        odds = _LISTED * listed + _BY_AFFIX * guess
        odds[_AUX] += _AUXILIARY * classes.is_auxiliary
        return odds - odds.max()

    def _members(self, bits: int) -> list[int]:
        return [number for number in range(bits.bit_length()) if bits >> number & 1]

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        return TagOdds, (self.index, self.suits, self.settled)

    def to_dict(self) -> dict[str, Any]:
        suits = {tag: column.tolist() for tag, column in zip(UPOS, self.suits.T, strict=True)}
        return {**self.index.to_dict(), "suits": suits, "settled": sorted(self.settled)}

    @classmethod
    def from_dict(cls, saved: Mapping[str, Any]) -> "TagOdds":
        suits = np.array([saved["suits"][tag] for tag in UPOS], np.float32).T
        return cls(ClassIndex.from_dict(saved), suits, frozenset(saved["settled"]))


def _tags_by_word(trees: Iterable[Supervision]) -> dict[str, Floats]:
    """The mean of each word's tags, where it has any."""
    sums: dict[str, Floats] = defaultdict(lambda: np.zeros(len(UPOS), np.float32))
    counts = Counter[str]()
    for tree in trees:
        rows = tree.tags.over(UPOS)
        for word, row, is_known in zip(tree.sentence.words, rows, rows.sum(1) > 0, strict=True):
            if is_known:
                sums[word] += row
                counts[word] += 1
    return {word: total / counts[word] for word, total in sums.items()}
