"""Parsers that a run trains for its own use, kept in the stage cache."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from xparse.corpus.supervision_store import sentences_of
from xparse.model.encoders.table import EncoderSettings
from xparse.model.export import load_parser, save_parser
from xparse.model.parser import Parser
from xparse.model.settings import NetworkSettings
from xparse.parsing.inflections import Inflections
from xparse.pipeline.plan import Job
from xparse.pipeline.settings import RunSettings
from xparse.training.fit import fit
from xparse.training.settings import OptimSettings, ParserSettings
from xparse.training.training_set import TrainingSet

SIZES = ("embedding", "hidden", "layers", "arc", "label")


def on_vectors() -> EncoderSettings:
    """A helper parser reads an encoder's cached vectors, and no spelling."""
    return EncoderSettings("transformer", chars=False)


def helper_network(run: RunSettings) -> NetworkSettings:
    """The run's sizes. Its dropout is left out, so that a sweep over that trains no helper anew."""
    sizes = SIZES if run.transfer.same_sizes else ()
    return NetworkSettings(**{name: getattr(run.model, name) for name in sizes})


def helper_optim(run: RunSettings, steps: int, **settings: Any) -> OptimSettings:
    """With the run's batches, unless `transfer.batch_words` says otherwise."""
    own = run.transfer.batch_words
    words, accumulate = (own, 1) if own else (run.optim.batch_words, run.optim.accumulate)
    return OptimSettings(batch_words=words, accumulate=accumulate, max_steps=steps, **settings)


def cached_parser(
    job: Job, stage: str, train: Callable[[], TrainingSet], settings: ParserSettings, **options: Any
) -> Parser:
    """`stage` names its checkpoint and its curves. `options` are those of `fit`."""

    def compute() -> Parser:
        trees = train()
        parser, curves = fit(trees, TrainingSet([]), settings, job.runtime, stage, **options)
        if "feats" in parser.vocabulary.classes:
            parser = replace(
                parser, inflections=Inflections.possible_in(sentences_of(trees.examples))
            )
        return replace(parser, card={"curves": curves})

    entry = job.runtime.cached_with_training("parsers", job.key, compute, save_parser)
    return load_parser(entry, job.runtime.device)
