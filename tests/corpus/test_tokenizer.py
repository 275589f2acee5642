import json
from pathlib import Path

import pytest

from xparse.corpus.reader import read_sentences
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.support.errors import InputError

SAVED = json.loads((Path(__file__).parents[1] / "data/formats/tokenizer-v1.json").read_text())
NOUNS = ["acqua", "aria", "erba", "isola", "onda", "ombra", "uva", "arte"]


def analysis(text, tokenizer=None):
    return " | ".join(
        " ".join(s.forms)
        for s in (tokenizer or Tokenizer().for_languages("en", "fr")).passage(text).split()
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("L’homme qu'il voit aujourd'hui", "L’ homme qu' il voit aujourd'hui"),
        ("Ann's dogs' toy can't", "Ann 's dogs ' toy ca n't"),
        ("a well-known k'iche' ʻōlelo", "a well-known k'iche ' ʻōlelo"),
        ("$1,200.50 (3%) at 10:30, 1990-95", "$ 1,200.50 ( 3 % ) at 10:30 , 1990 - 95"),
        (
            "See https://a.example/b?c=1, x@a.example.",
            "See https://a.example/b?c=1 , x@a.example .",
        ),
        ("می\u200cروم؟ نه.", "می\u200cروم ؟ | نه ."),
        ("वह आया। मैं गई।", "वह आया । | मैं गई ।"),
        ("ის მოვიდა. მე წავედი.", "ის მოვიდა . | მე წავედი ."),
        ("ọ\u0300rọ\u0300 👩\u200d🔬🇸🇳👍🏿!", "ọ\u0300rọ\u0300 👩\u200d🔬 🇸🇳 👍🏿 !"),
        ('He said, "Go." "Why?" she asked.', 'He said , " Go . " | " Why ? " she asked .'),
        ("« Viens ! » Il vint.", "« Viens ! » | Il vint ."),
        ("Er ging. »Halt!« Nein.", "Er ging . | » Halt ! « | Nein ."),
        ("Ven. ¿Por qué? (No sé.) Ya.", "Ven . | ¿ Por qué ? | ( No sé . ) | Ya ."),
        ("Dr. J. Li saw the U.S. Navy.", "Dr. J. Li saw the U.S. Navy ."),
        ("It is I. Wait... in the U.S.", "It is I . | Wait ... in the U.S ."),
        ("The sign says 欢迎光临本店.", "The sign says 欢迎光临本店 ."),
    ],
)
def test_words_and_sentences(text, expected):
    assert analysis(text) == expected
    assert Tokenizer().passage(text).surface_text() == text


def test_abbreviations_are_learned_but_not_final_verbs():
    tokenizer = Tokenizer.learn(["Hr. Roth kam. Sie kam.", "Tee bzw. mehr kam."] * 5)
    assert tokenizer.abbreviations - Tokenizer().abbreviations == {"Hr", "bzw"}


def test_ordinals_are_learned():
    tokenizer = Tokenizer.learn(f"Es war der {day}. Mai." for day in range(1, 9))
    assert analysis("Am 3. Mai.", tokenizer) == "Am 3. Mai ."
    assert analysis("Aged 3. May left.") == "Aged 3 . | May left ."


def test_a_clitic_needs_hosts_that_stand_alone():
    elision = Tokenizer.learn(f"{noun} dell'{noun}" for noun in NOUNS)
    assert analysis("dell'est", elision) == "dell' est"
    ejective = Tokenizer.learn(f"t'{noun}" for noun in NOUNS)
    assert analysis("t'aan", ejective) == "t'aan"
    names = Tokenizer.learn(f"{noun.title()} {noun.title()}'da" for noun in NOUNS)
    assert analysis("Bursa'da", names) == "Bursa'da"
    pronoun = Tokenizer.learn(f"il {noun} {noun}-il" for noun in NOUNS)
    assert analysis("dit-il grand-mère", pronoun) == "dit -il grand-mère"


def test_format_1_opens_and_is_written_back():
    tokenizer = Tokenizer.from_dict(SAVED)
    assert analysis("dell'uva bzw. 3. Dit-il", tokenizer) == "dell' uva bzw. 3. Dit -il"
    assert tokenizer.to_dict().items() >= (SAVED | {"format_version": 3}).items()


@pytest.mark.parametrize(
    "change", [{"format_version": 4}, {"enclitics": "s"}, {"proclitics": [1]}, {"ordinals": None}]
)
def test_a_damaged_or_newer_tokenizer_is_refused(change):
    with pytest.raises(InputError, match=next(iter(change)).partition("_")[0]):
        Tokenizer.from_dict(SAVED | change)


@pytest.mark.parametrize("language", ["fr", "es", "ru", "hi"])
def test_most_sentences_are_split_exactly_as_in_pud(shared, language):
    gold = list(read_sentences(shared / f"data/pud/{language}_pud-ud-test.conllu"))
    tokenizer = Tokenizer.learn(s.metadata("text") for s in gold)
    same = sum(
        tokenizer.passage(s.metadata("text")).forms == [form for form, _ in s.tokens()]
        for s in gold
    )
    assert same > 0.85 * len(gold)
