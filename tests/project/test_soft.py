from itertools import product

import numpy as np
import pytest
from helpers.builders import tree

from xparse.corpus.aligned import AlignedSentence, AlignedSource
from xparse.corpus.supervision import Supervision
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.project.soft import project_soft, source_from_scores
from xparse.project.sources import LinkedSource, aligned_sentences, join_analyses
from xparse.project.votes import collect_votes

DOG = tree("the/DET/2/det dog/NOUN/3/nsubj:pass barks/VERB/0/root")


def source(sentence, links, words):
    matrix = np.zeros((len(sentence), words), np.float32)
    matrix[tuple(zip(*links, strict=True))] = 1
    return AlignedSource("source", Supervision.from_tree(sentence), matrix)


def test_votes_are_the_sum_of_the_papers_products():
    random = np.random.default_rng(0)
    sources = [
        AlignedSource(
            "s", source_from_scores(DOG, random.normal(size=(3, 4))), random.random((3, 4)), weight
        )
        for weight in (1.0, 0.5)
    ]
    expected = np.zeros((4, 5))
    for each, d, h, to_d, to_h in product(sources, range(3), range(4), range(4), range(5)):
        head_link = each.links[h - 1, to_h - 1] if h and to_h else h == to_h
        if to_h != to_d + 1:
            expected[to_d, to_h] += (
                each.weight * each.analysis.heads[d, h] * head_link * each.links[d, to_d]
            )
    votes = collect_votes(AlignedSentence(tree("a b c d"), tuple(sources)))
    np.testing.assert_allclose(votes.arcs, expected, rtol=1e-5)


def test_a_score_matrix_counts_the_same_on_any_scale():
    scores = np.random.default_rng(0).normal(size=(3, 4))
    np.testing.assert_allclose(
        source_from_scores(DOG, scores).heads,
        source_from_scores(DOG, 50 * scores + 7).heads,
        atol=1e-6,
    )


def test_a_word_with_no_evidence_stays_unattached():
    projected = project_soft(
        AlignedSentence(tree("ladra ya el perro"), (source(DOG, [(0, 2), (1, 3), (2, 0)], 4),))
    )
    assert projected.sentence == tree("ladra/VERB/0/root ya el/DET/4/det perro/NOUN/1/nsubj")
    assert projected.weights.tolist() == [1, 0, 1, 1]


def test_sources_that_disagree_share_the_probability():
    straight, swapped = (
        source(DOG, links, 3) for links in ([(0, 0), (1, 1), (2, 2)], [(0, 0), (1, 2), (2, 1)])
    )
    projected = project_soft(AlignedSentence(tree("a b c"), (straight, straight, swapped)))
    assert projected.sentence.heads == [2, 3, 0]
    assert projected.heads[0].tolist() == pytest.approx([0, 0, 2 / 3, 1 / 3])


def test_each_sentence_of_a_verse_gets_a_tree_of_its_own():
    verse = Tokenizer().passage("Ana canta. Bo baila.", "v1")
    one_sentence = tree(
        "Ana/PROPN/2/nsubj sings/VERB/0/root Bo/PROPN/4/nsubj dances/VERB/2/parataxis"
    )
    links = source(one_sentence, [(0, 0), (1, 1), (2, 3), (3, 4)], 6).links
    linked = LinkedSource(
        "en",
        [join_analyses([Supervision.from_tree(one_sentence)])],
        [links],
        np.ones(1),
        np.ones(1, bool),
    )
    trees = [project_soft(example).sentence for example in aligned_sentences([verse], [linked])]
    assert [(t.sent_id, t.heads, t.labels[1]) for t in trees] == [
        ("v1-s1", [2, 0, None], "root"),
        ("v1-s2", [2, 0, None], "root"),
    ]
