import numpy as np
from helpers.quick import settings
from torch import nn

from xparse import Parser
from xparse.corpus.supervision_file import read_supervision
from xparse.model.encoders.base import WordFeatures
from xparse.model.encoders.table import ENCODERS, EncoderSettings
from xparse.stages import train_parser


class WordLengths(WordFeatures):
    name = "lengths"

    def __init__(self, vocabulary, settings, vector_shape):
        super().__init__(vocabulary, settings, vector_shape)
        self.width, self.table = 4, nn.Embedding(10, 4)

    def inputs(self, sentence, given):
        return {"lengths": np.array([min(len(word), 9) for word in sentence.words])}

    def forward(self, batch):
        return self.table(batch.features["lengths"])


def test_a_new_encoder_is_one_class_and_one_row(monkeypatch, sample, tmp_path):
    monkeypatch.setitem(ENCODERS, "lengths", (WordLengths,))
    trees = list(read_supervision(sample / "sources" / "en.conllu"))[:20]
    train_parser(trees, settings=settings(EncoderSettings("lengths"))).save(tmp_path / "model")
    parser = Parser.load(tmp_path / "model")
    sentences = parser.parse([["a", "dog", "ran"], ["I", "saw", "you"], ["horses", "a", "be"]])
    first, same_lengths, other = (scores.arcs for scores in parser.score(sentences))
    np.testing.assert_allclose(first, same_lengths, atol=1e-6)
    assert not np.allclose(first, other)
