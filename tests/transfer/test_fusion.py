import numpy as np
from helpers.builders import tree
from helpers.oracles import is_tree

from xparse.corpus.reader import read_sentences
from xparse.corpus.supervision import Distribution, Supervision, normalize_rows
from xparse.model.parser import SentenceScores
from xparse.transfer.compounds import productive_endings, with_compounds
from xparse.transfer.fusion import fuse_corpus
from xparse.transfer.grammar import Grammar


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
