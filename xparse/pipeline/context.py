"""What every regime works with: the run's stages, its dev set, and a record of what it trains."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_store import sentences_of
from xparse.model.encoders.table import EncoderSettings
from xparse.model.parser import Parser
from xparse.pipeline.run_data import RunData
from xparse.pipeline.settings import RunSettings
from xparse.pipeline.steps.features import with_features
from xparse.pipeline.steps.projecting import Projection
from xparse.pipeline.steps.transfer import Transfer
from xparse.pipeline.steps.witness import Witness
from xparse.support.errors import InputError
from xparse.support.spool import Computed
from xparse.training.fit import fit
from xparse.training.module import Curves
from xparse.training.runtime import Runtime
from xparse.training.settings import ParserSettings
from xparse.training.training_set import TrainingSet
from xparse.transfer.encoder_fit import EncoderFit

if TYPE_CHECKING:
    from xparse.pretrained.vectors import FrozenEncoder

log = logging.getLogger(__name__)


@dataclass
class Trained:
    parser: Parser
    held_out: Sequence[Supervision]  # what decided when to stop, unless data.dev did
    # The target's trees, one for each projected sentence, where the regime makes any.
    trees: Sequence[Supervision] | None = None
    centre: np.ndarray | None = None  # the target's mean vector, for a frozen encoder
    is_projected: bool = False  # whether it learned anything from the translations
    taught: TrainingSet | None = None  # those of `trees` that were not held out
    encoder_fit: EncoderFit | None = None
    notes: dict[str, object] = field(default_factory=dict)


class RunContext:
    def __init__(self, settings: RunSettings, data: RunData, runtime: Runtime) -> None:
        self.settings, self.data, self.runtime = settings, data, runtime
        self.projection = Projection(settings, data, runtime)
        self.witness = Witness(self.projection)
        self.curves: dict[str, Curves] = {}

    @cached_property
    def encoder(self) -> EncoderSettings:
        """The exported parser's encoder, with `auto` decided."""
        chosen = self.settings.encoder
        if chosen.kind != "auto":
            return chosen
        if (fit := self.witness.fit) is None:
            raise InputError("encoder=auto needs data.treebanks, with which to try the encoder")
        decided = replace(chosen, kind="transformer") if fit.is_good else EncoderSettings()
        log.info("encoder=auto chose %s after trying the encoder: %s", decided.kind, fit.reason)
        return decided

    @property
    def parser_settings(self) -> ParserSettings:
        return replace(self.settings.parser, encoder=self.encoder)

    @cached_property
    def transfer(self) -> Transfer:
        """An encoder that knows the target teaches even a parser that will not read it."""
        fit = self.witness.fit if self.settings.regime == "both" else None
        return Transfer(self.witness, self.encoder.is_pretrained or bool(fit and fit.is_good))

    @property
    def frozen(self) -> "FrozenEncoder | None":
        """The encoder whose cached vectors the exported parser trains on."""
        return self.projection.frozen if self.encoder.is_frozen else None

    def centre_of(self, sentences: Sequence[Sentence]) -> np.ndarray | None:
        """The mean vector [layers, width] of a text, if the exported parser reads cached ones."""
        return self.frozen.vectors(sentences).mean if self.frozen and sentences else None

    def with_vectors(self, trees: Sequence[Supervision], centre: np.ndarray | None) -> TrainingSet:
        """Trees in the target language, as a parser that is exported with `centre` sees them."""
        if self.frozen is None or not trees:
            return TrainingSet(trees)
        vectors = self.frozen.vectors(sentences_of(trees))
        if centre is None or np.array_equal(centre, vectors.mean):
            return TrainingSet(trees, vectors)
        shift = vectors.mean - centre
        return TrainingSet(trees, Computed(len(trees), lambda index: vectors[index] + shift))

    def annotated(self, role: str) -> Sequence[Supervision]:
        """The trees of a data file, with their projections as features if the parser reads them."""
        trees = self.data.supervision(role)
        if trees and self.settings.model.projected_features and self.data.has_sources:
            return with_features(trees, self.projection)
        return trees

    def fit(
        self,
        stage: str,
        train: TrainingSet,
        dev: TrainingSet,
        settings: ParserSettings,
        words: Sequence[str] | None = None,
        start: Parser | None = None,
    ) -> Parser:
        parser, self.curves[stage] = fit(train, dev, settings, self.runtime, stage, words, start)
        return parser
