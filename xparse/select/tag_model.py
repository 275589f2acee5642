"""A trigram language model over part-of-speech tags."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache

_START, _END = "<s>", "</s>"
Tags = Sequence[str | None]


def _trigrams(tags: Tags) -> Iterable[tuple[str | None, ...]]:
    padded = [_START, _START, *tags, _END]
    return zip(padded, padded[1:], padded[2:], strict=False)


class TagModel:
    """Interpolated by Witten and Bell (1991), or without `smoothed` plain relative frequencies."""

    def __init__(self, sequences: Iterable[Tags], smoothed: bool = True) -> None:
        self.smoothed = smoothed
        self._grams: Counter[tuple[str | None, ...]] = Counter()
        for trigram, count in Counter(t for tags in sequences for t in _trigrams(tags)).items():
            for start in range(3):
                self._grams[trigram[start:]] += count
        self._seen: Counter[tuple[str | None, ...]] = Counter()
        self._followers: Counter[tuple[str | None, ...]] = Counter()
        for gram, count in self._grams.items():
            self._seen[gram[:-1]] += count
            self._followers[gram[:-1]] += 1
        # A pool of a million words has only a few thousand distinct trigrams.
        self._remembered = cache(self.probability)

    def probability(self, trigram: tuple[str | None, ...]) -> float:
        if not self.smoothed:
            return self._grams[trigram] / (self._seen[trigram[:2]] or 1)
        probability = 1 / (self._followers[()] + 1)  # one more outcome for all unseen tags
        for gram in (trigram[2:], trigram[1:], trigram):
            if followers := self._followers[gram[:-1]]:
                total = self._seen[gram[:-1]] + followers
                probability = (self._grams[gram] + followers * probability) / total
        return probability

    def surprisal(self, tags: Tags) -> tuple[float, float]:
        """The share of impossible trigrams, and the mean negative log probability of the others.

        Unsmoothed, one unseen trigram makes the perplexity infinite. This pair orders sentences as
        perplexity does, and breaks the ties among the infinite ones.
        """
        possible = [p for p in map(self._remembered, _trigrams(tags)) if p]
        impossible = 1 - len(possible) / (len(tags) + 1)
        return impossible, -sum(map(math.log, possible)) / (len(possible) or 1)
