"""Training a parser on other languages' treebanks, made like the target."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from xparse.corpus.supervision import Distribution, Supervision
from xparse.model.encoders.table import EncoderSettings
from xparse.model.parser import Parser
from xparse.model.settings import NetworkSettings
from xparse.pipeline.plan import Job, step
from xparse.pipeline.run_data import Text
from xparse.pipeline.run_inputs import Run
from xparse.pipeline.steps.helper_parsers import (
    cached_parser,
    helper_network,
    helper_optim,
    on_vectors,
)
from xparse.pipeline.steps.judging import Judgement
from xparse.pipeline.steps.projecting import Projection
from xparse.pipeline.steps.source_parsing import SourceParser
from xparse.pipeline.steps.target_like import Likeness, like_target, tag_blur
from xparse.pipeline.steps.treebank_sample import Budget, Treebanks
from xparse.pretrained.vectors import FrozenEncoder
from xparse.support.spool import Spool
from xparse.training.settings import ParserSettings
from xparse.training.training_set import TrainingSet

_TAGS_WIDTH = 0.75  # of a parser of tags, as a share of model.hidden


@dataclass(frozen=True)
class TransferParser:
    settings: ParserSettings | None  # None for a base parser, which serves as it is
    stage: str = "transfer"  # the name of its checkpoint and its curves
    starts_trained: bool = False  # from the multilingual parser
    encoder: FrozenEncoder | None = None  # whose vectors it reads, in place of tags

    @property
    def trains_on(self) -> FrozenEncoder | None:
        return self.encoder if self.settings else None


def transfer_parsers(run: Run) -> tuple[TransferParser, TransferParser]:
    """On tags, and on vectors. The second has the sizes of the final parser, which may start so."""
    settings, seed, small = run.settings, run.settings.seed, helper_network(run.settings)
    optim = helper_optim(settings, settings.transfer.steps, checks=5)
    # Tags are soon learned, and so is a new word order.
    halved = replace(optim, max_steps=max(1, optim.max_steps // 2))
    small = replace(small, hidden=math.ceil(_TAGS_WIDTH * small.hidden), dropout=0.1)
    on_tags = TransferParser(ParserSettings(EncoderSettings("tags"), small, halved, seed))
    if run.has_base:
        return on_tags, TransferParser(None)
    network = replace(settings.model, dropout=None, word_dropout=0.0, projected_features=False)
    fits = replace(network, word_dropout=NetworkSettings.word_dropout) == run.source_parser.network
    if starts := fits and run.parses_with_encoder:
        optim = replace(halved, lr=optim.lr / 2)
    stage = "transfer" if settings.encoder_names else "teacher"
    return on_tags, TransferParser(
        ParserSettings(on_vectors(), network, optim, seed), stage, starts
    )


@step("Choose the transfer parser", decides=True)
def choose_transfer_parser(
    _: Job,
    options: tuple[TransferParser, TransferParser],
    encoder: FrozenEncoder | None,
    judged: Judgement | None,
    is_read: bool,
) -> TransferParser:
    """An encoder that knows the target teaches even a parser that will not read it."""
    return (
        replace(options[1], encoder=encoder)
        if is_read or (judged and judged.fit.is_good)
        else options[0]
    )


@step("Take the parsed sources as treebanks")
def as_treebanks(
    _: Job, sources: Sequence[Text], parses: Sequence[Sequence[Supervision]], balance: str
) -> Treebanks:
    pairs = zip(sources, parses, strict=True)
    return Treebanks([Text(s.name, s.key, Spool(t.sentence for t in p)) for s, p in pairs], balance)


@step("Sample the treebanks")
def sample_treebanks(
    _: Job, treebanks: Treebanks, budget: Budget, teacher: FrozenEncoder | None, encoded_words: int
) -> list[TrainingSet]:
    parts = treebanks.sets(budget, teacher, encoded_words)
    return [TrainingSet(Spool(part.examples), part.vectors) for part in parts]


@step("Train the transfer parser", cached=True)
def train_transfer_parser(
    job: Job,
    sample: Sequence[TrainingSet],
    projection: Projection,
    tags: Sequence[Distribution],
    likeness: Likeness,
    wanted: TransferParser,
    multilingual: SourceParser | None,
) -> Parser:
    # Built on first use, so that a parser found in the cache costs no pass over the tags.
    blur, settings = cache(lambda: tag_blur(tags, likeness.seed)), wanted.settings
    if settings is None:
        assert multilingual is not None
        return multilingual.parser
    return cached_parser(
        *(
            job,
            wanted.stage,
            lambda: like_target(sample, projection.trees, likeness, tags),
            settings,
        ),
        given_tags=(lambda example: blur()(example)) if settings.encoder.reads_tags else None,
        start=multilingual.parser if multilingual and wanted.starts_trained else None,
    )
