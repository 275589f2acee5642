"""The names that a parser knows: spelling features, and the classes of each head."""

from array import array
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby, repeat
from unicodedata import category, normalize

import numpy as np

from xparse.parsing.heads.table import HEADS

FEATURE_SLOTS = 20
_MOST_FEATURES = 30_000


def spelling_features(word: str) -> list[str]:
    """The word itself, then its shape, affixes and letter trigrams (Bojanowski et al. 2017)."""
    lower = word.lower()
    is_plain = word.isascii() and word.isalpha() and word == lower
    shape = "Ll" if is_plain else "".join(kind for kind, _ in groupby(map(category, word[:30])))
    # Decomposed, a Hangul syllable shows the consonant that is often a suffix by itself.
    letters = normalize("NFD", lower) if "\uac00" <= lower[-1:] <= "\ud7a3" else lower
    features = [f"w {lower[:60]}", f"c {shape[:8]} {min(len(word), 5)}"]
    sizes = range(1, 1 + min(5, len(letters)))
    features += ["p " + letters[:size] for size in sizes]
    features += ["s " + letters[-size:] for size in sizes]
    inner = range(1, min(len(letters) - 3, 1 + FEATURE_SLOTS - len(features)))
    return features + ["t " + letters[start : start + 3] for start in inner]


@dataclass
class Vocabulary:
    features: tuple[str, ...]
    classes: Mapping[str, tuple[str, ...]]  # by the name of each head that the parser has
    _feature_ids: dict[str, int] = field(init=False, repr=False, compare=False)
    _rows: dict[str, bytes] = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        self._feature_ids = {feature: index for index, feature in enumerate(self.features, 1)}
        self._rows = {}

    @classmethod
    def build(cls, seen: Mapping[str, Iterable[str]], words: Iterable[str]) -> "Vocabulary":
        """Features come from `words`. One seen only once could only be memorized, and is left."""
        counts: Counter[str] = Counter()
        for word, count in Counter(words).items():
            for feature in spelling_features(word):
                counts[feature] += count
        common = [name for name, count in counts.most_common(_MOST_FEATURES) if count > 1]
        return cls(tuple(sorted(common)), {}).with_classes(seen)

    def with_classes(self, seen: Mapping[str, Iterable[str]]) -> "Vocabulary":
        """A copy that has these too."""
        classes = {
            name: head.classes({*self.classes.get(name, ()), *seen.get(name, ())})
            for name, head in HEADS.items()
        }
        return Vocabulary(self.features, {k: tuple(sorted(v)) for k, v in classes.items() if v})

    @property
    def tags(self) -> tuple[str, ...]:
        return self.classes["tags"]

    @property
    def labels(self) -> tuple[str, ...]:
        return self.classes["labels"]

    @property
    def words(self) -> set[str]:
        """In lower case."""
        return {feature[2:] for feature in self.features if feature.startswith("w ")}

    def encode_words(self, words: Sequence[str]) -> np.ndarray:
        """Feature ids [words, slots]; 0 is an empty slot or an unknown feature."""
        if len(self._rows) > 100_000:
            self._rows = {}
        rows = self._rows
        for word in words:
            if word not in rows:
                ids = array("i", map(self._feature_ids.get, spelling_features(word), repeat(0)))
                rows[word] = ids.tobytes().ljust(4 * FEATURE_SLOTS, b"\0")
        return np.frombuffer(b"".join(map(rows.__getitem__, words)), np.int32).reshape(
            len(words), FEATURE_SLOTS
        )
