"""A projected tree as input, beside any encoder's features."""

import numpy as np
import torch
from torch import Tensor, nn

from xparse.corpus.sentence import Sentence
from xparse.model.encoders.base import Given, VectorShape, WordFeatures
from xparse.model.inputs import Batch
from xparse.model.settings import NetworkSettings
from xparse.model.vocabulary import Vocabulary

# MISC keys that carry a projected tree as input (Georgi, Xia and Lewis 2013).
PROJECTED_HEAD, PROJECTED_EVENT = "ProjectedHead", "ProjectedEvent"
EVENTS = (None, "merge", "swap", "spontaneous")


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
        """[words, 2]: one more than the projected head, or 0 for none, and the event."""
        features = np.zeros((len(sentence), 2), np.int64)
        for index in range(len(sentence)):
            head = sentence.misc_value(index, PROJECTED_HEAD)
            event = sentence.misc_value(index, PROJECTED_EVENT)
            if head is not None and not (head.isdecimal() and int(head[:9]) <= len(sentence)):
                raise sentence.error(f"{PROJECTED_HEAD}={head[:20]} is not a word id or 0", index)
            features[index] = int(head or -1) + 1, EVENTS.index(event) if event in EVENTS else 0
        return {"projected": features}

    def forward(self, batch: Batch) -> Tensor:
        head, event = batch.features["projected"].unbind(2)
        is_right = head - 2 > torch.arange(head.shape[1], device=head.device)
        return self.table(4 * event + head.clamp(max=2) + is_right)
