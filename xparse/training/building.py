"""Building an untrained parser, and giving a trained one its frozen encoder."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import torch

from xparse.model.biaffine import BiaffineNetwork
from xparse.model.encoders.spelling import SpellingFeatures
from xparse.model.growing import take_weights
from xparse.model.parser import Parser
from xparse.model.settings import NetworkSettings
from xparse.model.vocabulary import Vocabulary
from xparse.model.word_vectors import feature_vectors
from xparse.training.runtime import Runtime
from xparse.training.settings import ParserSettings
from xparse.training.training_set import Survey

if TYPE_CHECKING:
    from xparse.pretrained.vectors import FrozenEncoder


def frozen_encoder(settings: ParserSettings, runtime: Runtime) -> "FrozenEncoder | None":
    encoder = settings.encoder
    if not encoder.is_frozen:
        return None
    from xparse.pretrained.vectors import FrozenEncoder

    return FrozenEncoder(
        *(encoder.name or "", encoder.layers, encoder.pooling, runtime.device, runtime.cache),
        precision=runtime.trainer.precision,
        keep_final_norm=runtime.as_first_released,
    )


def with_frozen_encoder(parser: Parser, frozen: "FrozenEncoder", mean: np.ndarray | None) -> Parser:
    """Give a parser trained on cached vectors the encoder, and the mean, to compute them."""
    features = parser.network.encoder.pretrained
    assert features is not None
    features.encoder = frozen.encoder.to(features.centre.device)
    if mean is not None:
        features.centre.copy_(torch.from_numpy(mean))
    return parser


def new_parser(
    survey: Survey,
    settings: ParserSettings,
    words: Sequence[str] | None = None,
    start: Parser | None = None,
    keep_final_norm: bool = False,
) -> Parser:
    encoder, train = settings.encoder, survey.corpus
    if words is None:
        words = (
            [w for e in train.examples for w in e.sentence.words] if encoder.reads_spelling else []
        )
    tags, labels = survey.tags, survey.labels
    if start is not None:  # so that its output layers still fit
        tags, labels = tags | {*start.vocabulary.tags}, labels | {*start.vocabulary.labels}
    vocabulary = Vocabulary.build(tags, labels, words if encoder.reads_spelling else ())
    shape = train.vectors[0].shape[1:] if encoder.is_frozen and train.vectors else None
    tuned = None
    if encoder.is_pretrained and encoder.tune:
        from xparse.pretrained.encoder import WordEncoder

        tuned = WordEncoder.load(
            encoder.name or "", encoder.layers, encoder.pooling, keep_final_norm
        )
        tuned.tune_top(encoder.tune)
        shape = (len(tuned.layers), tuned.width)
    torch.manual_seed(settings.seed)
    network = BiaffineNetwork(vocabulary, encoder, _with_dropout(settings, survey), shape)
    if features := network.encoder.pretrained:
        features.encoder = tuned
    for part in network.encoder.parts if settings.word_vectors else ():
        if isinstance(part, SpellingFeatures):
            part.start_from(feature_vectors(words, vocabulary, part.width))
    if start is not None:
        take_weights(network, vocabulary, [start])
    return Parser(network.train(), vocabulary, encoder)


def _with_dropout(settings: ParserSettings, survey: Survey) -> NetworkSettings:
    """A corpus that is seen only a few times is not memorized, and much dropout only slows it."""
    if settings.network.dropout is not None:
        return settings.network
    optim = settings.optim
    steps_a_pass = sum(survey.lengths) / optim.words_a_step
    passes = optim.steps(steps_a_pass) / steps_a_pass
    return replace(settings.network, dropout=0.3 if passes >= 6 else 0.07)
