import random

import pytest

from xparse.corpus.reader import read_sentences
from xparse.corpus.tokenize.letters import Letters
from xparse.corpus.tokenize.tokenizer import Tokenizer


def analysis(text, tokenizer=None):
    return " / ".join(" ".join(s.forms) for s in (tokenizer or Tokenizer()).passage(text).split())


def invented_text(spell, count=400):
    """Sentences of a made-up language, with quotes, colons and exclamations as punctuation."""
    chance = random.Random(1)
    stems = [
        "".join(chance.choices("ptkmnlsw")[0] + chance.choice("aeiou") for _ in range(3))
        for _ in range(300)
    ]
    words = [spell(stem) if index % 4 == 0 else stem for index, stem in enumerate(stems)]
    for _ in range(count):
        a, b, c, d, e = chance.choices(words, [1 / (rank + 3) for rank in range(300)], k=5)
        yield chance.choice(
            [f"{a} {b} {c}, {d} {e}.", f"{a} {b}: “{c} {d} {e}!”", f"{a} {b} {c} {d} {e}?"]
        )


@pytest.mark.parametrize(
    ("spell", "letters"),
    [
        (lambda stem: stem, Letters()),
        (lambda stem: f"{stem}'", Letters("", "'", "'")),
        (lambda stem: f"‘{stem}", Letters("‘", "‘", "")),
        (lambda stem: f"{stem[:2]}:{stem[2:]}:", Letters("", ":", ":")),
        (lambda stem: f"!{stem}", Letters("!", "!", "")),
        (lambda stem: f"||{stem}", Letters("|", "|", "")),
        (lambda stem: f"{stem[:2]}={stem[2:]}", Letters("", "=", "")),
        (lambda stem: f"-{stem}", Letters("-", "-", "")),
    ],
)
def test_letters_are_learned_and_punctuation_is_not(spell, letters):
    tokenizer = Tokenizer.learn(invented_text(spell))
    assert tokenizer.letters == letters
    assert analysis(f"so {spell('newone')} so!", tokenizer) == f"so {spell('newone')} so !"
    assert Tokenizer.from_dict(tokenizer.to_dict()) == tokenizer


def test_a_repeated_line_makes_no_letters_of_its_punctuation():
    lines = ["He said: 'go home' and left!", 'She said "Stop" twice. Why?'] * 50
    assert Tokenizer.learn(lines).letters == Letters()


def test_named_letters_overrule_clitics():
    french = Tokenizer().for_languages("fr")
    assert analysis("t'ot' !nona ge!", french.with_letters("'!")) == "t'ot' !nona ge !"


def test_clitic_rules_need_their_language():
    other = ["Ma s'ak n'a c'oj ka's tu'm ya're."]
    assert analysis(other[0], Tokenizer.learn(other)) == other[0][:-1] + " ."
    assert analysis("the dog's", Tokenizer.learn(["It is the dog."])) == "the dog 's"
    assert analysis("l'eau", Tokenizer.from_words([["Où", "est", "l'", "eau"]])) == "l' eau"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Τι θες; Απ’ το σπίτι· ναι.", "Τι θες ; / Απ’ το σπίτι · ναι ."),
        ("צה\"ל וג'ורג' באו׃ הם", "צה\"ל וג'ורג' באו ׃ / הם"),
        ("ᠮᠣᠩᠭᠣᠯ\u202fᠤᠨ ᠨᠡᠷ\u180eᠡ᠃ ᠪᠢ", "ᠮᠣᠩᠭᠣᠯ\u202fᠤᠨ ᠨᠡᠷ\u180eᠡ ᠃ / ᠪᠢ"),
        ("दु:ख है।डॉ॰ आए| वे", "दु:ख है । / डॉ॰ आए | / वे"),
        ("ma˧˥ ꞊ka, 10\xa0000 ans\u202f!", "ma˧˥ ꞊ka , 10\xa0000 ans !"),
    ],
)
def test_the_marks_of_other_scripts(text, expected):
    assert analysis(text) == expected


@pytest.mark.parametrize("source", ["en", "de", "fr", "ru", "es"])
def test_no_letters_are_found_in_bibles_that_have_none(shared, source):
    lines = (shared / f"data/bible/{source}.tsv").read_text("utf-8").splitlines()
    assert Tokenizer.learn(line.partition("\t")[2] for line in lines).letters.start == ""


def test_kiche_ejectives_are_learned(shared):
    verses = read_sentences(shared / "data/low-resource/quc/text.tsv")
    forms = [form for verse in verses for form in verse.forms]
    assert sum(form in "'’ʼ" for form in forms) < len(forms) / 1000
