"""The settings that fix a network's shape. They are saved with the export."""

from dataclasses import dataclass


@dataclass(frozen=True)
class NetworkSettings:
    embedding: int = 96
    hidden: int = 128  # for each direction
    layers: int = 2
    arc: int = 128
    label: int = 48
    dropout: float | None = None  # None leaves it to the trainer, which knows the corpus
    word_dropout: float = 0.25
    projected_features: bool = False
