"""Some steps of training from a parser's own weights.

It is a plain loop, as it must answer in seconds and needs no checkpoint, logger or second device.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice

import torch

from xparse.model.growing import with_vocabulary
from xparse.model.inputs import on_device
from xparse.model.losses import parser_loss
from xparse.model.parser import Parser
from xparse.parsing.vocabulary import spelling_features
from xparse.training.batching import BatchShares, shuffled_batches
from xparse.training.optimizers import adamw, can_fuse, linear, parameter_groups
from xparse.training.settings import OptimSettings
from xparse.training.training_set import Inventory, TrainingSet


@dataclass(frozen=True)
class Tuning:
    steps: int
    lr: float
    dropout: float
    word_dropout: float = 0.25
    batch_words: int = 400
    seed: int = 1
    layers: int = 0  # of a transformer, from the top; with 0 it stays as it is
    encoder_lr: float = 1e-4
    pause: Callable[[], object] = lambda: None  # called between steps, for more urgent work


def tuned(parser: Parser, corpus: TrainingSet, tuning: Tuning) -> Parser:
    """A new parser, which also knows the corpus's words, tags and labels.

    Unless a transformer is tuned, the corpus must bring its vectors.
    """
    inventory, known = Inventory.of(corpus), parser.vocabulary
    if not inventory.lengths:
        return parser
    words = {word for example in inventory.corpus.examples for word in example.sentence.words}
    spelled = words if parser.encoder.reads_spelling else set()
    features = {feature for word in spelled for feature in spelling_features(word)}
    # Only the features in use train, which saves most of the optimizer's work.
    used = replace(known.with_classes(inventory.classes), features=tuple(sorted(features)))
    settings = replace(
        parser.network.settings, dropout=tuning.dropout, word_dropout=tuning.word_dropout
    )
    reader = parser.transformer if tuning.layers else None
    reader = reader and reader.tunable(tuning.layers, 0.0)
    learner = with_vocabulary(replace(parser, transformer=reader), used, settings=settings)
    _train(learner, inventory, tuning)
    whole = replace(used, features=tuple(sorted({*known.features, *features})))
    parser = replace(parser, transformer=reader.requires_grad_(False).eval()) if reader else parser
    return with_vocabulary(parser, whole, learner)


@torch.enable_grad()
def _train(parser: Parser, inventory: Inventory, tuning: Tuning) -> None:
    network, usual = parser.network.train(), OptimSettings()
    device, reader = parser.device, parser.transformer
    corpus = inventory.encoded(parser)
    batches = shuffled_batches(corpus.sizes, tuning.batch_words, tuning.seed)
    shares = BatchShares(corpus, list(islice(batches, tuning.steps)))
    groups = parameter_groups(network, reader and reader.train(), tuning.encoder_lr)
    weights = [each for group in groups for each in group["params"]]
    optimizer = adamw(groups, tuning.lr, usual.weight_decay, fused=can_fuse(device))
    schedule = linear(optimizer, tuning.steps, max(1.0, usual.warmup * tuning.steps))
    with torch.random.fork_rng([device] if device.type == "cuda" else []):
        torch.manual_seed(tuning.seed)
        for step in range(tuning.steps):
            batch = on_device(shares[step], device)
            parser_loss(network, network(batch, reader), batch, usual.loss).backward(batch.scale)
            torch.nn.utils.clip_grad_norm_(weights, usual.clip)
            optimizer.step()
            schedule.step()
            optimizer.zero_grad()
            tuning.pause()
    network.eval()
