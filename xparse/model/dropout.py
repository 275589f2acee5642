"""Dropout with one mask for a whole sentence or word."""

from torch import Tensor


def shared_dropout(values: Tensor, rate: float, training: bool, across: int = 1) -> Tensor:
    """Dropout on [batch, words, width] with one mask across the words (1) or the width (2)."""
    if not training or not rate:
        return values
    shape = list(values.shape)
    shape[across] = 1
    return values * values.new_empty(shape).bernoulli_(1 - rate).div_(1 - rate)
