import json
import pickle

import numpy as np
import pytest

from xparse import Sentence
from xparse.corpus.dictionaries.dictionary import Dictionary, Lexeme
from xparse.corpus.dictionaries.odds import TagOdds
from xparse.corpus.supervision import Supervision
from xparse.corpus.tables.word_list import Entry, WordList
from xparse.corpus.ud import UPOS

STEMS = [f"{first}{vowel}lan" for first in "bdfgkmprst" for vowel in "aeiou"]
CLOSED = ["prep", "pronoun", "conj", "particle", "adv", "adj", "num", "intj", "name"]


def words_of(*lexemes):
    closed = [Lexeme(f"q{name}", name) for name in CLOSED]
    dictionary = Dictionary.of([*lexemes, *closed], {})
    return WordList({}, dictionary, TagOdds.of(dictionary))


def favoured(words, word):
    (odds,) = words.log_odds([word], UPOS)
    return {tag for tag, value in zip(UPOS, odds, strict=True) if odds.any() and value > -0.1}


def tagged(words, tag):
    sentence, blank = Sentence.from_words(words), [None] * len(words)
    return [Supervision.from_tree(sentence.annotated([tag] * len(words), blank, blank))]


@pytest.fixture
def words():
    return words_of(
        *(Lexeme(f"{stem}er", "vt", (), (f"{stem}ons", f"mu{stem}er")) for stem in STEMS[:3]),
        Lexeme("parler", "vt"),
        Lexeme("rocher", "n"),
        Lexeme("etre", "vi", ("to be",), ("suis",)),
    )


def test_a_class_favours_its_tags_and_their_neighbours(words):
    assert favoured(words, "Rocher") == {"NOUN"}
    assert favoured(words, "balanons") == {"VERB", "AUX"}
    assert favoured(words, "qpronoun") == {"PRON", "DET"}
    assert favoured(words, "suis") == {"AUX"}
    assert favoured(words, "chat") == set()
    assert words.log_odds(["le", "Rocher"], ("PROPN",))[1] == 0


def test_unlisted_forms_are_found_by_the_affixes_of_their_class(words):
    for form in ("parlons", "muparler", "muparlons"):
        assert favoured(words, form) == {"VERB", "AUX"}
    assert favoured(words, "rochons") == favoured(words, "parlez") == set()


def test_affixes_of_bare_stems_are_learned_from_a_text():
    words = words_of(*(Lexeme(stem, "n") for stem in STEMS))
    fitted = words.fitted(tagged([f"{stem}lar" for stem in STEMS[:10]], "NOUN"))
    assert (favoured(words, "tulanlar"), favoured(fitted, "tulanlar")) == (set(), {"NOUN"})


def test_an_unknown_class_gets_the_tags_of_its_words():
    words = words_of(*(Lexeme(stem, "kind 7") for stem in STEMS))
    assert favoured(words, "tulan") == set()
    assert favoured(words.fitted(tagged(STEMS[:20], "ADV")), "tulan") == {"ADV"}


def test_a_class_that_is_missing_is_hardly_argued_against(words):
    nouns = Dictionary([Lexeme("rocher", "n")])
    alone = WordList(odds=TagOdds.of(nouns))
    assert alone.log_odds(["rocher"], ("ADP",)) > words.log_odds(["rocher"], ("ADP",)) / 2


def test_corrected_trees_and_listed_words_have_the_last_word(words):
    assert favoured(words.corrected(tagged(["Suis"], "VERB")), "suis") == set()
    assert favoured(words | WordList({"suis": Entry(("VERB",), ())}), "suis") == set()


def test_the_odds_leave_a_word_that_the_parser_has_often_trained_on(words):
    taught = words.taught([Sentence.from_words(["suis"] * 10 + ["rocher"])])
    assert (favoured(taught, "suis"), favoured(taught, "rocher")) == (set(), {"NOUN"})


def test_a_few_guesses_do_not_overrule_the_name_of_a_class():
    words = words_of(*(Lexeme(stem, "article") for stem in STEMS[:8]))
    assert words.fitted(tagged(STEMS[:8], "ADP")).log_odds(STEMS[:1], ("ADP",)) < -7
    assert favoured(words.corrected(tagged(STEMS[1:8], "ADP")), STEMS[0]) == {"ADP", "DET"}


def test_what_was_learned_survives_the_same_dictionary_but_not_another(words):
    learned, other = words.corrected(tagged(["suis"], "VERB")), words_of(Lexeme("a", "n"))
    assert (learned | words).odds is (learned | WordList()).odds is learned.odds
    assert (learned | other).odds is other.odds


def test_odds_are_the_same_after_saving(words):
    words = words.corrected(tagged(["rocher"], "ADJ")) | WordList({"di": Entry(("AUX",), ())})
    sample = ["rocher", "suis", "parlons", "muparler", "qprep", "balanons", "chat"]
    expected = words.log_odds(sample, UPOS)
    loaded = WordList.from_dict(json.loads(json.dumps(words.to_dict())))
    for copy in (loaded, pickle.loads(pickle.dumps(words))):
        np.testing.assert_array_equal(copy.log_odds(sample, UPOS), expected)
        assert copy.entries == words.entries
