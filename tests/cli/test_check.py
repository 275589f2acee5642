"""`xparse check`, and the same warnings from `xparse adapt`."""

from pathlib import Path

import pytest
from helpers.builders import tree

from xparse.corpus.formats.conll import write_conllu

MODEL = Path(__file__).parents[1] / "data" / "formats" / "export-v1"
# What is said of each line.
SAID = {
    "typos": [
        (3, "mean DET?"),
        (4, "mean NOUN?"),
        (5, "mean root?"),
        (6, "mean NOUN?"),
        (6, "mean obj?"),
        (11, "mean nsubj?"),
        (13, "mean obj?"),
    ],
    "sud": [
        (1, "follow SUD"),
        *(
            (start + offset, f"SUD; UD has {label}")
            for start in (4, 13, 22)
            for offset, label in ((0, "nsubj"), (2, "obl"), (3, "obj"), (4, "amod"))
        ),
    ],
    "all-heads-zero": [(1, "write _ for a head that is unknown")],
    "two-annotators": [(8, "second version by ana")],
}


def assert_said(lines, path):
    assert len(lines) == len(SAID[path.stem])
    for line, (number, words) in zip(lines, SAID[path.stem], strict=True):
        assert line.startswith(f"{path}:{number}: ") and words in line


@pytest.mark.parametrize("name", SAID)
def test_odd_trees_are_errors(cli, shared, name):
    done = cli("check", path := shared / "inputs" / "trees" / f"{name}.conllu")
    assert done.status == 1
    assert_said(done.out.splitlines(), path)


@pytest.mark.parametrize("name", SAID)
def test_adapt_warns_of_them_first_and_last(cli, shared, tmp_path, name):
    path = shared / "inputs" / "trees" / f"{name}.conllu"
    done = cli("adapt", MODEL, path, "--no-estimate", "-o", tmp_path / "new")
    assert done.status == 0
    assert_said(
        [line for line in done.err.splitlines() if ": warning:" in line][: len(SAID[name])], path
    )
    assert_said(done.err.splitlines()[-len(SAID[name]) :], path)
    assert done.err.count(": warning:") == 2 * len(SAID[name])


def test_good_and_partial_trees_pass(cli, shared):
    inputs = shared / "inputs"
    for path in [*inputs.glob("same-*"), inputs / "train-partial.conllu", *inputs.glob("trees/k*")]:
        done = cli("check", path)
        assert (done.status, done.out) == (0, ""), path


def test_labels_of_ones_own(cli, tmp_path):
    path = tmp_path / "own.conllu"
    write_conllu([tree("bam/IDEO/2/sound went/VERB/0/root").with_identity("1")], path)
    assert cli("check", path).status == 1
    assert cli("check", path, "--allow", "IDEO,sound").status == 0
    assert cli("check", path, "--allow", "IDEO", "--ignore", "unknown-relation").status == 0
    assert cli("check", path, "--ignore", "unknwon").status == 2
    assert "IDEO" in cli("adapt", MODEL, path, "-o", tmp_path / "first").err
    assert "IDEO" not in cli("adapt", tmp_path / "first", path, "-o", tmp_path / "second").err


def test_adapt_cuts_a_long_list_and_says_nothing_of_the_file(cli, tmp_path):
    write_conllu([tree(f"w{n}/NUON/0/root") for n in range(23)], path := tmp_path / "a.conllu")
    said = cli("adapt", MODEL, path, "--no-estimate", "-o", tmp_path / "new").err
    assert said.count("NUON") == 2 * 20 and "sent_id" not in said
    assert said.endswith("There are 3 more, which xparse check lists.\n")


def test_an_unreadable_sentence_hides_no_other(cli, tmp_path):
    trees = ["a/X/2/dep b/X/1/dep", "c/X/9/dep", "d/NOUN/2/aux e/VERB/0/root"]
    write_conllu((tree(x).with_identity(x[0]) for x in trees), tmp_path / "trees.conllu")
    done = cli("check", tmp_path)
    assert done.status == 1
    assert [line.split(":")[1] for line in done.out.splitlines()] == ["3", "8", "12"]


def test_warnings_do_not_fail_and_are_said_once(cli, tmp_path):
    write_conllu([tree(f"{w}/NOUN/0/root", w) for w in "abc"], path := tmp_path / "a.conllu")
    done = cli("check", path)
    assert done.status == 0 and done.out.count("\n") == 1 and "2 more such" in done.out


@pytest.mark.parametrize(("name", "text"), [("a.conllu", ""), ("a.txt", "It rains today.\n")])
def test_a_file_without_trees_does_not_pass(cli, tmp_path, name, text):
    (tmp_path / name).write_text(text)
    assert cli("check", tmp_path / name).status == 2
    assert cli("check", tmp_path / name, "-o", tmp_path / name).status == 2
    assert (tmp_path / name).read_text() == text
