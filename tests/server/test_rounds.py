"""The learning process, with a parser whose transformer is tuned."""

import pickle
from queue import SimpleQueue
from types import SimpleNamespace

import pytest
from helpers.builders import tree
from helpers.quick import settings
from helpers.tiny_encoders import write_encoder

from xparse import Parser
from xparse.server.correcting.rounds import LearnerSetup, _Rounds
from xparse.stages import EncoderSettings, Supervision, train_parser
from xparse.training import tuning

TREES = [tree("a/DET/2/det dog/NOUN/0/root"), tree("go/VERB/0/root"), tree("so/ADV/0/root")]
ENTRIES = [
    SimpleNamespace(tree=each, version=str(n), key=str(n), is_finished=True)
    for n, each in enumerate(TREES)
]


def test_the_heads_learn_at_once_while_the_encoder_is_being_tuned(tmp_path, monkeypatch):
    encoder = EncoderSettings(
        "transformer", str(write_encoder("bert", tmp_path / "e")), tune=1, chars=False
    )
    chosen = settings(encoder, {"layers": 0})
    train_parser(list(map(Supervision.from_tree, TREES)), settings=chosen).save(tmp_path / "model")
    requests, answers = SimpleQueue(), []
    requests.put(LearnerSetup(tmp_path / "model", "cpu", "", {}, []))

    def answer(data):
        answers.append(pickle.loads(data))
        if answers[-1][0].is_thorough and len(answers[-1][0].versions) == 2:
            raise StopIteration

    rounds = _Rounds(SimpleNamespace(recv=requests.get, send_bytes=answer))
    train = tuning._train

    def a_tree_arrives_meanwhile(parser, inventory, how):
        if how.layers:
            rounds.wanted = ENTRIES[:2]
        train(parser, inventory, how)

    monkeypatch.setattr(tuning, "_train", a_tree_arrives_meanwhile)
    rounds.wanted = ENTRIES[:1]
    with pytest.raises(StopIteration):
        rounds.keep_up()
    told = [(len(each.versions), each.is_thorough, bool(weights)) for each, weights in answers]
    assert told == [
        (1, False, False),
        (2, False, False),
        (1, True, True),
        (2, False, False),
        (2, True, True),
    ]

    first = Parser.load(tmp_path / "model").transformer
    rebuilt, theirs = first.with_weights(answers[-1][1]), rounds.thorough.parser.transformer
    assert all(v.equal(theirs.state_dict()[k]) for k, v in rebuilt.state_dict().items())
    assert set(rebuilt.weights_unlike(first)) == set(answers[-1][1]) < set(first.state_dict())
