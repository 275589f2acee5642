"""Words as the aligner sees them: stems of two lengths, spellings, and an index of stem pairs."""

import unicodedata
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from xparse.support.compiled import kernel

# In letters. Long stems tell words apart; short ones pool the forms of an inflected word.
STEM_LENGTHS = (6, 3)
_SIGNATURE_WORDS = 4


def stem(word: str, length: int) -> str:
    """A lower-case prefix. Hangul counts by jamo, and an ideograph as three letters."""
    word, used = word.lower(), 0
    if word.isascii():
        return word[:length]
    if "\uac00" <= word[0] <= "\ud7a3":
        word = unicodedata.normalize("NFD", word)
    for index, letter in enumerate(word):
        used += 3 if "\u3400" <= letter <= "\u9fff" else 1
        if used >= length:
            return word[: index + 1]
    return word


def spelling_signature(word: str) -> list[int]:
    """The word's letter pairs, without case or accents, as a set of 256 bits."""
    decomposed = unicodedata.normalize("NFKD", word[:40].lower())
    codes = [1, *(ord(c) for c in decomposed if not unicodedata.combining(c)), 2]
    bits = [0] * _SIGNATURE_WORDS
    for left, right in pairwise(codes):
        place = ((left * 7919 + right) * 2654435761 >> 16) & 255
        bits[place >> 6] |= 1 << (place & 63)
    return bits


class Vocabulary:
    """Numbers one side's word types and their stems as they come."""

    def __init__(self) -> None:
        self._types: dict[str, int] = {}
        self._stems: list[dict[str, int]] = [{} for _ in STEM_LENGTHS]
        self._type_stems = np.zeros((0, len(STEM_LENGTHS)), np.int32)
        self._signatures = np.zeros((0, _SIGNATURE_WORDS), np.uint64)

    @property
    def size(self) -> int:
        return max(len(stems) for stems in self._stems)

    def encode(self, words: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
        """Stem ids [stem lengths, words] and spelling signatures [words, 4]."""
        new = [word for word in dict.fromkeys(words) if word not in self._types]
        if new:
            self._types.update(zip(new, range(len(self._types), 1 << 31), strict=False))
            stems = [
                [known.setdefault(stem(word, length), len(known)) for word in new]
                for known, length in zip(self._stems, STEM_LENGTHS, strict=True)
            ]
            signatures = np.array([spelling_signature(word) for word in new], np.uint64)
            self._type_stems = np.concatenate([self._type_stems, np.array(stems, np.int32).T])
            self._signatures = np.concatenate([self._signatures, signatures])
        types = np.fromiter(map(self._types.__getitem__, words), np.int64, len(words))
        return np.ascontiguousarray(self._type_stems[types].T), self._signatures[types]


class PairIndex:
    """Numbers the (source stem, target stem) pairs that meet in a sentence pair."""

    def __init__(self) -> None:
        self.size = 0
        self._keys, self._numbers = np.full(1024, -1), np.zeros(1024, np.int32)

    def number(self, keys: np.ndarray) -> np.ndarray:
        numbers, done = np.empty(len(keys), np.int32), 0
        while True:
            done, self.size = _insert(self._keys, self._numbers, self.size, keys, numbers, done)
            if done == len(keys):
                return numbers
            self._keys, self._numbers = _grown(self._keys, self._numbers)


@kernel
def _slot(table: np.ndarray, key: int) -> int:
    slot = (key * 0x2545F4914F6CDD1D >> 32) & (len(table) - 1)
    while table[slot] != key and table[slot] >= 0:
        slot = (slot + 1) & (len(table) - 1)
    return slot


@kernel
def _insert(
    table: np.ndarray, values: np.ndarray, size: int, keys: np.ndarray, out: np.ndarray, start: int
) -> tuple[int, int]:
    """Open addressing. Stops early when the table is two thirds full."""
    for index in range(start, len(keys)):
        slot = _slot(table, keys[index])
        if table[slot] < 0:
            if 3 * size > 2 * len(table):
                return index, size
            table[slot], values[slot] = keys[index], size
            size += 1
        out[index] = values[slot]
    return len(keys), size


@kernel
def _grown(table: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    larger, moved = np.full(2 * len(table), -1), np.zeros(2 * len(table), np.int32)
    for old in range(len(table)):
        if table[old] >= 0:
            slot = _slot(larger, table[old])
            larger[slot], moved[slot] = table[old], values[old]
    return larger, moved


@kernel
def pair_keys(sizes: np.ndarray, source: np.ndarray, target: np.ndarray) -> np.ndarray:
    """A key for each cell of each pair's [source words, target words] matrix."""
    keys = np.empty((sizes[:, 0] * sizes[:, 1]).sum(), np.int64)
    cell = s = t = 0
    for pair in range(len(sizes)):
        m, n = sizes[pair]
        for i in range(m):
            for j in range(n):
                keys[cell] = np.int64(source[s + i]) << 31 | target[t + j]
                cell += 1
        s, t = s + m, t + n
    return keys


@kernel
def _bit_count(bits: np.uint64) -> int:
    count = 0
    while bits:  # LLVM turns this loop into one instruction
        bits &= bits - np.uint64(1)
        count += 1
    return count


@kernel
def spelling_similarity(sizes: np.ndarray, source: np.ndarray, target: np.ndarray) -> np.ndarray:
    """For each cell, the Dice coefficient of the two words' letter pairs."""
    similarity = np.empty((sizes[:, 0] * sizes[:, 1]).sum(), np.float32)
    cell = s = t = 0
    for pair in range(len(sizes)):
        m, n = sizes[pair]
        for i in range(s, s + m):
            for j in range(t, t + n):
                shared = either = 0
                for part in range(_SIGNATURE_WORDS):
                    shared += _bit_count(source[i, part] & target[j, part])
                    either += _bit_count(source[i, part] | target[j, part])
                similarity[cell] = 2 * shared / (shared + either)
                cell += 1
        s, t = s + m, t + n
    return similarity
