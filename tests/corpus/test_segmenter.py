"""What trees teach in context: multiword tokens, sentence breaks and words with spaces."""

import json
import pickle
import random
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from helpers.builders import tokens

from xparse.corpus.reader import read_sentences
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.corpus.tokenize.weights import Choices
from xparse.support.errors import InputError

FORMATS = Path(__file__).parents[1] / "data/formats"
STORED = json.loads((FORMATS / "tokenizer-cuts.json").read_text(encoding="utf-8"))


def taught(*lines, start=None):
    return (start or Tokenizer()).with_trees([tokens(line) for line in lines])


def cut(tokenizer, text):
    return " / ".join(" ".join(each.forms) for each in tokenizer.passage(text).split())


AMBIGUOUS = [
    "Il parle des=de+les chats|.", "Elle parle des=de+les amis|.", "Le toit des=de+les maisons|.",
    "Il voit des chats|.", "Elle voit des amis|.", "Il mange des pommes|.",
]  # fmt: skip


def test_one_token_is_split_by_its_neighbours():
    found = cut(taught(*AMBIGUOUS), "Tu parle des rats. Tu voit des rats.")
    assert found == "Tu parle de les rats . / Tu voit des rats ."


def test_adapting_again_forgets_nothing():
    first = taught(*AMBIGUOUS, "Voici Sen|. Lee|.", "Il en_deus peur|.")
    again = taught("Va au=à+le lit|.", "Il dort|.", start=Tokenizer.from_dict(first.to_dict()))
    text = "Sen. Kim parle des rats. Il en deus vu. Il voit des rats."
    assert cut(again, text) == cut(first, text) != cut(Tokenizer(), text)
    assert cut(again, "au") == "à le"


def test_no_split_without_evidence():
    spanish = taught("Quiere darse=dar+se prisa|.", "Debe irse=ir+se|.", "Va a verse=ver+se|.")
    assert cut(spanish, "clase base pese lavarse") == "clase base pese lavar se"


def test_seventy_spanish_trees_split_no_noun(shared):
    trees = list(read_sentences(shared / "data/ud-more/es_gsd-ud-dev.conllu.gz"))
    split = 0
    for start in range(0, 700, 70):
        spanish = Tokenizer().with_trees(trees[start : start + 70])
        assert cut(spanish, "la clase y la base pese a todo") == "la clase y la base pese a todo"
        split += cut(spanish, "darse") == "dar se"
    assert split >= 5


def test_a_cut_between_letters_is_learned_without_a_range_line():
    wanted = tokens("We can|not go|.")
    assert taught("I can|not|.").passage("We cannot go.") == wanted


def test_words_with_a_space():
    tokenizer = taught("Gwelet en_deus 10_000 den|.")
    found = tokenizer.passage("Aon en deus en ti 25 300 den.")
    assert found.forms == ["Aon", "en deus", "en", "ti", "25 300", "den", "."]
    assert "en deus" not in taught("en deus", "en deus", start=tokenizer).passage("en deus").forms


def test_a_joined_sentence_takes_a_break_away_only_there():
    tokenizer = taught("He yelled Stop|! Nobody did|.", "It rained|.", "Go home|!", "We went|.")
    assert cut(tokenizer, "Stop! Nobody came. Run! We ran.") == (
        "Stop ! Nobody came . / Run ! / We ran ."
    )


def test_split_sentences_add_breaks():
    tokenizer = taught(*[f"She {verb}|:" for verb in ("said", "wrote", "sang", "read", "told")])
    assert cut(tokenizer, "They told them: Nobody came.") == "They told them : / Nobody came ."
    assert cut(Tokenizer(), "They told them: Nobody came.") == "They told them : Nobody came ."


def test_trees_without_marks_split_long_text_but_no_single_line():
    lines = [
        f"{who} {does} today" for who in ("We", "They", "You") for does in ("go", "eat", "sing")
    ]
    tokenizer = taught(*lines * 5)
    assert cut(tokenizer, "We saw You today") == "We saw You today"
    assert cut(tokenizer, " ".join(lines)) == " / ".join(lines)


def test_no_letter_is_lost_and_every_result_is_stored():
    generator = random.Random(0)
    pieces = [
        "a",
        "la",
        "se",
        "B",
        ".",
        ".",
        "!",
        "'",
        "-",
        "3",
        "»",
        "猫",
        "喜欢",
        "ไป",
        " ",
        " ",
        " ",
    ]

    def text(size):
        return "".join(generator.choices(pieces, k=size)).strip() or "a"

    for _ in range(25):
        lines = [
            "|".join(text(3).replace(" ", "") for _ in range(4)) + " 猫|喜欢|猫猫" for _ in range(4)
        ]
        tokenizer = taught(*lines, "darse=dar+se 喜欢喜欢喜欢")
        copies = Tokenizer.from_dict(json.loads(stored := json.dumps(tokenizer.to_dict())))
        for given in (text(40) for _ in range(8)):
            found = tokenizer.passage(given)
            assert found.surface_text().split() == given.split()
            assert all(found.forms) and all(map(len, found.split()))
            assert copies.passage(given) == found
        assert pickle.loads(pickle.dumps(tokenizer)) == copies == tokenizer
        assert json.dumps(tokenizer.to_dict()) == stored  # use leaves no trace


def test_fitted_weights_are_the_most_probable_ones():
    choices = Choices()
    for right in (1, 1, 1, 0):
        choices.add([(0.0, []), (-1.0, ["a"])], right)
    grid = np.linspace(-5, 5, 2001)
    cost = 3 * np.logaddexp(0, 1 - grid) + np.logaddexp(0, grid - 1) + (grid - 0.5) ** 2 / 4
    found = choices.fitted({"a": 2.0}, {"a": 0.5, "other": 3.0})
    assert found == {"a": pytest.approx(grid[cost.argmin()], abs=0.02), "other": 3.0}


@pytest.mark.parametrize("version", ["1", "2", "3"])
def test_each_format_cuts_text_as_it_did_when_it_was_written(version):
    saved = json.loads((FORMATS / f"tokenizer-v{version}.json").read_text(encoding="utf-8"))
    opened = Tokenizer.from_dict(saved)
    for tokenizer in (opened, Tokenizer.from_dict(json.loads(json.dumps(opened.to_dict())))):
        assert {text: cut(tokenizer, text) for text in STORED[version]} == STORED[version]


def test_trees_add_to_a_tokenizer_of_format_2():
    old = Tokenizer.from_dict(json.loads((FORMATS / "tokenizer-v2.json").read_text("utf-8")))
    assert cut(taught("au=à+le isang", start=old), "au du isang kanilang") == (
        "à le de le isang kanila -ng"
    )


@pytest.mark.parametrize("part", ["lexicon", "breaks", "phrases", "multiwords"])
def test_a_damaged_part_is_named_as_damage(part):
    with pytest.raises(InputError, match="damaged"):
        Tokenizer.from_dict(Tokenizer().to_dict() | {part: {"weights": "x"}})


def test_cutting_needs_no_numerical_library():
    code = (
        "import json, sys; from xparse.corpus.tokenize.tokenizer import Tokenizer;"
        "Tokenizer.from_dict(json.load(open(sys.argv[1], encoding='utf-8'))).passage('猫 des. B');"
        "sys.exit(bool({'numpy', 'scipy', 'numba', 'torch'} & set(sys.modules)))"
    )
    subprocess.run([sys.executable, "-c", code, FORMATS / "tokenizer-v3.json"], check=True)
