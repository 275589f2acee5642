"""No command writes over one of its inputs, by any path or link."""

import shutil
import subprocess
from pathlib import Path

import pytest
from helpers.quick import XPARSE, run_arguments

from xparse.corpus.reader import read_sentences

MODEL = Path(__file__).parents[1] / "data/formats/export-v1"


@pytest.fixture
def here(sample, tmp_path, monkeypatch):
    shutil.copytree(sample, tmp_path / "data")
    shutil.copytree(MODEL, tmp_path / "data/model")
    monkeypatch.chdir(tmp_path / "data")
    return tmp_path / "data"


@pytest.mark.parametrize("way", ["same", "roundabout", "symbolic link", "hard link"])
@pytest.mark.parametrize(
    ("command", "victim"),
    [
        ("parse model test.conllu", "test.conllu"),
        ("parse model test.conllu --format raw", "test.conllu"),
        ("parse model test.conllu", "model/model.json"),
        ("parse model target.conllu --translation sources/en.conllu", "sources/en.conllu"),
        ("align sources/en.conllu target.conllu", "target.conllu"),
        ("project target.conllu sources", "sources/de.conllu"),
        ("project target.conllu sources/*.conllu", "sources/de.conllu"),
        ("select test.conllu sources", "sources/fr.conllu"),
        ("learn test.conllu target.conllu sources", "test.conllu"),
        ("evaluate test.conllu test.conllu", "test.conllu"),
        ("review test.conllu", "test.conllu"),
        ("convert test.conllu", "test.conllu"),
    ],
)
def test_an_input_is_never_the_output(cli, here, command, victim, way):
    before, output = (here / victim).read_bytes(), here.parent / "link"
    if way.endswith("link"):
        (output.symlink_to if way == "symbolic link" else output.hardlink_to)(here / victim)
    else:
        output = victim if way == "same" else here / "sources/.." / victim
    assert cli(*command.split(), "-o", output).status == 2
    assert (here / victim).read_bytes() == before


def test_nor_is_a_file_on_stdin(here):
    with (here / "test.conllu").open() as stream:
        done = subprocess.run([*XPARSE, "convert", "-", "-o", "test.conllu"], stdin=stream)
    assert done.returncode == 2 and len(list(read_sentences("test.conllu"))) == 30


def test_parsing_in_place_needs_a_file_with_nothing_to_lose(cli, here):
    (here / "text.txt").write_text("El perro duerme.\n")
    assert cli("parse", "model", "text.txt", "-o", "text.txt").status == 0
    assert cli("parse", "model", "text.txt", "-o", "text.txt").status == 2
    assert cli("parse", "model", "text.txt", "--keep", "-o", "text.txt").status == 0
    (here / "a.csv").write_text("es,en\nEl perro duerme.,The dog sleeps.\n")
    assert cli("parse", "model", "a.csv", "--side", "es", "-o", "a.csv").status == 2


def test_a_run_keeps_the_corrections_in_its_own_folder(cli, sample, tmp_path):
    (tmp_path / "run").mkdir()
    gold = Path(shutil.copy(sample / "test.conllu", tmp_path / "run/projected.conllu"))
    outcome = cli(*run_arguments(sample, tmp_path / "run", f"data.gold={gold}", "overwrite=true"))
    assert outcome.status == 2 and gold.read_bytes() == (sample / "test.conllu").read_bytes()
