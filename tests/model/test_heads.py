from dataclasses import replace

import pytest
from helpers.quick import settings

from xparse import Parser
from xparse.corpus.reader import read_sentences
from xparse.parsing.heads.base import Head
from xparse.parsing.heads.table import HEADS
from xparse.stages import Supervision, train_parser


class XposHead(Head):
    name, layer = "xpos", "xpos"


@pytest.fixture
def trees(sample, monkeypatch):
    """Each word's XPOS says whether it is short."""
    monkeypatch.setitem(HEADS, "xpos", XposHead())
    sentences = list(read_sentences(sample / "sources" / "en.conllu"))[:60]
    return [
        replace(s, xpos=["short" if len(w) < 4 else "long" for w in s.forms]) for s in sentences
    ]


def trained(sentences):
    chosen = settings(network={"embedding": 16, "hidden": 16}, max_steps=60, lr=0.02, checks=1)
    return train_parser(list(map(Supervision.from_tree, sentences)), settings=chosen)


def accuracy(parser, gold):
    parsed = parser.parse(sentence.forms for sentence in gold)
    right = [
        a == b
        for g, p in zip(gold, parsed, strict=True)
        for a, b in zip(g.xpos, p.xpos, strict=True)
    ]
    return sum(right) / len(right)


def test_a_new_column_is_one_class_and_one_row(trees, tmp_path):
    trained(trees[:50]).save(tmp_path / "model")
    parser = Parser.load(tmp_path / "model")
    assert accuracy(parser, trees[50:]) > 0.85
    given = replace(trees[0], xpos=["mine", *"_" * (len(trees[0]) - 1)])
    assert parser.parse([given], keep=True)[0].xpos == ["mine", *trees[0].xpos[1:]]


def test_adapting_adds_a_column_that_the_parser_lacks(trees):
    parser = trained([replace(each, xpos=["_"] * len(each)) for each in trees[:50]])
    assert set(parser.parse([trees[0].forms])[0].xpos) == {"_"}
    assert accuracy(parser.adapt(trees[:50]), trees[50:]) > 0.85
