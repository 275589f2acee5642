"""Runs from one file with several languages, and the keys of their inputs."""

import csv
import json

import pytest
from helpers.quick import OVERRIDES

from xparse import Parser
from xparse.corpus.reader import read_sentences
from xparse.pipeline.run_data import RunData
from xparse.pipeline.settings import AlignSettings, DataSettings, RunSettings


@pytest.fixture
def sheet(sample, tmp_path):
    sides = [
        sample / "target.conllu",
        *(sample / f"sources/{code}.conllu" for code in ("en", "de")),
    ]
    columns = [[sentence.surface_text() for sentence in read_sentences(side)] for side in sides]
    with (tmp_path / "all.csv").open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream).writerows([("Toba Batak", "en", "de"), *zip(*columns, strict=True)])
    return tmp_path / "all.csv"


def test_one_file_gives_the_target_and_the_sources(cli, sheet, sample, tmp_path):
    data = [f"data.target={sheet}", "data.side=Toba Batak", "data.letters=':=|"]
    data += [f"data.treebanks={sample}/sources/e*.conllu", f"output_dir={tmp_path / 'run'}"]
    outcome = cli("train", *data, *OVERRIDES)
    assert outcome.status == 0 and "no treebank is of the language of de" in outcome.err
    metrics = json.loads((tmp_path / "run/metrics.json").read_text())
    assert list(metrics["projection"]["sources"]) == ["en"] and set(metrics["letters"]) == set(
        "':=|"
    )
    assert "| is a letter" in (tmp_path / "run/report.html").read_text()
    assert Parser.load(tmp_path / "run/model").parse("t'ot' =wa")[0].forms == ["t'ot'", "=wa"]


def test_sides_can_be_chosen_as_sources(sheet):
    def sources(**settings):
        return [text.name for text in RunData(DataSettings(**settings)).sources]

    assert sources(target=sheet, side="en") == ["Toba Batak", "de"]
    assert sources(target=f"{sheet}#en", sources=sheet) == ["Toba Batak", "de"]
    assert sources(target=sheet, side="en", sources=f"{sheet}#de") == ["de"]


def test_the_test_trees_in_the_targets_folder_are_no_source(sample):
    settings = DataSettings(sample / "sources", side="pt", test=sample / "sources/fr.conllu")
    assert [text.name for text in RunData(settings).sources] == ["de", "en"]


def test_keys_follow_every_file_that_is_read(tmp_path):
    def keys():
        data = DataSettings(tmp_path / "xx.txt")
        settings = RunSettings(data=data, align=AlignSettings(morphemes=str(tmp_path / "stems")))
        return RunData(data).key("target"), settings.file_contents()

    (tmp_path / "stems").mkdir()
    for name in ("xx.txt", "vref.txt", "stems/a.txt"):
        (tmp_path / name).write_text("MAT 1:1\n")
    before = keys()
    for name in ("vref.txt", "stems/a.txt"):
        (tmp_path / name).write_text("MAT 1:2\n")
    assert all(old != new for old, new in zip(before, keys(), strict=True))
