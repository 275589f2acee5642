"""A word as a pretrained encoder sees it."""

import numpy as np
import torch
from torch import Tensor, nn

from xparse.corpus.sentence import Sentence
from xparse.model.dropout import shared_dropout
from xparse.model.encoders.base import Given, VectorShape, WordFeatures
from xparse.model.inputs import Batch
from xparse.model.settings import NetworkSettings
from xparse.parsing.vocabulary import Vocabulary


class TransformerFeatures(WordFeatures):
    """A learned mix of layers (Peters et al. 2018)."""

    name = "transformer"
    is_pretrained = True
    centre: Tensor

    def __init__(
        self, vocabulary: Vocabulary, settings: NetworkSettings, vector_shape: VectorShape
    ) -> None:
        super().__init__(vocabulary, settings, vector_shape)
        assert vector_shape is not None
        layers, width = vector_shape
        self.width = 2 * settings.embedding
        # Noise on these vectors is what carries a parser over to a distant language.
        self.dropout = (
            0.25 if settings.layers and settings.dropout != 0 else settings.dropout or 0.0
        )
        self.mix = nn.Parameter(torch.zeros(layers))
        self.reduce = nn.Linear(width, self.width)
        # The target language's mean vector, which cached vectors have had taken off already.
        self.register_buffer("centre", torch.zeros(layers, width))

    def inputs(self, sentence: Sentence, given: Given) -> dict[str, np.ndarray]:
        return {} if given.vectors is None else {"vectors": given.vectors}

    def forward(self, batch: Batch) -> Tensor:
        vectors = batch.features["vectors"]  # [batch, words, layers, width], less the centre
        mixed = (vectors * self.mix.softmax(0)[:, None]).sum(2)
        return self.reduce(shared_dropout(mixed, self.dropout, self.training)) * 2
