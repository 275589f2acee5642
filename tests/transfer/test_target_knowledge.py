from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from helpers.builders import tree
from helpers.oracles import is_tree

from xparse.corpus.dictionaries.dictionary import Dictionary, Lexeme
from xparse.corpus.dictionaries.odds import TagOdds
from xparse.corpus.reader import read_sentences
from xparse.corpus.supervision import Distribution, Supervision
from xparse.corpus.tables.word_list import Entry, WordList
from xparse.model.parser import SentenceScores
from xparse.model.word_vectors import feature_vectors
from xparse.parsing.vocabulary import Vocabulary
from xparse.transfer.compounds import has_compounds, without_compounds
from xparse.transfer.encoder_fit import encoder_fit
from xparse.transfer.labelling import TreeRules
from xparse.transfer.listed import with_list
from xparse.transfer.names import Names
from xparse.transfer.refilling import Lexicon, refilled


def trees(*texts):
    return [Supervision.from_tree(tree(text)) for text in texts]


def test_refilled_trees_have_the_targets_words_and_lack_what_it_lacks(sample):
    target = trees(
        "Xale/NOUN/2/nsubj dem/VERB/0/root ci/ADP/4/case kër/NOUN/2/obl ./PUNCT/2/punct",
        "Mu/PRON/2/nsubj lekk/VERB/0/root ceeb/NOUN/2/obj ./PUNCT/2/punct",
    )
    english = list(read_sentences(sample / "sources" / "en.conllu"))
    made = list(refilled(english, Lexicon(target), np.random.default_rng(0)))
    assert len(made) == len(english) and all(is_tree(sentence.heads) for sentence in made)
    words = Counter((t, w.lower()) for s in made for t, w in zip(s.tags, s.forms, strict=True))
    assert {w for t, w in words if t == "VERB"} == {"dem", "lekk"}
    assert {w for t, w in words if t == "ADP"} == {"ci"}
    assert not any(tag == "DET" for tag, _ in words)
    names = {
        w.lower() for s in english for t, w in zip(s.tags, s.forms, strict=True) if t == "PROPN"
    }
    assert {w for t, w in words if t == "PROPN"} == names != set()
    assert all(sentence.forms[0][0].isupper() for sentence in made)


def test_a_name_in_another_script_is_replaced():
    lexicon = Lexicon(trees("Иван/PROPN/2/nsubj спит/VERB/0/root"))
    source = [tree("Ann/PROPN/2/nsubj sleeps/VERB/0/root 。/PUNCT/2/punct")]
    assert next(refilled(source, lexicon, np.random.default_rng(0))).forms == ["Иван", "спит", "."]


def test_a_run_of_capitalized_words_becomes_a_flat_name():
    text = [tree("she saw Awa Diop there"), tree("and the dog ran to the house")]
    guess = tree(
        "she/PRON/2/nsubj saw/VERB/0/root Awa/NOUN/4/nmod Diop/NOUN/2/obj there/ADV/2/advmod"
    )
    tags = [{tag: 0.8, "PROPN": 0.2} for tag in guess.tags]
    opinion = SentenceScores(
        np.log(Supervision.from_tree(guess).heads + 0.01),
        Distribution.from_scores(tags),
        lambda heads: Distribution.from_scores([{"obj": 0.9, "flat": 0.1}] * 5),
    )
    (found,) = TreeRules().labelled(text[:1], [Names(text).applied(text[0], opinion)])
    assert found.sentence.tags == ["PRON", "VERB", "PROPN", "PROPN", "ADV"]
    assert (found.sentence.heads, found.sentence.labels[3]) == ([2, 0, 2, 3, 2], "flat")
    german = [tree("sie sah Haus Hof dort")]
    assert "PROPN" not in Names(german).applied(german[0], opinion).tags.best()


def test_a_listed_word_overrules_its_votes_and_arcs_and_labels_follow():
    voted = Supervision(
        tree("mu/PRON/2/nsubj di/VERB/0/root dem/VERB/2/xcomp"),
        np.array([[0, 0, 0.6, 0.4], [0.55, 0, 0, 0.45], [0.45, 0, 0.55, 0]], np.float32),
        Distribution.from_scores([{"nsubj": 1}, {"root": 1}, {"xcomp": 1}]),
        Distribution.from_scores([{"PRON": 1}, {"VERB": 0.9, "AUX": 0.1}, {"VERB": 1}]),
        np.ones(3, np.float32),
    )
    found = with_list(voted, WordList({"di": Entry(("AUX",), ("aux",))}))
    assert found.sentence == tree("mu/PRON/3/nsubj di/AUX/3/aux dem/VERB/0/root")
    assert found.weights[1] < found.weights[0] == 1


@pytest.mark.parametrize(("as_noun", "tag"), [(0.1, "NOUN"), (0.0, "ADV")])
def test_a_dictionary_outweighs_divided_votes_but_not_unanimous_ones(as_noun, tag):
    voted = replace(
        Supervision.from_tree(tree("dem/VERB/0/root kër/ADV/1/advmod")),
        tags=Distribution.from_scores([{"VERB": 1}, {"ADV": 1 - as_noun, "NOUN": as_noun}]),
    )
    dictionary = Dictionary([Lexeme("kër", "n"), Lexeme("fii", "adv")])
    found = with_list(voted, WordList({}, dictionary, TagOdds.of(dictionary)))
    assert found.sentence.tags == ["VERB", tag]
    assert found.weights[1] < found.weights[0] == 1


def test_nouns_are_no_compounds_where_no_translation_has_any():
    (example,) = trees("okul/NOUN/2/compound kapı/NOUN/4/obj terk/NOUN/4/compound et/VERB/0/root")
    assert without_compounds(example).sentence.labels == ["nmod", "obj", "compound", "root"]
    assert has_compounds([example])
    assert not has_compounds([example, *trees("a/NOUN/2/nmod b/NOUN/0/root") * 200])


@pytest.mark.parametrize(
    ("tagged", "agreement", "unseen", "is_good"),
    [
        ("di/AUX dem/VERB ./PUNCT", 1, 0, True),
        ("di/ADP dem/VERB", 0.5, 0, False),
        ("di/ADP dem/VERB new/NOUN words/NOUN", 0.5, 0.5, True),
    ],
)
def test_the_encoder_is_judged_by_its_tags_and_by_new_words(tagged, agreement, unseen, is_good):
    fit = encoder_fit(trees("di/AUX dem/VERB") * 3, [tree(tagged)], is_own_text=True)
    assert (fit.agreement, fit.unseen, fit.is_good) == (agreement, unseen, is_good)


def test_words_with_the_same_neighbours_get_like_vectors():
    text = [
        "the",
        "cat",
        "will",
        "run",
        ".",
        "the",
        "dog",
        "will",
        "sit",
        ".",
        "the",
        "hen",
        "will",
        "go",
        ".",
    ] * 5
    vocabulary = Vocabulary.build({}, text)
    vectors = feature_vectors(text, vocabulary, 8)
    cat, dog, run = (
        vectors[1 + vocabulary.features.index(f"w {w}")] for w in ("cat", "dog", "run")
    )
    assert np.linalg.norm(cat - dog) < np.linalg.norm(cat - run) / 10
    assert not vectors[0].any()
