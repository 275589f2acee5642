"""A word as its tag, which may be uncertain: a delexicalized parser's input."""

import numpy as np
import torch
from torch import Tensor, nn

from xparse.corpus.sentence import Sentence
from xparse.model.encoders.base import Given, VectorShape, WordFeatures
from xparse.model.inputs import Batch
from xparse.model.settings import NetworkSettings
from xparse.parsing.inputs import tag_inputs
from xparse.parsing.vocabulary import Vocabulary


class TagFeatures(WordFeatures):
    name = "tags"
    reads_tags = True

    def __init__(
        self, vocabulary: Vocabulary, settings: NetworkSettings, vector_shape: VectorShape
    ) -> None:
        super().__init__(vocabulary, settings, vector_shape)
        self.width = settings.embedding // 2
        self.table = nn.Parameter(torch.randn(len(vocabulary.tags), self.width))

    def inputs(self, sentence: Sentence, given: Given) -> dict[str, np.ndarray]:
        return {"given_tags": tag_inputs(sentence, given, self.vocabulary)}

    def forward(self, batch: Batch) -> Tensor:
        return batch.features["given_tags"] @ self.table
