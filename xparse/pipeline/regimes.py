"""The regimes: what each trains the exported parser on."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

import numpy as np
import torch

from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_store import sentences_of
from xparse.model.parser import Parser
from xparse.pipeline.context import RunContext, Trained
from xparse.pipeline.delex import delex
from xparse.pipeline.results.held_out import split_indices
from xparse.training.building import with_frozen_encoder
from xparse.training.settings import ParserSettings
from xparse.training.training_set import TrainingSet

# A small text is soon learned by heart, so among gold source trees it gets the lesser share.
_TARGET_SHARE_BY_WORDS = (20_000, 100_000), (0.3, 0.55)
_LEXICON_SENTENCES = 20_000


def train_regime(run: RunContext) -> Trained:
    """All ranks take part in this."""
    regimes = {"supervised": supervised, "projection": projection, "both": both, "delex": delex}
    trained = regimes[run.settings.regime](run)
    if run.frozen:
        with_frozen_encoder(trained.parser, run.frozen, trained.centre)
    trained.parser.tokenizer = run.data.tokenizer
    return trained


def supervised(run: RunContext) -> Trained:
    trees = run.annotated("target")
    centre = run.centre_of(sentences_of(trees))
    train, dev, held_out = _split(run, run.with_vectors(trees, centre), len(trees), centre)
    return Trained(run.fit("parser", train, dev, run.parser_settings), held_out, centre=centre)


def projection(run: RunContext) -> Trained:
    return _on_projected(run, run.projection.listed_trees, is_fused=False)


def both(run: RunContext) -> Trained:
    fused = run.transfer.fused
    run.curves["transfer"] = run.transfer.parser.card["curves"]
    return _on_projected(run, fused, is_fused=True)


def _split(
    run: RunContext, corpus: TrainingSet, unfiltered_size: int, centre: np.ndarray | None
) -> tuple[TrainingSet, TrainingSet, Sequence[Supervision]]:
    """What to train on, what to stop on, and the trees that were held out for that."""
    if dev := run.with_vectors(run.annotated("dev"), centre):
        return corpus, dev, []
    indices = split_indices(sentences_of(corpus.examples), unfiltered_size)
    train, held_out = map(corpus.subset, indices)
    return train, held_out, held_out.examples


def _on_projected(run: RunContext, trees: Sequence[Supervision], is_fused: bool) -> Trained:
    settings, chosen, fit = run.parser_settings, run.settings.transfer, run.witness.fit
    if settings.network.projected_features:
        return _on_corrected(run, trees)
    centre = run.witness.centre if run.frozen else None
    corpus = TrainingSet(trees, run.witness.parallel_vectors if run.frozen else None)
    train, dev, held_out = _split(run, corpus, len(run.projection.sentences), centre)
    words = [word for example in train.examples for word in example.sentence.words]
    start, taught = None, train
    if is_fused and settings.encoder.is_pretrained and chosen.rehearse:
        start = _source_parser(run)
        train, settings = _rehearsal(train, len(words), *run.transfer.rehearsal, settings)
    elif is_fused and settings.encoder.reads_spelling and not settings.encoder.is_pretrained:
        settings = replace(settings, word_vectors=chosen.word_vectors)
        if chosen.refill:
            target = islice(train.examples, _LEXICON_SENTENCES)
            train = TrainingSet.join(
                [train, run.transfer.refilled(target, len(words), settings.seed)]
            )
    words += [word for sentence in run.data.own_text for word in sentence.words]
    parser = run.fit("parser", train, dev, settings, words, start)
    return Trained(
        parser, held_out, trees, centre, is_projected=True, taught=taught, encoder_fit=fit
    )


def _on_corrected(run: RunContext, trees: Sequence[Supervision]) -> Trained:
    """A parser that reads a projection would only learn to copy it from projected trees."""
    corrected = run.annotated("gold")
    centre = run.centre_of(sentences_of(corrected))
    gold, dev = (run.with_vectors(part, centre) for part in (corrected, run.annotated("dev")))
    return Trained(run.fit("parser", gold, dev, run.parser_settings), [], trees, centre)


def _source_parser(run: RunContext) -> Parser:
    parser = run.transfer.parser
    # It was trained on centred vectors, so a tuned encoder's have to start out centred too.
    if features := parser.network.encoder.pretrained:
        features.centre.copy_(torch.from_numpy(run.witness.centre))
    return parser


def _rehearsal(
    target: TrainingSet,
    words: int,
    sources: TrainingSet,
    source_words: int,
    settings: ParserSettings,
) -> tuple[TrainingSet, ParserSettings]:
    """Gold source trees among the target's keep the parser from settling on their mistakes."""
    share = float(np.interp(words, *_TARGET_SHARE_BY_WORDS))
    copies = max(1, round(source_words / words * share / (1 - share)))
    optim = settings.optim
    steps = 2 * optim.epochs * words // optim.words_a_step
    optim = replace(optim, max_steps=min(optim.max_steps, max(optim.min_steps, steps, 1)))
    return TrainingSet.join([sources, *[target] * copies]), replace(settings, optim=optim)
