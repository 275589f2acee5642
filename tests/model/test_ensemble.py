from dataclasses import replace

import numpy as np
import pytest
from helpers.builders import tree
from helpers.quick import settings

from xparse import Parser
from xparse.corpus.supervision import normalize_rows
from xparse.model.growing import moved_towards, with_partner
from xparse.stages import EncoderSettings, read_supervision, train_parser

WEIGHT = 0.3


@pytest.fixture(scope="module")
def members(sample):
    """Of other sizes, languages and classes."""
    corpora = (list(read_supervision(sample / "sources" / f"{c}.conllu")) for c in ("en", "de"))
    return [
        train_parser(
            trees[:count], settings=settings(network={"label": label}, max_steps=20, lr=0.02)
        )
        for trees, count, label in zip(corpora, (40, 4), (4, 6), strict=True)
    ]


def test_the_joint_probabilities_are_the_weighted_product(members):
    joint, sentence = with_partner(*members, WEIGHT), tree("the dog sieht a cat")
    apart = replace(joint, partner=None), joint.partner
    assert members[0].vocabulary.labels != members[1].vocabulary.labels

    def probabilities(parser):
        found = next(parser.score([sentence]))
        return (
            np.exp(found.arcs),
            found.tags.probabilities,
            found.labels([2, 3, 0, 5, 3]).probabilities,
        )

    for both, first, second in zip(*map(probabilities, (joint, *apart)), strict=True):
        product = normalize_rows(first ** (1 - WEIGHT) * second**WEIGHT)
        np.testing.assert_allclose(both, product, atol=1e-4)
        assert not np.allclose(both, first, atol=1e-3)


def test_tuned_weights_move_back_towards_the_start(sample, tiny_encoder):
    trees = list(read_supervision(sample / "sources" / "en.conllu"))[:9]
    encoder = EncoderSettings("transformer", str(tiny_encoder), tune=1, chars=False)
    start = train_parser(trees, settings=settings(encoder, {"layers": 0}))
    tuned = start.adapt(trees)
    between = moved_towards(tuned, start, 0.25)
    for part in ("network", "transformer"):
        old, new, found = (getattr(each, part).state_dict() for each in (start, tuned, between))
        assert any(not old[name].equal(new[name]) for name in old)
        for name in old:
            np.testing.assert_allclose(found[name], 0.25 * old[name] + 0.75 * new[name], atol=1e-6)


def test_a_partner_is_exported_constrained_and_adapted(members, tmp_path):
    with_partner(*members, WEIGHT).save(tmp_path / "model")
    joint = Parser.load(tmp_path / "model")
    partial = tree("the/_/_/amod dog/VERB/_/_ barks")
    (parsed,) = joint.parse([partial], keep=True)
    assert (parsed.labels[0], parsed.tags[1]) == ("amod", "VERB")
    (tmp_path / "words.txt").write_text("dog SYM\n")
    new = joint.adapt(
        [tree("we/PRON/2/nsubj:mine go/VERB/0/root")] * 9, "we go now", tmp_path / "words.txt"
    )
    assert new.partner_weight == WEIGHT and new.vocabulary.classes == new.partner.vocabulary.classes
    assert not new.partner.network.root.equal(joint.partner.network.root)
    assert new.parse("dog")[0].tags == ["SYM"] and "nsubj:mine" in new.vocabulary.labels
