"""Fitting the weights of features.

It starts from the weights that are known and pays for each step away from them, so it changes only
what the examples speak of.
"""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from scipy.optimize import minimize
from scipy.sparse import csr_array

# From each row's sum of weights, the loss and its gradient.
Loss = Callable[[np.ndarray], tuple[float, np.ndarray]]
_MOST_STEPS = 80
_SMALLEST = 0.02


def fitted(
    rows: Sequence[Sequence[str]],
    loss: Loss,
    variances: Mapping[str, float],
    known: Mapping[str, float],
    values: Mapping[str, np.ndarray] | None = None,
) -> dict[str, float]:
    """`variances` say by kind of feature how far a weight is expected to move.

    A feature counts as 1, unless `values` has a number for each of its uses.
    """
    index: dict[str, int] = {}
    columns = [index.setdefault(feature, len(index)) for row in rows for feature in row]
    if not index:
        return dict(known)
    ends = np.cumsum([0, *map(len, rows)])
    cells = np.ones(len(columns))
    for feature, found in (values or {}).items():
        cells[np.equal(columns, index[feature])] = found
    matrix = csr_array((cells, columns, ends), (len(rows), len(index)))
    start = np.array([known.get(feature, 0.0) for feature in index])
    spread = np.sqrt([variances[feature[0]] for feature in index])

    def cost(step: np.ndarray) -> tuple[float, np.ndarray]:
        value, gradient = loss(matrix @ (start + spread * step))
        return value + (step**2).sum() / 2, spread * (matrix.T @ gradient) + step

    options = {"maxiter": _MOST_STEPS, "ftol": 1e-6}
    step = minimize(cost, np.zeros(len(index)), jac=True, method="L-BFGS-B", options=options).x
    weights = {**known, **dict(zip(index, (start + spread * step).round(2).tolist(), strict=True))}
    return {feature: weight for feature, weight in weights.items() if abs(weight) >= _SMALLEST}


def softmax_loss(priors: Sequence[float], starts: Sequence[int], right: Sequence[int]) -> Loss:
    """For groups of rows that begin at `starts`, of which one in each is `right`."""
    offsets, firsts, wanted = np.array(priors), np.array(starts, int), np.array(right, int)
    sizes = np.diff([*starts, len(priors)])

    def loss(sums: np.ndarray) -> tuple[float, np.ndarray]:
        scores = offsets + sums
        scores -= np.repeat(np.logaddexp.reduceat(scores, firsts), sizes)
        gradient = np.exp(scores)
        gradient[wanted] -= 1
        return -scores[wanted].sum(), gradient

    return loss
