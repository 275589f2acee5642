import pytest

from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.igt.sides import parse_translations
from xparse.corpus.reader import read_sentences
from xparse.corpus.tokenize.tokenizer import Tokenizer

NOTES = """teku na mira
dog TOP sleep
Dogs sleep

lomi na
cat
Cats

lomi na suwa
cat TOP eat-3PL
Cats eat
"""


def head_last(sentences):
    for sentence in sentences:
        n = len(sentence)
        yield sentence.annotated(["X"] * n, [n] * (n - 1) + [0], ["dep"] * (n - 1) + ["root"])


@pytest.fixture
def notes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "notes.txt").write_text(NOTES)
    return tmp_path


def test_one_corrected_tree_mends_the_others(cli, notes):
    read = cli("igt", "notes.txt", "-o", "out")
    assert read.status == 0 and "notes.txt:5: the example has 2 words but 1 glosses" in read.err
    assert (notes / "out/links.txt").read_text() == "0-0 1-2\n0-0 1-2\n"
    write_conllu(head_last(read_sentences("out/translation.conllu")), "english.conllu")
    text = ("out/target.conllu", "english.conllu", "--alignment", "out/links.txt")
    assert cli("project", *text, "--method", "quirk", "-o", "trees.conllu").status == 0

    assert cli("review", "trees.conllu", "-n", 1, "-o", "gold.conllu").status == 0
    assert "may hold corrections" in cli("review", "trees.conllu", "-o", "gold.conllu").err
    (offered,) = read_sentences("gold.conllu")
    assert offered.heads == [3, 3, 0] and offered.misc[1] == "Gloss=TOP|Check=Head"
    offered.heads[1], offered.labels[1] = 1, "case"
    write_conllu([offered], "gold.conllu")

    learned = cli("learn", "gold.conllu", *text, "-o", "rules.yaml")
    assert "projection found 2, and now finds 3" in learned.err
    assert cli("project", *text, "--corrections", "rules.yaml", "-o", "trees.conllu").status == 0
    assert [(s.heads[1], s.labels[1]) for s in read_sentences("trees.conllu")] == [(1, "case")] * 2
    again = cli("review", "trees.conllu", "--corrected", "gold.conllu")
    assert "lomi" in again.out and "teku" not in again.out


def test_faults_stop_with_one_message(cli, notes):
    cli("igt", "notes.txt", "-o", "out")
    (notes / "empty.txt").write_text("")
    write_conllu(head_last(read_sentences("out/translation.conllu")), "english.conllu")
    text = ("out/target.conllu", "english.conllu", "--alignment", "out/links.txt")
    for arguments, message in [
        (("igt", "empty.txt", "-o", "other"), "no usable glossed example"),
        (("igt", "notes.txt", "-o", "empty.txt"), "name a folder"),
        (("igt", "out/target.conllu", "-o", "out"), "would destroy it"),
        (("igt", "notes.txt", "-o", "other", "--language", "x"), "no example has the language"),
        (("review", "out/target.conllu"), "has no trees"),
        (("learn", "out/target.conllu", *text), "has no trees"),
        (("learn", "english.conllu", *text), "none of its sentences"),
    ]:
        outcome = cli(*arguments)
        assert outcome.status == 2 and message in outcome.err
    assert not (notes / "other").exists()


def test_a_translation_of_two_sentences_gets_one_tree():
    passages = [Tokenizer().passage(text) for text in ("Go home. He left.", "Yes")]
    double, single = parse_translations(passages, head_last)
    assert (double.heads, double.labels[5]) == ([3, 3, 0, 6, 6, 3], "parataxis")
    assert single.heads == [0]
