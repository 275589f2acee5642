"""The interface of every kind of word features."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
from torch import Tensor, nn

from xparse.corpus.sentence import Sentence
from xparse.model.inputs import Batch
from xparse.model.settings import NetworkSettings
from xparse.parsing.inputs import Given as Given
from xparse.parsing.vocabulary import Vocabulary

VectorShape = tuple[int, int] | None  # a pretrained encoder's layers and width


class WordFeatures(nn.Module, ABC):
    """Turns a sentence into arrays, and a batch of those into a vector for each word."""

    name: ClassVar[str]  # its weights are exported under this name
    # What the features need. The trainer and the pipeline ask these, and never an encoder's kind.
    reads_spelling: ClassVar[bool] = False
    reads_tags: ClassVar[bool] = False
    is_pretrained: ClassVar[bool] = False

    width: int

    def __init__(
        self, vocabulary: Vocabulary, settings: NetworkSettings, vector_shape: VectorShape
    ) -> None:
        super().__init__()
        self.vocabulary = vocabulary

    @abstractmethod
    def inputs(self, sentence: Sentence, given: Given) -> dict[str, np.ndarray]:
        """Arrays with a row for each word; `forward` finds them padded under the same keys."""

    @abstractmethod
    def forward(self, batch: Batch) -> Tensor:
        """[batch, words, width]"""
