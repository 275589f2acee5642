"""The settings that fix a network's shape. They are saved with the export."""

from dataclasses import dataclass

from xparse.support.bounds import Count, Natural, Rate


@dataclass(frozen=True)
class NetworkSettings:
    """The keys under `model`: the sizes of the layers, and their dropout."""

    embedding: Count = 96
    hidden: Count = 128  # for each direction
    layers: Natural = 2  # of the BiLSTM; a tuned transformer needs none
    arc: Count = 128
    label: Count = 48
    dropout: Rate | None = None  # None leaves it to the trainer, which knows the corpus
    word_dropout: Rate = 0.25
    projected_features: bool = False
