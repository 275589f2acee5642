"""The regimes: what each trains the exported parser on."""

from collections.abc import Sequence
from dataclasses import replace

import torch

from xparse.corpus.supervision import Supervision
from xparse.model.parser import Parser
from xparse.pipeline.context import RunContext, Trained, sentences_of
from xparse.pipeline.corrected import with_corrected
from xparse.pipeline.delex import delex
from xparse.pipeline.results.held_out import split_indices
from xparse.training.building import with_frozen_encoder
from xparse.training.settings import ParserSettings
from xparse.training.training_set import TrainingSet

_REHEARSED_TARGET_SHARE = 0.3


def train_regime(run: RunContext) -> Trained:
    regimes = {"supervised": supervised, "projection": projection, "both": both, "delex": delex}
    trained = regimes[run.settings.regime](run)
    if run.frozen:
        with_frozen_encoder(trained.parser, run.frozen, trained.centre)
    trained.parser.tokenizer = run.data.tokenizer
    return trained


def supervised(run: RunContext) -> Trained:
    trees = run.annotated("target")
    return replace(_on_target(run, trees, len(trees)), trees=None)


def projection(run: RunContext) -> Trained:
    return _on_projected(run, run.projection.trees, rehearse=False)


def both(run: RunContext) -> Trained:
    rehearse = run.settings.transfer.rehearse and run.projection.frozen is not None
    fused = run.transfer.fused
    run.curves["transfer"] = run.transfer.parser.card["curves"]
    return _on_projected(run, fused, rehearse)


def _on_projected(run: RunContext, trees: Sequence[Supervision], rehearse: bool) -> Trained:
    if run.settings.model.projected_features:
        # Trained on projected trees, it would only learn to copy its features.
        corrected = run.annotated("gold")
        centre = run.centre_of(sentences_of(corrected))
        gold, dev = (run.with_vectors(part, centre) for part in (corrected, run.annotated("dev")))
        # Its agreement with the projection would be agreement with its own input.
        return Trained(run.fit("parser", gold, dev, run.settings.parser), [], trees, centre)
    trained = _on_target(run, trees, len(run.projection.sentences), rehearse)
    return replace(trained, is_projected=True)


def _on_target(
    run: RunContext, trees: Sequence[Supervision], unfiltered_size: int, rehearse: bool = False
) -> Trained:
    centre = run.centre_of(sentences_of(trees))
    train, held_out = run.with_vectors(trees, centre), TrainingSet([])
    if not (dev := run.with_vectors(run.annotated("dev"), centre)):
        train, held_out = map(train.subset, split_indices(sentences_of(trees), unfiltered_size))
    if gold := run.with_vectors(run.annotated("gold"), centre):
        train = with_corrected(train, gold)
    words = [word for example in train.examples for word in example.sentence.words]
    settings, start = run.settings.parser, None
    if rehearse:
        start = _source_parser(run, trees)
        train, settings = _rehearsal(train, len(words), *run.transfer.rehearsal(), settings)
    parser = run.fit("parser", train, dev or held_out, settings, words, start)
    return Trained(parser, held_out.examples, trees, centre)


def _source_parser(run: RunContext, trees: Sequence[Supervision]) -> Parser:
    parser, frozen = run.transfer.parser, run.projection.frozen
    # It was trained on centred vectors, so a tuned encoder's have to start out centred too.
    if (features := parser.network.encoder.pretrained) and frozen:
        features.centre.copy_(torch.from_numpy(frozen.vectors(sentences_of(trees)).mean))
    return parser


def _rehearsal(
    target: TrainingSet,
    words: int,
    sources: TrainingSet,
    source_words: int,
    settings: ParserSettings,
) -> tuple[TrainingSet, ParserSettings]:
    """Gold source trees among the target's keep the parser from settling on their mistakes."""
    share = _REHEARSED_TARGET_SHARE
    copies = max(1, round(source_words / words * share / (1 - share)))
    optim = settings.optim
    steps = 2 * optim.epochs * words // (optim.batch_words * optim.accumulate)
    optim = replace(optim, max_steps=min(optim.max_steps, max(optim.min_steps, steps, 1)))
    return TrainingSet.join([sources, *[target] * copies]), replace(settings, optim=optim)
