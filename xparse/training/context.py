"""What every regime works with: the run's stages, its dev set, and a record of what it trains."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_store import SupervisionStore
from xparse.model.parser import Parser
from xparse.support.spool import Computed
from xparse.training.config import RunSettings
from xparse.training.corrected import with_features
from xparse.training.fit import fit
from xparse.training.module import Curves
from xparse.training.projecting import Projection
from xparse.training.run_data import RunData
from xparse.training.runtime import Runtime
from xparse.training.settings import ParserSettings
from xparse.training.training_set import TrainingSet
from xparse.training.transfer import Transfer

if TYPE_CHECKING:
    from xparse.pretrained.vectors import FrozenEncoder


@dataclass
class Trained:
    parser: Parser
    held_out: Sequence[Supervision]  # what decided when to stop, unless data.dev did
    # The target's trees, one for each projected sentence, where the regime makes any.
    trees: Sequence[Supervision] | None = None
    notes: dict[str, object] = field(default_factory=dict)


def sentences_of(trees: Sequence[Supervision]) -> Sequence[Sentence]:
    if isinstance(trees, SupervisionStore):
        return trees.sentences
    return Computed(len(trees), lambda index: trees[index].sentence)


class RunContext:
    def __init__(self, settings: RunSettings, data: RunData, runtime: Runtime) -> None:
        self.settings, self.data, self.runtime = settings, data, runtime
        self.projection = Projection(settings, data, runtime)
        self.transfer = Transfer(self.projection)
        self.curves: dict[str, Curves] = {}
        # The mean vector of the language to be parsed: that of the first text given vectors.
        self.centre: np.ndarray | None = None

    @property
    def frozen(self) -> "FrozenEncoder | None":
        """The encoder whose cached vectors the exported parser trains on."""
        return self.projection.frozen if self.settings.encoder.is_frozen else None

    def with_vectors(self, trees: Sequence[Supervision]) -> TrainingSet:
        """Trees in the target language, as the exported parser will see them."""
        if self.frozen is None or not trees:
            return TrainingSet(trees)
        vectors = self.frozen.vectors(sentences_of(trees))
        if self.centre is None:
            self.centre = vectors.mean
            return TrainingSet(trees, vectors)
        shift = vectors.mean - self.centre
        return TrainingSet(trees, Computed(len(trees), lambda index: vectors[index] + shift))

    def annotated(self, role: str) -> Sequence[Supervision]:
        """The trees of a data file, with their projections as features if the parser reads them."""
        trees = self.data.supervision(role)
        if trees and self.settings.model.projected_features and self.data.has_sources:
            return with_features(trees, self.projection)
        return trees

    @cached_property
    def dev(self) -> TrainingSet:
        return self.with_vectors(self.annotated("dev"))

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
