"""The encoders by name, and the settings that choose one. They are saved with the export."""

from dataclasses import dataclass

from xparse.model.encoders.base import WordFeatures
from xparse.model.encoders.spelling import SpellingFeatures
from xparse.model.encoders.tags import TagFeatures
from xparse.model.encoders.transformer import TransformerFeatures
from xparse.pretrained.settings import TransformerSettings
from xparse.support.bounds import Positive, Rate

# Each encoder's features, in the order of the BiLSTM's input.
ENCODERS: dict[str, tuple[type[WordFeatures], ...]] = {
    "chars": (SpellingFeatures,),
    "tags": (TagFeatures,),
    "transformer": (TransformerFeatures, SpellingFeatures),
}
POOLINGS = ("mean", "first", "last")


@dataclass(frozen=True)
class EncoderSettings:
    """What the parser reads. All but `kind` are for the transformer."""

    kind: str = "chars"
    name: str | None = None
    layers: list[int] | None = None
    pooling: str = "mean"
    tune: int = 0  # top layers to tune: 0 freezes the encoder, -1 tunes all of it
    lr: Positive = 3e-5
    chars: bool = True  # word and character features beside the encoder's
    final_norm: bool = False  # keep the norm that follows the top layer, though that is dropped
    mend_pieces: bool = True  # transliterate what would be unknown, and drop false spaces
    dropout: Rate | None = None  # inside the tuned layers; by default the model's own
    candidates: list[str] | None = None  # names, of which a run takes the best for its target

    @property
    def transformer(self) -> TransformerSettings:
        return TransformerSettings(
            self.name or "", self.layers, self.pooling, self.final_norm, self.mend_pieces
        )

    @property
    def features(self) -> tuple[type[WordFeatures], ...]:
        main, *others = ENCODERS[self.kind]
        return main, *(kind for kind in others if self.chars or not kind.reads_spelling)

    @property
    def reads_spelling(self) -> bool:
        return any(kind.reads_spelling for kind in self.features)

    @property
    def reads_tags(self) -> bool:
        return any(kind.reads_tags for kind in self.features)

    @property
    def is_pretrained(self) -> bool:
        return any(kind.is_pretrained for kind in self.features)

    @property
    def is_frozen(self) -> bool:
        return self.is_pretrained and self.tune == 0
