"""What is known of a run before it starts, from which a regime takes each step's inputs."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from xparse.model.base_encoder import BaseEncoder
from xparse.model.encoders.table import EncoderSettings
from xparse.pipeline.run_data import RunData
from xparse.pipeline.settings import RunSettings
from xparse.pipeline.steps.aligning import Linking
from xparse.pipeline.steps.helper_parsers import helper_network, helper_optim, on_vectors
from xparse.pipeline.steps.treebank_sample import Budget, Treebanks
from xparse.pretrained.vectors import FrozenEncoder
from xparse.support.errors import InputError
from xparse.training.building import frozen_encoder
from xparse.training.runtime import Runtime
from xparse.training.settings import OptimSettings, ParserSettings

_MULTILINGUAL_EPOCHS = 6
_JUDGING_STEPS = 400


@dataclass(frozen=True)
class Run:
    settings: RunSettings
    data: RunData
    identity: dict[str, Any]
    warnings: list[str]  # it grows as the run goes on
    # The transformers of the steps before the last, of which the best is used: the bases, the
    # parser's own, or else the aligner's.
    encoders: list[FrozenEncoder]
    aligner: FrozenEncoder | None  # if `align.encoder` names another

    @property
    def encoder(self) -> FrozenEncoder | None:
        return next(iter(self.encoders), None)

    @property
    def trains_base(self) -> bool:
        settings = self.settings
        is_wanted = settings.encoder.kind == "auto" and settings.base.steps > 0
        return is_wanted and not settings.data.base and bool(self.data.treebanks)

    @property
    def has_base(self) -> bool:
        return self.trains_base or bool(self.settings.data.base)

    @property
    def tunes_base(self) -> bool:
        """Whether the exported parser is the base, tuned on the fused trees."""
        settings = self.settings
        is_wanted = settings.regime == "both" and settings.encoder.kind in ("auto", "transformer")
        return is_wanted and self.has_base and not settings.model.projected_features

    @property
    def reads_vectors(self) -> bool:
        """Whether a parser may read the target's vectors, however little the encoder knows it."""
        kind = self.settings.encoder.kind
        return kind == "transformer" or (kind == "auto" and not self.has_base)

    @property
    def tuned_layers(self) -> int:
        """Of a base parser."""
        return self.settings.encoder.tune or self.settings.base.tune

    @property
    def treebanks(self) -> Treebanks | None:
        texts = self.data.treebanks
        return Treebanks(texts, self.settings.transfer.balance) if texts else None

    @property
    def parses_with_encoder(self) -> bool:
        """Whether there are raw sources, and one multilingual parser is to parse them all."""
        is_wanted = bool(self.encoder) and not self.settings.data.source_parser
        return is_wanted and not all(source.has_trees for source in self.data.sources)

    @property
    def source_parser(self) -> ParserSettings:
        """With one fixed seed, so that a sweep over seeds parses nothing again."""
        steps, encoder, epochs = self.settings.transfer.source_steps, EncoderSettings(), None
        if self.encoder:
            encoder, epochs = on_vectors(), _MULTILINGUAL_EPOCHS
            if not self.parses_with_encoder:
                steps = min(self.settings.transfer.steps, _JUDGING_STEPS)
        optim = helper_optim(self.settings, steps, checks=3, epochs=epochs or OptimSettings.epochs)
        return ParserSettings(encoder, helper_network(self.settings), optim)

    @property
    def source_budget(self) -> Budget:
        """A parser that only judges the encoder shares the transfer parser's sample."""
        if self.encoder and not self.parses_with_encoder:
            return self.transfer_budget
        optim = self.source_parser.optim
        return Budget(optim.max_steps * optim.words_a_step, "transfer.source_steps", 0, True)

    @property
    def transfer_budget(self) -> Budget:
        optim = helper_optim(self.settings, self.settings.transfer.steps)
        return Budget(optim.max_steps * optim.words_a_step, "transfer.steps")

    @property
    def given_parser(self) -> Path | None:
        name = self.settings.data.source_parser
        if name and not Path(name, "model.json").is_file():
            raise InputError("data.source_parser is not an exported parser", name)
        return Path(name, "model.json") if name else None  # it has a checksum of every file

    @property
    def linking(self) -> Linking:
        if not self.data.has_sources:
            raise InputError(
                f"regime={self.settings.regime} needs data.sources, the translations of the target;"
                " with treebanks alone, use regime=delex"
            )
        name, encoding = self.settings.align.morphemes, self.settings.data.encoding
        morphemes = Path(name).expanduser() if name else None
        return Linking(
            self.data.paths["alignments"], morphemes, encoding, self.data.words.dictionary
        )


def encoders_of(
    settings: RunSettings, runtime: Runtime
) -> tuple[list[FrozenEncoder], FrozenEncoder | None]:
    """The run's `encoders` and its `aligner`. None is loaded yet."""
    chosen, place = settings.encoder, (runtime.device, runtime.cache, runtime.trainer.precision)
    own: list[FrozenEncoder] = [BaseEncoder(Path(name), *place) for name in settings.data.bases]
    own = own or [frozen_encoder(replace(chosen, name=n), runtime) for n in settings.encoder_names]
    if (name := settings.align.encoder) in (None, "none", "same"):
        return own, None
    aligner = frozen_encoder(replace(chosen, name=name, layers=None, pooling="mean"), runtime)
    return own or [aligner], aligner
