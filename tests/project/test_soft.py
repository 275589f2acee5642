from itertools import product

import numpy as np
import pytest
from builders import tree
from oracles import is_tree

from xparse.corpus.aligned import AlignedSentence, AlignedSource
from xparse.corpus.reader import read_sentences
from xparse.corpus.supervision import Distribution, Supervision, normalize_rows
from xparse.corpus.tokenizer import Tokenizer
from xparse.model.parser import SentenceScores
from xparse.project.compounds import productive_endings, with_compounds
from xparse.project.fusion import fuse_corpus
from xparse.project.grammar import Grammar
from xparse.project.soft import project_soft, source_from_scores
from xparse.project.sources import LinkedSource, aligned_sentences, join_analyses
from xparse.project.votes import collect_votes
from xparse.project.word_order import observed_order, permuted, reordering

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


def test_fusion_fills_gaps_from_the_parser_and_lets_votes_overrule_it():
    votes = Supervision.from_tree(tree("a/DET/2/det b/NOUN/_ c/VERB/0/root"))
    arcs = normalize_rows(np.array([[0.1, 0, 3, 6], [0.1, 1, 0, 9], [9, 1, 1, 0]]) + 1e-9)
    opinion = SentenceScores(
        np.log(arcs), votes.tags, lambda _: Distribution.from_values(["det", "nsubj", "root"])
    )
    for exponent, first_head in ((0, 3), (1.5, 2)):
        fused = next(fuse_corpus([votes], lambda: [opinion], None, exponent)).sentence
        assert is_tree(fused.heads)
        assert (fused.heads, fused.labels) == ([first_head, 3, 0], ["det", "nsubj", "root"])


def test_tags_follow_a_words_spelling_and_its_type(sample):
    grammar = Grammar.learn([list(read_sentences(sample / "sources" / "en.conllu"))])
    sentences = [tree("casa ."), tree("casa ."), tree("casa .")]
    sure, doubtful = (
        [{"NOUN": 1}, {"PUNCT": 1}],
        [{"NOUN": 0.4, "VERB": 0.6}, {"NOUN": 0.9, "PUNCT": 0.1}],
    )
    tags = grammar.refine_tags(sentences, map(Distribution.from_scores, (sure, sure, doubtful)))
    assert tags[2].best() == ["NOUN", "PUNCT"]
    assert Grammar.learn([[tree("dog/NN/0/ROOT")]]) is None


def test_only_a_bare_noun_becomes_a_compound():
    endings = productive_endings([tree("talo talon kylä kylän koulu koulun")])
    assert endings == ("n",)
    sentence = tree(
        "kylän/NOUN/3/nmod koulu/NOUN/3/nmod talo/NOUN/0/root x/X/3/compound y/ADJ/3/amod"
    )
    labels = with_compounds(Supervision.from_tree(sentence), endings).sentence.labels
    assert labels == ["nmod", "compound", "root", "compound", "amod"]
