"""Parsers that a run trains for its own use, kept in the stage cache."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from xparse.corpus.supervision import Distribution, Supervision
from xparse.model.parser import Parser
from xparse.model.settings import NetworkSettings
from xparse.pipeline.settings import RunSettings
from xparse.support.cache import digest
from xparse.training.fit import fit
from xparse.training.runtime import Runtime
from xparse.training.settings import OptimSettings, ParserSettings
from xparse.training.training_set import TrainingSet

SIZES = ("embedding", "hidden", "layers", "arc", "label")


def helper_network(run: RunSettings) -> NetworkSettings:
    """The run's sizes. Its dropout is left out, so that a sweep over that trains no helper anew."""
    sizes = SIZES if run.transfer.same_sizes else ()
    return NetworkSettings(**{name: getattr(run.model, name) for name in sizes})


def helper_optim(run: RunSettings, **settings: Any) -> OptimSettings:
    """With the run's batches, unless `transfer.batch_words` says otherwise."""
    if words := run.transfer.batch_words:
        return OptimSettings(batch_words=words, **settings)
    return OptimSettings(
        batch_words=run.optim.batch_words, accumulate=run.optim.accumulate, **settings
    )


def settings_key(settings: ParserSettings) -> str:
    """Without the encoder's name, for which the key of its weights has to stand."""
    return digest([replace(settings, encoder=replace(settings.encoder, name=None))])


def cached_parser(
    stage: str,
    inputs: str,
    train: Callable[[], TrainingSet],
    settings: ParserSettings,
    runtime: Runtime,
    given_tags: Callable[[Supervision], Distribution] | None = None,
    start: Parser | None = None,
) -> Parser:
    """`inputs` must stand for everything that `train`, `given_tags` and `start` depend on, and
    for the weights of any encoder."""

    def compute() -> Parser:
        parser, curves = fit(
            train(), TrainingSet([]), settings, runtime, stage, None, start, given_tags
        )
        parser.card["curves"] = curves
        return parser

    entry = runtime.cached_with_training(
        "parsers", digest([inputs, settings_key(settings)]), compute, Parser.save
    )
    return Parser.load(entry, runtime.device)
