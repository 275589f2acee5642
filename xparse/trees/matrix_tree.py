"""The partition function and arc marginals of `elimination`, on tensors and with a gradient."""

from typing import Any

import torch
from torch import Tensor

from xparse.trees.elimination import eliminated


def log_partition(scores: Tensor, mask: Tensor) -> Tensor:
    """Scores [batch, n, 1 + n] and a word mask [batch, n] to log Z [batch], differentiably."""
    return _LogPartition.apply(scores, mask)


def marginals(scores: Tensor, mask: Tensor) -> Tensor:
    """The probability of each arc, [batch, n, 1 + n], with zeros at padding."""
    return partition_and_marginals(scores, mask)[1]


@torch.no_grad()
def partition_and_marginals(scores: Tensor, mask: Tensor) -> tuple[Tensor, Tensor]:
    """Log Z in double precision, and the marginals in at least single precision."""
    heads = torch.arange(scores.shape[2], device=scores.device)
    log_z, probabilities = eliminated(torch, scores.double(), mask, heads)
    return log_z, probabilities.to(torch.promote_types(scores.dtype, torch.float32))


class _LogPartition(torch.autograd.Function):
    @staticmethod
    def forward(context: Any, scores: Tensor, mask: Tensor) -> Tensor:
        log_z, probabilities = partition_and_marginals(scores, mask)
        context.save_for_backward(probabilities)
        return log_z

    @staticmethod
    def backward(context: Any, gradient: Tensor) -> tuple[Tensor, None]:
        return gradient[:, None, None] * context.saved_tensors[0], None
