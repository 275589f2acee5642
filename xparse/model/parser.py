"""A parser whose network runs in torch, and can go on learning."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import torch

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution
from xparse.model.biaffine import BiaffineNetwork
from xparse.model.encoders.base import VectorShape
from xparse.model.encoders.table import EncoderSettings
from xparse.model.inputs import Example, collate, on_device
from xparse.parsing.inputs import Given
from xparse.parsing.parser import BaseParser
from xparse.parsing.results import SentenceScores as SentenceScores
from xparse.parsing.scores import BatchScores
from xparse.parsing.vocabulary import Vocabulary
from xparse.pretrained.device import pieces_a_batch
from xparse.pretrained.encoder import WordEncoder

_MOST_IN_A_BATCH = 16_384


@dataclass(frozen=True, repr=False, eq=False)
class Parser(BaseParser):
    """`xparse.Parser` adds loading, saving and adapting."""

    network: BiaffineNetwork
    vocabulary: Vocabulary
    encoder: EncoderSettings
    transformer: WordEncoder | None = None  # a parser without its own has to be given vectors

    @property
    def reads_tags(self) -> bool:
        return self.encoder.reads_tags

    @property
    def is_from_base(self) -> bool:
        """Whether a tuned transformer does all its work, so that adapting should tune that too."""
        return (
            self.transformer is not None
            and bool(self.encoder.tune)
            and not self.network.settings.layers
        )

    @property
    def device(self) -> torch.device:
        return self.network.root.device

    @property
    def vector_shape(self) -> VectorShape:
        features = self.network.encoder.pretrained
        return (features.centre.shape[0], features.centre.shape[1]) if features else None

    def encode(
        self,
        sentence: Sentence,
        tags: Distribution | None = None,
        vectors: np.ndarray | None = None,
    ) -> Example:
        features: dict[str, np.ndarray] = {}
        for part in self.network.encoder.parts:
            features |= part.inputs(sentence, Given(tags, vectors))
        reader = self.transformer if vectors is None else None
        return Example(len(sentence), features, reader.split(sentence.words) if reader else None)

    def batch_budget(self, has_vectors: bool) -> int:
        counts_pieces = self.transformer is not None and not has_vectors
        return min(pieces_a_batch(self.device) // (1 if counts_pieces else 2), _MOST_IN_A_BATCH)

    @torch.inference_mode()
    def network_scores(self, examples: Sequence[Example]) -> BatchScores:
        network = self.network.eval() if self.network.training else self.network
        batch = on_device(collate(examples, self.transformer), self.device)
        return network.as_arrays(network(batch, self.transformer))
