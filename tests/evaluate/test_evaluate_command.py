import json
import subprocess
import sys
from dataclasses import replace

import pytest
from helpers.builders import tree

from xparse.corpus.formats.conll import write_conllu


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    right = tree("It/PRON/2/nsubj rains/VERB/0/root")
    write_conllu([right] * 10, "gold.conllu")
    write_conllu([tree("It/PRON/0/root rains/VERB/1/dep")] * 10, "wrong.conllu")
    write_conllu([right, tree("It/PRON/2/nsubj snows/VERB/0/root")], "snow.conllu")
    write_conllu([tree("It rains")] * 10, "bare.conllu")
    write_conllu([], "empty.conllu")


def test_comparison(cli):
    arguments = "evaluate", "gold.conllu", "gold.conllu", "--compare", "wrong.conllu"
    scores = json.loads(cli(*arguments, "--json").out)
    assert (scores["LAS"], scores["comparison"]["UAS"]["difference"]) == (100, 100)
    assert scores["comparison"]["UAS"]["p"] < 0.01
    assert scores["comparison"]["UPOS"]["p"] == 1
    assert cli(*arguments).out.split()[:4] == ["UAS", "100.00", "LAS", "100.00"]


def test_lemmas_are_shown_if_the_gold_has_them(cli):
    write_conllu([replace(tree("It rains"), lemmas=["it", "rain"])] * 10, "lemmas.conllu")
    write_conllu([replace(tree("It rains"), lemmas=["it", "rains"])] * 10, "forms.conllu")
    shown = cli("evaluate", "lemmas.conllu", "forms.conllu", "--compare", "lemmas.conllu").out
    rows = [line.split()[:4] for line in shown.splitlines() if line.startswith(("Lem", "UFeats"))]
    assert rows == [["Lemmas", "50.00"], ["Lemmas", "50.00", "100.00", "-50.00"]]
    assert "Lemmas" not in cli("evaluate", "gold.conllu", "forms.conllu").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("gold.conllu snow.conllu", "snow.conllu:5: sentence 2 has 'snows'"),
        ("gold.conllu empty.conllu", "empty.conllu: has no sentences"),
        ("bare.conllu gold.conllu", "bare.conllu: has no heads or tags"),
        ("gold.conllu gold.conllu --max-length 1", "leaves no word"),
        ("gold.conllu gold.conllu --max-length 0", "at least 1"),
        ("- -", "stdin"),
    ],
)
def test_bad_input(cli, arguments, message):
    outcome = cli("evaluate", *arguments.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_starts_without_numpy():
    code = "import sys, xparse.cli.evaluate; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
