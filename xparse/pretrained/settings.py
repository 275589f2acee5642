"""Which transformer reads the words, and how."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class TransformerSettings:
    """The keys of the same names under `encoder`."""

    name: str
    layers: Sequence[int] | None = None
    pooling: str = "mean"
    final_norm: bool = False
    mend_pieces: bool = True
