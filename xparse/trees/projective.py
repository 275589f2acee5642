"""Arc marginals over single-root projective trees, by inside-outside (Eisner 1996)."""

import numpy as np
from numpy.typing import NDArray

from xparse.support.compiled import kernel

# Past this, the cubic time is not worth it and products of weights leave double precision.
LONGEST = 200


def projective_marginals(scores: NDArray[np.floating]) -> NDArray[np.float64] | None:
    """Log weights [words, 1 + words] to marginals, or None if no projective tree has weight."""
    if not 0 < len(scores) <= LONGEST:
        return None
    weights = np.exp(scores - scores.max(1, keepdims=True), dtype=np.float64)
    total, probabilities = _inside_outside(weights)
    return probabilities if 1e-280 < total < 1e280 else None


@kernel
def _inside_outside(weights: np.ndarray) -> tuple[float, np.ndarray]:
    n = len(weights)
    # [h, e]: the span between the head h and the end e, on either side of h.
    complete, incomplete, joined = np.eye(n), np.zeros((n, n)), np.zeros((n, n))
    for width in range(1, n):
        for left in range(n - width):
            right = left + width
            both = 0.0
            for split in range(left, right):
                both += complete[left, split] * complete[right, split + 1]
            joined[left, right] = both
            incomplete[left, right] = both * weights[right, left + 1]
            incomplete[right, left] = both * weights[left, right + 1]
            for split in range(left, right):
                complete[left, right] += incomplete[left, split + 1] * complete[split + 1, right]
                complete[right, left] += incomplete[right, split] * complete[split, left]
    marginals = np.zeros((n, n + 1))
    marginals[:, 0] = weights[:, 0] * complete[:, 0] * complete[:, n - 1]
    total = marginals[:, 0].sum()
    # The same charts, holding d total / d item.
    outer_complete, outer_incomplete = np.zeros((n, n)), np.zeros((n, n))
    for root in range(n):
        outer_complete[root, 0] += weights[root, 0] * complete[root, n - 1]
        outer_complete[root, n - 1] += weights[root, 0] * complete[root, 0]
    for width in range(n - 1, 0, -1):
        for left in range(n - width):
            right = left + width
            rightward, leftward = outer_complete[left, right], outer_complete[right, left]
            for split in range(left, right):
                outer_incomplete[left, split + 1] += rightward * complete[split + 1, right]
                outer_complete[split + 1, right] += rightward * incomplete[left, split + 1]
                outer_incomplete[right, split] += leftward * complete[split, left]
                outer_complete[split, left] += leftward * incomplete[right, split]
            to_right = outer_incomplete[left, right] * weights[right, left + 1]
            to_left = outer_incomplete[right, left] * weights[left, right + 1]
            marginals[right, left + 1] = to_right * joined[left, right]
            marginals[left, right + 1] = to_left * joined[left, right]
            for split in range(left, right):
                outer_complete[left, split] += (to_right + to_left) * complete[right, split + 1]
                outer_complete[right, split + 1] += (to_right + to_left) * complete[left, split]
    return total, marginals / total
