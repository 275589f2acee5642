"""bfloat16 against float32. Elsewhere than on a CPU that has it, both are float32."""

import numpy as np
import pytest
import torch
from helpers.builders import tree
from helpers.serving import MODEL

from xparse import Parser
from xparse.corpus.ud import RELATIONS, UPOS
from xparse.model.biaffine import BiaffineNetwork
from xparse.model.encoders.table import EncoderSettings
from xparse.model.inputs import collate
from xparse.model.settings import NetworkSettings
from xparse.parsing.vocabulary import Vocabulary
from xparse.pretrained import encoder as encoding
from xparse.pretrained.device import has_fast_bfloat16
from xparse.pretrained.settings import TransformerSettings

WORDS = ["la", "niña", "lee", "un", "libro"]
needs_bfloat16 = pytest.mark.skipif(
    not has_fast_bfloat16(torch.device("cpu")), reason="this CPU has no bfloat16"
)


@pytest.fixture
def parser():
    torch.manual_seed(1)
    vocabulary = Vocabulary.build({"tags": UPOS, "labels": RELATIONS}, WORDS * 2)
    network = BiaffineNetwork(vocabulary, EncoderSettings(), NetworkSettings())
    for weights in network.parameters():
        weights.data += torch.randn_like(weights) * 0.05
    return Parser(network.eval(), vocabulary, EncoderSettings())


@needs_bfloat16
def test_scores_are_close_and_the_switch_makes_them_exact(parser, monkeypatch):
    def arcs():
        return np.exp(next(parser.score([tree(" ".join(WORDS))])).arcs)

    fast = arcs()
    monkeypatch.setenv("XPARSE_FLOAT32", "1")
    switched = arcs()
    monkeypatch.delenv("XPARSE_FLOAT32")
    parser.network.may_use_bfloat16 = False
    assert (switched == arcs()).all() and 0 < abs(fast - switched).max() < 0.02


def test_parsing_scores_labels_as_training_does(parser):
    network, example = parser.network, parser.encode(tree(" ".join(WORDS * 4)))
    network.may_use_bfloat16 = False
    words, heads = np.arange(20), np.tile(np.arange(21), (20, 1))
    of_all = parser.network_scores([example]).labels(words * 0, words, heads)
    with torch.no_grad():
        scores = network(collate([example]))
        for head in range(21):
            alone = network.label_scores(scores, torch.full((1, 20), head))[0]
            np.testing.assert_allclose(of_all[:, head], alone, atol=1e-4)


def test_a_released_export_stays_in_float32(monkeypatch):
    monkeypatch.setattr("xparse.model.biaffine.NARROWEST", 1)
    exports = MODEL.with_name("export-v1"), MODEL
    assert [Parser.load(each).network.may_use_bfloat16 for each in exports] == [False, True]


@needs_bfloat16
def test_an_encoder_s_twin_follows_its_weights_and_is_not_saved(tiny_encoder, monkeypatch):
    monkeypatch.setattr(encoding, "NARROWEST", 1)
    encoder = encoding.WordEncoder.load(TransformerSettings(str(tiny_encoder)))
    saved = {name: values.clone() for name, values in encoder.state_dict().items()}
    first = encoder.embed([WORDS])[0]
    assert {n: v.dtype for n, v in encoder.state_dict().items()} == {
        n: v.dtype for n, v in saved.items()
    }
    encoder.load_state_dict({n: v.flip(0) for n, v in saved.items()})
    changed = encoder.embed([WORDS])[0]
    monkeypatch.setenv("XPARSE_FLOAT32", "1")
    assert abs(changed - encoder.embed([WORDS])[0]).max() < 0.1 < abs(changed - first).max()
