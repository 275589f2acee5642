"""Building an untrained parser, and giving a trained one its frozen encoder."""

import copy
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import torch

from xparse.model.biaffine import BiaffineNetwork
from xparse.model.encoders.spelling import SpellingFeatures
from xparse.model.encoders.table import EncoderSettings
from xparse.model.growing import take_weights
from xparse.model.parser import Parser
from xparse.model.settings import NetworkSettings
from xparse.model.word_vectors import feature_vectors
from xparse.parsing.vocabulary import Vocabulary
from xparse.pretrained.encoder import WordEncoder
from xparse.pretrained.vectors import FrozenEncoder
from xparse.training.runtime import Runtime
from xparse.training.settings import ParserSettings
from xparse.training.training_set import Inventory


def frozen_encoder(encoder: EncoderSettings, runtime: Runtime) -> FrozenEncoder:
    precision = runtime.trainer.precision
    return FrozenEncoder(encoder.transformer, runtime.device, runtime.cache, precision=precision)


def with_frozen_encoder(
    parser: Parser, frozen: FrozenEncoder | None, mean: np.ndarray | None
) -> Parser:
    """Give a parser trained on cached vectors the encoder, and the mean, to compute them."""
    return replace(with_centre(parser, mean), transformer=frozen.encoder) if frozen else parser


def with_centre(parser: Parser, mean: np.ndarray | None) -> Parser:
    """A copy that takes this mean [layers, width] off its transformer's vectors."""
    network = copy.deepcopy(parser.network)
    if mean is not None and (features := network.encoder.pretrained):
        features.centre.copy_(torch.from_numpy(mean))
    return replace(parser, network=network)


def new_parser(
    inventory: Inventory,
    settings: ParserSettings,
    words: Sequence[str] | None = None,
    start: Parser | None = None,
) -> Parser:
    encoder, train = settings.encoder, inventory.corpus
    if not encoder.reads_spelling:
        words = []
    elif words is None:
        words = [word for example in train.examples for word in example.sentence.words]
    vocabulary = Vocabulary.build(inventory.classes, words)
    if start is not None:  # so that its output layers still fit
        vocabulary = vocabulary.with_classes(start.vocabulary.classes)
    shape = train.vectors[0].shape[1:] if encoder.is_frozen and train.vectors else None
    transformer = None
    if encoder.is_pretrained and encoder.tune:
        first = (start and start.transformer) or WordEncoder.load(encoder.transformer)
        transformer = first.tunable(encoder.tune, encoder.dropout)
        shape = (len(transformer.layers), transformer.width)
    torch.manual_seed(settings.seed)
    network = BiaffineNetwork(vocabulary, encoder, _with_dropout(settings, inventory), shape)
    for part in network.encoder.parts if settings.word_vectors else ():
        if isinstance(part, SpellingFeatures):
            part.start_from(feature_vectors(words, vocabulary, part.width))
    if start is not None:
        take_weights(network, vocabulary, [start])
    return Parser(network.train(), vocabulary, encoder, transformer)


def _with_dropout(settings: ParserSettings, inventory: Inventory) -> NetworkSettings:
    """A corpus that is seen only a few times is not memorized, and much dropout only slows it."""
    if settings.network.dropout is not None:
        return settings.network
    optim = settings.optim
    steps_a_pass = sum(inventory.lengths) / optim.words_a_step
    passes = optim.steps(steps_a_pass) / steps_a_pass
    return replace(settings.network, dropout=0.3 if passes >= 6 else 0.07)
