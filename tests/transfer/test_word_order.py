import numpy as np
import pytest
from helpers.builders import tree

from xparse.corpus.reader import read_sentences
from xparse.corpus.supervision import Supervision
from xparse.transfer.word_order import observed_order, permuted, reordering

DOG = tree("the/DET/2/det dog/NOUN/3/nsubj:pass barks/VERB/0/root")


def test_reordering_makes_english_head_final():
    english = tree(
        "dogs/NOUN/2/nsubj chase/VERB/0/root cats/NOUN/2/obj "
        "in/ADP/5/case parks/NOUN/2/obl ./PUNCT/2/punct"
    )
    near_one, near_zero = 1 - 1e-9, 1e-9
    order = reordering(
        english,
        {"obj": near_zero, "case": near_one},
        {"obj": near_one, "case": near_zero},
        np.random.default_rng(0),
    )
    assert [english.forms[word] for word in order] == ["dogs", "cats", "chase", "parks", "in", "."]


def test_reordering_keeps_every_arc_and_reaches_the_wanted_order(sample):
    corpus = [Supervision.from_tree(s) for s in read_sentences(sample / "sources" / "en.conllu")]
    own, wanted, random = observed_order(corpus), {"det": 0.3, "obj": 0.9}, np.random.default_rng(0)
    moved = [permuted(e, reordering(e.sentence, own, wanted, random)) for e in corpus]

    def arcs(sentence):
        return sorted(
            zip(
                sentence.forms,
                (["", *sentence.forms][h] for h in sentence.heads),
                sentence.labels,
                strict=True,
            )
        )

    assert [arcs(e.sentence) for e in moved] == [arcs(e.sentence) for e in corpus]
    assert all(e.heads.argmax(1).tolist() == e.sentence.heads for e in moved)
    assert observed_order(moved) == pytest.approx(own | wanted, abs=0.08)
