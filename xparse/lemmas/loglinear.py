"""A log-linear choice among candidates, fitted to examples."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

_PENALTY, _STEPS, _DIGITS = 0.3, 25, 2


class Choice(NamedTuple):
    """Candidates share parts, such as an edit, so that a part's features are listed once."""

    parts: Sequence[Sequence[str]]  # the features of each
    candidates: Sequence[Sequence[int]]  # the parts of each
    right: Sequence[bool]  # for each candidate
    weight: float = 1.0


def fitted(choices: Iterable[Choice], prior: Mapping[str, float]) -> dict[str, float]:
    """The weights that make the right candidates likeliest. A penalty holds them near `prior`."""
    # Late, as a lemmatizer that only predicts needs no scipy.
    from scipy.optimize import minimize
    from scipy.sparse import csr_matrix

    ids = {name: number for number, name in enumerate(prior)}
    features, feature_ends, parts, part_ends = list[int](), [0], list[int](), [0]
    is_right, sizes, weights = list[bool](), [], []
    for choice in choices:
        if all(choice.right) or not any(choice.right):
            continue
        first = len(feature_ends) - 1
        for part in choice.parts:
            features += [ids.setdefault(name, len(ids)) for name in part]
            feature_ends.append(len(features))
        for candidate in choice.candidates:
            parts += [first + part for part in candidate]
            part_ends.append(len(parts))
        is_right += choice.right
        sizes.append(len(choice.right))
        weights.append(choice.weight)
    if not sizes:
        return dict(prior)
    shape = len(feature_ends) - 1, len(ids)
    of_part = csr_matrix((np.ones(len(features)), features, feature_ends), shape)
    of_candidate = csr_matrix((np.ones(len(parts)), parts, part_ends), (len(is_right), shape[0]))
    right, weight, starts = np.array(is_right), np.array(weights), np.cumsum([0, *sizes[:-1]])
    centre = np.array([prior.get(name, 0.0) for name in ids])

    def loss(offsets: np.ndarray) -> tuple[float, np.ndarray]:
        scores = of_candidate @ (of_part @ (centre + offsets))  # [candidates]
        odds = np.exp(scores - np.maximum.reduceat(scores, starts).repeat(sizes)) + 1e-30
        total, good = np.add.reduceat(odds, starts), np.add.reduceat(odds * right, starts)
        slope = odds * ((weight / total).repeat(sizes) - right * (weight / good).repeat(sizes))
        value = (weight * np.log(total / good)).sum() + _PENALTY * (offsets**2).sum() / 2
        return value, of_part.T @ (of_candidate.T @ slope) + _PENALTY * offsets

    options = {"maxiter": _STEPS, "maxcor": 5}
    best = minimize(loss, np.zeros(len(ids)), jac=True, method="L-BFGS-B", options=options).x
    rounded = zip(ids, (centre + best).round(_DIGITS).tolist(), strict=True)
    return {name: value for name, value in rounded if value}
