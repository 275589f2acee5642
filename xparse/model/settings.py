"""The settings that fix a network's shape. They are saved with the export."""

from dataclasses import dataclass

ENCODERS = ("chars", "tags", "transformer")
POOLINGS = ("mean", "first", "last")


@dataclass(frozen=True)
class EncoderSettings:
    """What the parser reads. All but `kind` are for the transformer."""

    kind: str = "chars"
    name: str | None = None
    layers: list[int] | None = None
    pooling: str = "mean"
    tune: int = 0  # top layers to tune: 0 freezes the encoder, -1 tunes all of it
    lr: float = 3e-5
    chars: bool = True  # word and character features beside the encoder's

    @property
    def reads_spelling(self) -> bool:
        return self.kind == "chars" or (self.kind == "transformer" and self.chars)

    @property
    def is_frozen(self) -> bool:
        return self.kind == "transformer" and self.tune == 0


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
