import io
import json
from pathlib import Path

import pytest
from helpers.builders import tokens
from udtools.udeval import evaluate, load_conllu

from xparse.corpus.files.lines import read_lines
from xparse.corpus.formats.conll import parse_conll
from xparse.corpus.reader import read_sentences
from xparse.corpus.tokenize.tokenizer import Tokenizer

TREES = [
    tokens("T'eh=T'+eh ayns du=de+le thie|."),
    tokens("isang=isa+-ng kanyang=kanya+-ng walang=wala+-ng lang ang|."),
    tokens("an dra|-se hag ar mare|-se ha 'sy well-known|."),
]


@pytest.mark.parametrize(
    "expected",
    [
        "Du=De+le t'eh=t'+eh DU=DE+LE|,",
        "Kanilang=Kanila+-ng lang ang",
        "den|-se ill-known 'sy|.",
    ],
)
def test_text_is_cut_as_the_trees_are(expected):
    wanted = tokens(expected)
    assert Tokenizer().with_trees(TREES).passage(wanted.surface_text()) == wanted


def test_each_sentence_of_a_passage_gets_its_own_ranges():
    parts = Tokenizer().with_trees(TREES).passage("Pain du chef. Du pain.").split()
    assert parts == [tokens("Pain du=de+le chef|."), tokens("Du=De+le pain|.")]
    for part in parts:
        assert list(parse_conll(enumerate(part.to_conllu().split("\n"), 1), "")) == [part]


def test_later_trees_overrule_earlier_ones_and_keep_the_rest():
    tokenizer = Tokenizer().with_trees(TREES).with_trees([tokens("du pain au=à+le")])
    found = tokenizer.passage("du au t'eh kanilang dra-se").forms
    assert found == ["du", "à", "le", "t'", "eh", "kanila", "-ng", "dra", "-se"]
    assert tokenizer.with_trees([tokens("kanyang")]).passage("kanyang").forms == ["kanyang"]


def test_a_tokenizer_of_format_2_opens():
    stored = Path(__file__).parents[1] / "data/formats/tokenizer-v2.json"
    tokenizer = Tokenizer.from_dict(json.loads(stored.read_text(encoding="utf-8")))
    assert tokenizer.passage("du dra-se kanilang").forms == [
        "de",
        "le",
        "dra",
        "-se",
        "kanila",
        "-ng",
    ]
    assert Tokenizer.from_dict(json.loads(json.dumps(tokenizer.to_dict()))) == tokenizer


@pytest.mark.parametrize(("language", "least_gain"), [("gv", 5), ("ta", 8), ("eu", 0)])
def test_real_trees_raise_the_word_score_of_udeval(shared, language, least_gain):
    folder = shared / "data/low-resource" / language
    text = " ".join(s.metadata("text") for s in read_sentences(folder / "dev.conllu"))
    gold = load_conllu(io.StringIO((folder / "dev.conllu").read_text(encoding="utf-8")), "", {})

    def score(tokenizer):
        flat = (
            s.annotated(s.tags, [0] + [1] * (len(s) - 1), ["dep"] * len(s))
            for s in tokenizer.passage(text).split()
        )
        written = io.StringIO("".join(sentence.to_conllu() for sentence in flat))
        return 100 * evaluate(gold, load_conllu(written, "", {}))["Words"].f1

    before = Tokenizer.learn(line.partition("\t")[2] for _, line in read_lines(folder / "text.tsv"))
    after = before.with_trees(list(read_sentences(folder / "pool.conllu")))
    assert score(after) >= score(before) + least_gain
