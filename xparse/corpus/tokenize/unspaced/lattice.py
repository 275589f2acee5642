"""Sums over all the ways to cut a text into words."""

import numpy as np

from xparse.support.compiled import kernel

IMPOSSIBLE = -1e30
_NEGLIGIBLE = -30.0


@kernel
def _added(one: float, other: float) -> float:
    high, gap = max(one, other), -abs(one - other)
    return high if gap < _NEGLIGIBLE else high + np.log1p(np.exp(gap))


@kernel
def word_probabilities(scores: np.ndarray) -> tuple[float, np.ndarray]:
    """The log of the sum over all cuttings, and each word's probability of being in one.

    Both arrays have the shape [clusters, longest], by a word's start and its length less one.
    """
    size, longest = scores.shape
    before, after = np.full(size + 1, IMPOSSIBLE), np.full(size + 1, IMPOSSIBLE)
    before[0] = after[size] = 0.0
    for start in range(size):
        for end in range(start + 1, min(start + longest, size) + 1):
            before[end] = _added(before[end], before[start] + scores[start, end - start - 1])
    found = np.zeros((size, longest))
    for start in range(size - 1, -1, -1):
        for end in range(start + 1, min(start + longest, size) + 1):
            rest = scores[start, end - start - 1] + after[end]
            after[start] = _added(after[start], rest)
            share = before[start] + rest - before[size]
            if share > _NEGLIGIBLE:
                found[start, end - start - 1] = np.exp(share)
    return float(before[size]), found
