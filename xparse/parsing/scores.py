"""What a network says of a batch of sentences, as arrays."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from xparse.corpus.supervision import Floats

_WORDS_AT_ONCE = 128  # so that their maps stay in the processor's cache
_BUCKETS = np.array([0, 1, 2, 3, 4, 5, 5, 6, 6, 6, 7, 7, 7, 7, 7, 7, 8])  # by an arc's length


def distance_buckets(heads: np.ndarray, words: np.ndarray) -> np.ndarray:
    """Of the arcs from `heads` into the ids `words`: the root, or a length in either direction."""
    offset = heads - words
    return np.where(heads == 0, 0, _BUCKETS.take(abs(offset), mode="clip") + 8 * (offset > 0))


def log_softmax(scores: Floats) -> Floats:
    """Over the last axis."""
    scores = scores - scores.max(-1, keepdims=True)
    return scores - np.log(np.exp(scores).sum(-1, keepdims=True))


def softmax(scores: Floats) -> Floats:
    """Over the last axis."""
    odds = np.exp(scores - scores.max(-1, keepdims=True))
    return odds / odds.sum(-1, keepdims=True)


@dataclass(frozen=True)
class LabelScores:
    """One network's scores of labels, which are worked out only for the arcs in question."""

    as_dependent: Floats  # [batch, words, width]
    as_head: Floats  # [batch, 1 + words, width]
    # From dependents [count, width] to affine maps of their heads [count, labels × (width + 1)].
    layer: Callable[[Floats], Floats]
    by_distance: Floats  # [buckets, labels]
    weight: float = 1.0

    def of_arcs(self, rows: np.ndarray, words: np.ndarray, heads: np.ndarray) -> Floats:
        """[chosen, arcs, labels] for the chosen `words` of `rows`, from `heads` [chosen, arcs]."""
        scores = self.by_distance[distance_buckets(heads, words[:, None] + 1)]
        for part in _spans(len(rows)):
            dependents = self.as_dependent[rows[part], words[part]]
            count, width = dependents.shape
            features = np.ones((count, heads.shape[1], width + 1), np.float32)
            features[..., :width] = self.as_head[rows[part, None], heads[part]]
            maps = self.layer(dependents).reshape(count, -1, width + 1)
            scores[part] += features @ maps.swapaxes(1, 2)
        return scores * self.weight


def _spans(count: int) -> Iterator[slice]:
    return (slice(start, start + _WORDS_AT_ONCE) for start in range(0, count, _WORDS_AT_ONCE))


@dataclass(frozen=True)
class BatchScores:
    arcs: Floats  # [batch, words, 1 + words], IMPOSSIBLE for loops and padding
    columns: dict[str, Floats]  # [batch, words, classes] for each head that does not read arcs
    labellers: tuple[LabelScores, ...]

    def labels(self, rows: np.ndarray, words: np.ndarray, heads: np.ndarray) -> Floats:
        """See `LabelScores.of_arcs`."""
        first, *others = (each.of_arcs(rows, words, heads) for each in self.labellers)
        return sum(others, first)

    def joined(self, other: "BatchScores", weight: float) -> "BatchScores":
        """A product of experts (Hinton 2002), in which `other` has the exponent `weight`, and
        these scores the rest of 1. Both must have the same classes."""

        def between(own: Floats, theirs: Floats) -> Floats:
            return own + np.float32(weight) * (theirs - own)

        shares = (self, 1 - weight), (other, weight)
        return BatchScores(
            between(self.arcs, other.arcs),
            {name: between(values, other.columns[name]) for name, values in self.columns.items()},
            tuple(replace(e, weight=e.weight * share) for s, share in shares for e in s.labellers),
        )
