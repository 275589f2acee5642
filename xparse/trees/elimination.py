"""The partition function and arc marginals of single-root trees (Koo et al. 2007).

The Laplacian's determinant cancels catastrophically once a cycle outscores every tree. So words
are eliminated one at a time without subtraction (Grassmann, Taksar and Heyman 1985), in log space
and double precision. Leaving the root out of each pivot but the last is what allows one root only.

It runs on numpy's arrays for parsing, and through `matrix_tree` on torch's for training.
"""

from types import SimpleNamespace
from typing import Any

import numpy as np

Array = Any  # of the library `xp`

# Stands for -inf, relative to a word's best arc. Double precision still resolves 1e-8 beside it.
_FORBIDDEN = -1e8
_NEGLIGIBLE = -700  # the exponential of less is slow, as it underflows


def _exp(values: np.ndarray) -> np.ndarray:
    return np.exp(np.maximum(values, _NEGLIGIBLE))


def _logsumexp(values: np.ndarray, axis: int) -> np.ndarray:
    top = values.max(axis, keepdims=True)
    return np.log(_exp(values - top).sum(axis)) + top.squeeze(axis)


def _logaddexp(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """numpy's own takes one number at a time."""
    return np.maximum(first, second) + np.log(1 + _exp(-abs(first - second)))


_NUMPY = SimpleNamespace(
    amax=np.amax, exp=_exp, logaddexp=_logaddexp, logsumexp=_logsumexp, nan_to_num=np.nan_to_num,
    where=np.where, zeros_like=np.zeros_like,
)  # fmt: skip


def marginals(scores: np.ndarray, mask: np.ndarray) -> np.ndarray:
    """The probability of each arc, from scores [batch, n, 1 + n] and a word mask [batch, n]."""
    heads = np.arange(scores.shape[2])
    return eliminated(_NUMPY, scores.astype(np.float64), mask, heads)[1].astype(np.float32)


def eliminated(xp: Any, scores: Array, mask: Array, heads: Array) -> tuple[Array, Array]:
    """Log Z [batch] and the marginals, which are 0 at padding. `heads` counts from 0 to n."""
    arcs, shift = _shifted(xp, scores, mask, heads)
    reduced, pivots = _eliminate(xp, arcs)
    probabilities = _log_gradient(xp, reduced, pivots) * xp.exp(arcs - reduced)
    return (pivots + shift).sum(1), probabilities.clip(0, 1) * mask[..., None]


def _shifted(xp: Any, scores: Array, mask: Array, heads: Array) -> tuple[Array, Array]:
    """Scores less each word's best one, and that shift. Padding hangs on the first word."""
    is_head = mask[:, heads - 1] | (heads == 0)  # [batch, 1 + n]
    allowed = is_head[:, None, :] & (heads[None, :] != heads[1:, None])
    arcs = xp.where(allowed, scores, -np.inf)
    arcs = xp.where(mask[..., None], arcs, xp.where(heads == 1, 0.0, -np.inf))
    shift = xp.nan_to_num(xp.amax(arcs, 2), neginf=0.0)
    return (arcs - shift[..., None]).clip(min=_FORBIDDEN), shift


def _detours(reduced: Array, pivots: Array, word: int) -> Array:
    """Log weights [batch, word, 1 + word] of reaching each head through `word`."""
    onward = reduced[:, word, : word + 1] - pivots[:, word, None]
    return reduced[:, :word, word + 1, None] + onward[:, None, :]


def _eliminate(xp: Any, arcs: Array) -> tuple[Array, Array]:
    """Each arc's log weight at the time one of its ends went, and the log pivots [batch, n]."""
    reduced, pivots = arcs + 0, xp.zeros_like(arcs[..., 0])
    for word in range(arcs.shape[1] - 1, 0, -1):
        pivots[:, word] = xp.logsumexp(reduced[:, word, 1 : word + 1], 1)
        rest = reduced[:, :word, : word + 1]
        rest[:] = xp.logaddexp(rest, _detours(reduced, pivots, word))
    pivots[:, 0] = reduced[:, 0, 0]
    return reduced, pivots


def _log_gradient(xp: Any, reduced: Array, pivots: Array) -> Array:
    """d log Z / d reduced. Written out, as autograd would keep O(n³) values."""
    gradient = xp.zeros_like(reduced)
    gradient[:, 0, 0] += 1
    for word in range(1, reduced.shape[1]):
        share = _detours(reduced, pivots, word) - reduced[:, :word, : word + 1]
        flow = gradient[:, :word, : word + 1] * xp.exp(share.clip(_NEGLIGIBLE, 0))
        gradient[:, :word, word + 1] = flow.sum(2)
        gradient[:, word, : word + 1] = flow.sum(1)
        pivot_share = xp.exp(reduced[:, word, 1 : word + 1] - pivots[:, word, None])
        gradient[:, word, 1 : word + 1] += (1 - flow.sum((1, 2)))[:, None] * pivot_share
    return gradient
