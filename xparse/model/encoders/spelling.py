"""A word as the sum of its spelling features' embeddings."""

import numpy as np
import torch
from torch import Tensor, nn

from xparse.corpus.sentence import Sentence
from xparse.model.encoders.base import Given, VectorShape, WordFeatures
from xparse.model.inputs import Batch
from xparse.model.settings import NetworkSettings
from xparse.parsing.vocabulary import FEATURE_SLOTS, Vocabulary


class SpellingFeatures(WordFeatures):
    name = "spelling"
    reads_spelling = True

    def __init__(
        self, vocabulary: Vocabulary, settings: NetworkSettings, vector_shape: VectorShape
    ) -> None:
        super().__init__(vocabulary, settings, vector_shape)
        self.width, self.word_dropout = settings.embedding, settings.word_dropout
        self.table = nn.EmbeddingBag(
            len(vocabulary.features) + 1, self.width, mode="sum", padding_idx=0
        )
        nn.init.normal_(self.table.weight[1:], std=0.03)

    @torch.no_grad()
    def start_from(self, vectors: np.ndarray) -> None:
        """Vectors [1 + features, width]. Some noise stays, to tell like features apart."""
        self.table.weight.mul_(0.3).add_(torch.from_numpy(vectors))

    def inputs(self, sentence: Sentence, given: Given) -> dict[str, np.ndarray]:
        return {"spelling": self.vocabulary.encode_words(sentence.words)}

    def forward(self, batch: Batch) -> Tensor:
        ids = batch.features["spelling"]  # [batch, words, slots]
        if self.training:
            ids = ids * (torch.rand(ids.shape, device=ids.device) >= self.word_dropout)
        summed = self.table(ids.flatten(0, 1)).unflatten(0, ids.shape[:2])
        return nn.functional.layer_norm(summed * FEATURE_SLOTS**0.5, [self.width], eps=0.1)
