"""The partition function and arc marginals of single-root trees (Koo et al. 2007).

The Laplacian's determinant cancels catastrophically once a cycle outscores every tree. So words
are eliminated one at a time without subtraction (Grassmann, Taksar and Heyman 1985), in log space
and double precision. Leaving the root out of each pivot but the last is what allows one root only.
"""

from typing import Any

import torch
from torch import Tensor

# Stands for -inf, relative to a word's best arc. Double precision still resolves 1e-8 beside it.
_FORBIDDEN = -1e8


def log_partition(scores: Tensor, mask: Tensor) -> Tensor:
    """Scores [batch, n, 1 + n] and a word mask [batch, n] to log Z [batch], differentiably."""
    return _LogPartition.apply(scores, mask)


def marginals(scores: Tensor, mask: Tensor) -> Tensor:
    """The probability of each arc, [batch, n, 1 + n], with zeros at padding."""
    return partition_and_marginals(scores, mask)[1]


@torch.no_grad()
def partition_and_marginals(scores: Tensor, mask: Tensor) -> tuple[Tensor, Tensor]:
    """Log Z in double precision, and the marginals in at least single precision."""
    arcs, shift = _shifted(scores, mask)
    reduced, pivots = _eliminate(arcs)
    probabilities = _log_gradient(reduced, pivots) * (arcs - reduced).exp()
    probabilities = probabilities.clamp(0, 1) * mask[..., None]
    precision = torch.promote_types(scores.dtype, torch.float32)
    return (pivots + shift).sum(1), probabilities.to(precision)


class _LogPartition(torch.autograd.Function):
    @staticmethod
    def forward(context: Any, scores: Tensor, mask: Tensor) -> Tensor:
        log_z, probabilities = partition_and_marginals(scores, mask)
        context.save_for_backward(probabilities)
        return log_z

    @staticmethod
    def backward(context: Any, gradient: Tensor) -> tuple[Tensor, None]:
        return gradient[:, None, None] * context.saved_tensors[0], None


def _shifted(scores: Tensor, mask: Tensor) -> tuple[Tensor, Tensor]:
    """Scores less each word's best one, and that shift. Padding hangs on the first word."""
    n = scores.shape[1]
    heads = torch.arange(n + 1, device=scores.device)
    is_head = torch.cat([torch.ones_like(mask[:, :1]), mask], 1)  # [batch, 1 + n]
    allowed = is_head[:, None, :] & (heads[None, :] != heads[1:, None])
    arcs = scores.double().masked_fill(~allowed, -torch.inf)
    arcs = torch.where(mask[..., None], arcs, torch.where(heads == 1, 0.0, -torch.inf))
    shift = arcs.amax(2).nan_to_num(neginf=0.0)
    return (arcs - shift[..., None]).clamp(min=_FORBIDDEN), shift


def _detours(reduced: Tensor, pivots: Tensor, word: int) -> Tensor:
    """Log weights [batch, word, 1 + word] of reaching each head through `word`."""
    onward = reduced[:, word, : word + 1] - pivots[:, word, None]
    return reduced[:, :word, word + 1, None] + onward[:, None, :]


def _eliminate(arcs: Tensor) -> tuple[Tensor, Tensor]:
    """Each arc's log weight at the time one of its ends went, and the log pivots [batch, n]."""
    reduced, pivots = arcs.clone(), arcs.new_zeros(arcs.shape[:2])
    for word in range(arcs.shape[1] - 1, 0, -1):
        pivots[:, word] = reduced[:, word, 1 : word + 1].logsumexp(1)
        rest = reduced[:, :word, : word + 1]
        rest.copy_(torch.logaddexp(rest, _detours(reduced, pivots, word)))
    pivots[:, 0] = reduced[:, 0, 0]
    return reduced, pivots


def _log_gradient(reduced: Tensor, pivots: Tensor) -> Tensor:
    """d log Z / d reduced. Written out, as autograd would keep O(n³) values."""
    gradient = torch.zeros_like(reduced)
    gradient[:, 0, 0].fill_(1)
    for word in range(1, reduced.shape[1]):
        share = _detours(reduced, pivots, word) - reduced[:, :word, : word + 1]
        flow = gradient[:, :word, : word + 1] * share.clamp(-700, 0).exp()
        gradient[:, :word, word + 1] = flow.sum(2)
        gradient[:, word, : word + 1] = flow.sum(1)
        pivot_share = (reduced[:, word, 1 : word + 1] - pivots[:, word, None]).exp()
        gradient[:, word, 1 : word + 1] += (1 - flow.sum((1, 2)))[:, None] * pivot_share
    return gradient
