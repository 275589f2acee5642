"""Some steps of training from a parser's own weights.

It is a plain loop, as it must answer in seconds and needs no checkpoint, logger or second device.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice

import torch

from xparse.corpus.tables.word_list import WordList
from xparse.model.growing import regrown
from xparse.model.losses import parser_loss
from xparse.model.parser import Parser
from xparse.model.vocabulary import Vocabulary, spelling_features
from xparse.training.batching import BatchShares, shuffled_batches
from xparse.training.optimizers import adamw, can_fuse, linear
from xparse.training.settings import OptimSettings
from xparse.training.training_set import Survey, TrainingSet


@dataclass(frozen=True)
class Tuning:
    steps: int
    lr: float
    dropout: float
    word_dropout: float = 0.25
    batch_words: int = 400
    seed: int = 1


def with_vocabulary(parser: Parser, vocabulary: Vocabulary, *newer: Parser) -> Parser:
    network = regrown(vocabulary, parser.network.settings, [parser, *newer])
    return replace(parser, network=network, vocabulary=vocabulary)


def with_words(parser: Parser, words: WordList) -> Parser:
    """A parser that obeys the list as well as any that it has, and knows its tags and relations."""
    known = parser.vocabulary
    vocabulary = replace(
        known, tags=_joined(known.tags, words.tags), labels=_joined(known.labels, words.relations)
    )
    tagger = parser.tagger and with_words(parser.tagger, words)
    return replace(with_vocabulary(parser, vocabulary), words=parser.words | words, tagger=tagger)


def tuned(parser: Parser, corpus: TrainingSet, tuning: Tuning) -> Parser:
    """A new parser, which also knows the corpus's words, tags and labels.

    A pretrained encoder stays as it is, so the corpus must bring its vectors.
    """
    survey, known = Survey.of(corpus), parser.vocabulary
    if not survey.lengths:
        return parser
    words = {word for example in survey.corpus.examples for word in example.sentence.words}
    # Only the features in use train, which saves most of the optimizer's work.
    used = Vocabulary(
        _features(words if parser.encoder.reads_spelling else ()),
        _joined(known.tags, survey.tags),
        _joined(known.labels, survey.labels),
    )
    settings = replace(
        parser.network.settings, dropout=tuning.dropout, word_dropout=tuning.word_dropout
    )
    learner = Parser(regrown(used, settings, [parser]), used, replace(parser.encoder, tune=0))
    if pretrained := learner.network.encoder.pretrained:
        pretrained.encoder = None
    train_briefly(learner, survey, tuning)
    if pretrained:
        pretrained.encoder = parser.transformer
    whole = replace(used, features=_joined(known.features, used.features))
    return with_vocabulary(parser, whole, learner)


def _features(words: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted({feature for word in words for feature in spelling_features(word)}))


def _joined(known: Iterable[str], new: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted({*known, *new}))


@torch.enable_grad()
def train_briefly(parser: Parser, survey: Survey, tuning: Tuning) -> None:
    network, usual = parser.network.train(), OptimSettings()
    device = network.root.device
    corpus = survey.encoded(parser)
    batches = shuffled_batches(corpus.lengths, tuning.batch_words, tuning.seed)
    shares = BatchShares(corpus, list(islice(batches, tuning.steps)))
    optimizer = adamw(network.parameters(), tuning.lr, usual.weight_decay, fused=can_fuse(device))
    schedule = linear(optimizer, tuning.steps, max(1.0, usual.warmup * tuning.steps))
    with torch.random.fork_rng([device] if device.type == "cuda" else []):
        torch.manual_seed(tuning.seed)
        for step in range(tuning.steps):
            batch = {name: values.to(device) for name, values in shares[step].items()}
            (parser_loss(network, network(batch), batch, usual.loss) * batch["scale"]).backward()
            torch.nn.utils.clip_grad_norm_(network.parameters(), usual.clip)
            optimizer.step()
            schedule.step()
            optimizer.zero_grad()
    network.eval()
