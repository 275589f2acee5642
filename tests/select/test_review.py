from dataclasses import replace

import numpy as np
from helpers.builders import tree

from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_file import decode_supervision
from xparse.select.review import choose_for_review, for_review, head_doubts


def projected(text):
    """A capital marks a word whose head is a guess."""
    words = text.split()
    sentence = tree(" ".join(f"{word}/X/{index}/dep" for index, word in enumerate(words)))
    weights = np.array([0.5 if word.isupper() else 1 for word in words], np.float32)
    return replace(Supervision.from_tree(sentence), weights=weights)


def test_frequent_doubts_come_first_and_then_other_ones():
    corpus = [projected(t) for t in ("a b", "a Y", "b X", "c X", "d X", "b Y")]
    assert choose_for_review(corpus, 2) == [2, 1]
    assert choose_for_review(corpus, 9)[-1] == 0


def test_a_frequent_word_is_worth_more_than_a_rare_one_even_if_both_are_sure():
    corpus = [projected(t) for t in ("e f", "a b", "a c", "a d")]
    assert choose_for_review(corpus, 1) == [1]


def test_no_text_is_offered_twice():
    corpus = [projected(t) for t in ("a X", "a X", "b X", "c Y")]
    assert sorted(choose_for_review(corpus, 9)) == [0, 2, 3]
    assert sorted(choose_for_review(corpus, 9, [corpus[2].sentence])) == [0, 3]


def test_a_head_that_is_left_as_it_is_comes_back_certain():
    sentence = tree("a/X/2/dep b/X/0/root c")
    sentence.misc[0] = "Gloss=I|HeadScores=2:0.6,3:0.4|Weight=0.5"
    example = decode_supervision(sentence)
    assert np.allclose(head_doubts(example), [0.7, 0, 1])
    offered = for_review(example)
    assert offered.misc == ["Gloss=I|Check=Head", "_", "Check=Head"]
    returned = decode_supervision(offered)
    assert returned.heads[0].tolist() == [0, 0, 1, 0]
    assert returned.weights.tolist() == [1, 1, 1]
