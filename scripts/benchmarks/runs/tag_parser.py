"""The small parser that reads only tags."""

from collections.abc import Iterable

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.model.parser import Parser
from xparse.stages import EncoderSettings, NetworkSettings, OptimSettings, ParserSettings
from xparse.training.fit import fit
from xparse.training.runtime import Runtime
from xparse.training.training_set import TrainingSet

PARSER = ParserSettings(
    EncoderSettings("tags"),
    NetworkSettings(hidden=64, arc=64, label=16, dropout=0.1),
    OptimSettings(lr=8e-3, max_steps=400, checks=1),
)


def training_set(sentences: Iterable[Sentence]) -> TrainingSet:
    return TrainingSet(
        list(map(Supervision.from_tree, map(Sentence.without_morphology, sentences)))
    )


def fitted(examples: TrainingSet, settings: ParserSettings) -> Parser:
    return fit(examples, TrainingSet([]), settings, Runtime())[0]
