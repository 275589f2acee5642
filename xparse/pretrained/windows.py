"""Sentences as the windows of pieces that an encoder reads, and where each word lies in them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from xparse.pretrained.pieces import PieceCutter

Array = TypeVar("Array")


@dataclass(frozen=True)
class Pieces:
    """A sentence as the encoder reads it: one window, or several overlapping ones."""

    windows: list[list[int]]
    # Pooled piece i is at (window[i], position[i]) and belongs to word[i].
    window: np.ndarray
    position: np.ndarray
    word: np.ndarray

    @property
    def count(self) -> int:
        return sum(map(len, self.windows))


class PieceBatch(NamedTuple, Generic[Array]):
    ids: Array  # [windows, length]
    mask: Array  # [windows, length]
    places: Array  # [pooled pieces], into windows × length
    words: Array  # [pooled pieces], into sentences × longest
    shares: Array  # [pooled pieces], of each in its word's vector


@dataclass(frozen=True)
class Windows:
    before: list[int]  # the special pieces around each window
    after: list[int]
    padding: int
    capacity: int  # for a window's own pieces
    pooling: str

    def split(self, words: Sequence[str], cutter: PieceCutter) -> Pieces:
        """Cut into half-overlapping windows; each piece is read where it is nearest the middle."""
        pieces = cutter.pieces(words)
        ids = [piece for word in pieces for piece in word]
        counts = np.array([len(word) for word in pieces], np.int64)
        word = np.repeat(np.arange(len(words)), counts)
        place: np.ndarray = np.arange(len(ids))
        if self.pooling != "mean":
            word = np.arange(len(words))
            inside = np.array(list(map(cutter.first_piece, pieces)), np.int64)
            place = counts.cumsum() - (counts - inside if self.pooling == "first" else 1)
        size = self.capacity
        last = max(0, len(ids) - size)
        starts = np.array([*range(0, last, max(1, size // 2)), last])
        window = np.abs(place[:, None] - starts - (size - 1) / 2).argmin(1)
        windows = [self.before + ids[start : start + size] + self.after for start in starts]
        return Pieces(windows, window, place - starts[window] + len(self.before), word)

    def collate(self, sentences: Sequence[Pieces], longest: int) -> PieceBatch[np.ndarray]:
        windows = [window for sentence in sentences for window in sentence.windows]
        length = max(map(len, windows))
        ids = np.full((len(windows), length), self.padding, np.int64)
        attended = np.zeros(ids.shape, bool)
        for row, window in enumerate(windows):
            ids[row, : len(window)], attended[row, : len(window)] = window, True
        first = np.cumsum([0, *(len(sentence.windows) for sentence in sentences)])
        places = [(first[i] + s.window) * length + s.position for i, s in enumerate(sentences)]
        words = np.concatenate([i * longest + s.word for i, s in enumerate(sentences)])
        shares = (1 / np.bincount(words)[words]).astype(np.float32)
        return PieceBatch(ids, attended, np.concatenate(places), words, shares)
