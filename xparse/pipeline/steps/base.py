"""The base parser: an encoder tuned on many languages' treebanks."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_store import sentences_of
from xparse.model.base_encoder import BaseEncoder
from xparse.model.card import LICENCES
from xparse.model.export import save_parser
from xparse.model.parser import Parser
from xparse.parsing.inflections import Inflections
from xparse.pipeline.licences import licences
from xparse.pipeline.plan import Job, step
from xparse.pipeline.results.held_out import split_indices
from xparse.pipeline.steps.source_parsing import SourceParser
from xparse.pipeline.steps.training import Trained
from xparse.pipeline.steps.treebank_sample import Budget, Treebanks
from xparse.pretrained.vectors import FrozenEncoder
from xparse.support.spool import Spool
from xparse.training.fit import fit
from xparse.training.settings import ParserSettings
from xparse.training.training_set import TrainingSet

log = logging.getLogger(__name__)

# A language with four times the words gets twice the share.
_SIZE_EXPONENT = 0.5


@step("Load the base parser", decides=True)
def load_base(_: Job, encoder: FrozenEncoder) -> SourceParser:
    assert isinstance(encoder, BaseEncoder)
    return SourceParser(encoder.key, encoder.parser, encoder)


@step("Train a base parser", cached=True, version=2, decides=True)
def train_cached_base(
    job: Job, treebanks: Treebanks, encoder: FrozenEncoder, settings: ParserSettings
) -> SourceParser:
    """The very parser that `regime=base` would export."""
    runtime = job.runtime
    settings = replace(settings, encoder=replace(settings.encoder, name=encoder.settings.name))

    def compute() -> Parser:
        parser = train_base.function(job, treebanks, [], settings).parser
        return replace(parser, card={LICENCES: licences(Path(t.name) for t in treebanks.texts)})

    entry = runtime.cached_with_training("bases", job.key, compute, save_parser)
    log.info("The base parser is in %s, which data.base can name", entry)
    base = BaseEncoder(entry, runtime.device, runtime.cache, runtime.trainer.precision)
    return load_base.function(job, base)


@step("Train the base parser")
def train_base(
    job: Job, treebanks: Treebanks, dev: Sequence[Supervision], settings: ParserSettings
) -> Trained:
    words = settings.optim.max_steps * settings.optim.words_a_step
    sample = treebanks.sets(Budget(words, "base.steps", _SIZE_EXPONENT, has_features=True), None)
    train, stop_on = TrainingSet(Spool(TrainingSet.join(sample).examples)), TrainingSet(dev)
    if not dev:
        train, stop_on = map(train.subset, split_indices(sentences_of(train.examples)))
    parser, curves = fit(train, stop_on, settings, job.runtime, "base")
    parser = replace(parser, inflections=Inflections.possible_in(sentences_of(train.examples)))
    return Trained(parser, {"base": curves}, [] if dev else stop_on.examples)
