"""Parsers that a run trains for its own use, kept in the stage cache."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from xparse.corpus.supervision import Distribution, Supervision
from xparse.model.parser import Parser
from xparse.pipeline.run_data import Text
from xparse.project.votes import without_subtypes
from xparse.support.cache import digest
from xparse.support.spool import Computed
from xparse.training.fit import fit
from xparse.training.runtime import Runtime
from xparse.training.settings import ParserSettings
from xparse.training.training_set import TrainingSet

if TYPE_CHECKING:
    from xparse.pretrained.vectors import FrozenEncoder


def cached_parser(
    stage: str,
    inputs: str,
    train: Callable[[], TrainingSet],
    settings: ParserSettings,
    runtime: Runtime,
    given_tags: Callable[[Supervision], Distribution] | None = None,
    start: Parser | None = None,
) -> Parser:
    """`inputs` must stand for everything that `train`, `given_tags` and `start` depend on."""

    def compute() -> Parser:
        parser, curves = fit(
            train(), TrainingSet([]), settings, runtime, stage, None, start, given_tags
        )
        parser.card["curves"] = curves
        return parser

    entry = runtime.cached_with_training(
        "parsers", digest([inputs, settings]), compute, Parser.save
    )
    return Parser.load(entry, runtime.device)


def treebank_sets(
    treebanks: Sequence[Text], frozen: "FrozenEncoder | None", most_words: int
) -> list[TrainingSet]:
    """Each treebank without its language's label subtypes. Where they hold more words than
    training will see, the largest are thinned, so that no language drowns the others."""
    lengths = [np.array([len(sentence) for sentence in text.sentences]) for text in treebanks]
    sizes = sorted(int(each.sum()) for each in lengths)
    cap = max((most_words - sum(sizes[:rank])) / (len(sizes) - rank) for rank in range(len(sizes)))

    def as_set(text: Text, words: np.ndarray) -> TrainingSet:
        filled = np.flatnonzero(words)
        count = len(filled) if words.sum() <= cap else max(1, int(len(filled) * cap / words.sum()))
        kept = filled[np.linspace(0, len(filled) - 1, count).round().astype(int)].tolist()

        def example(index: int) -> Supervision:
            analysis = text.analyses[kept[index]]
            labels = without_subtypes(analysis.labels)
            sentence = replace(analysis.sentence, labels=labels.best())
            return replace(analysis, sentence=sentence, labels=labels)

        sentences = Computed(len(kept), lambda index: text.sentences[kept[index]])
        return TrainingSet(
            Computed(len(kept), example), frozen.vectors(sentences) if frozen else None
        )

    return [as_set(text, words) for text, words in zip(treebanks, lengths, strict=True)]
