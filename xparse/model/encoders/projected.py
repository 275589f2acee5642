"""A projected tree as input, beside any encoder's features."""

import numpy as np
import torch
from torch import Tensor, nn

from xparse.corpus.sentence import Sentence
from xparse.model.encoders.base import Given, VectorShape, WordFeatures
from xparse.model.inputs import Batch
from xparse.model.settings import NetworkSettings
from xparse.parsing.inputs import EVENTS, projected_inputs
from xparse.parsing.vocabulary import Vocabulary


class ProjectedFeatures(WordFeatures):
    """Whether a word's projected head is missing, the root, left or right, and its event."""

    name = "projected"

    def __init__(
        self, vocabulary: Vocabulary, settings: NetworkSettings, vector_shape: VectorShape
    ) -> None:
        super().__init__(vocabulary, settings, vector_shape)
        self.width = 16
        self.table = nn.Embedding(4 * len(EVENTS), self.width)

    def inputs(self, sentence: Sentence, given: Given) -> dict[str, np.ndarray]:
        return {"projected": projected_inputs(sentence)}

    def forward(self, batch: Batch) -> Tensor:
        head, event = batch.features["projected"].unbind(2)
        is_right = head - 2 > torch.arange(head.shape[1], device=head.device)
        return self.table(4 * event + head.clamp(max=2) + is_right)
