"""Exports from a local copy of the hub's cache, laid out as its client does it."""

import pytest
from helpers.quick import run_arguments
from helpers.serving import MODEL
from huggingface_hub import ModelCard, constants

from xparse import InputError, Parser
from xparse.corpus.reader import read_sentences

REVISIONS = {"main": MODEL, "v1": MODEL.with_name("export-v1")}


@pytest.fixture(autouse=True)
def hub_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(constants, "HF_HUB_CACHE", str(tmp_path))
    repository = tmp_path / "models--owner--parser"
    (repository / "refs").mkdir(parents=True)
    for number, (revision, export) in enumerate(REVISIONS.items()):
        (repository / "refs" / revision).write_text(str(number) * 40)
        (snapshot := repository / "snapshots" / (str(number) * 40)).mkdir(parents=True)
        for file in export.iterdir():
            (snapshot / file.name).symlink_to(file)


@pytest.mark.parametrize(
    ("suffix", "revision"), [("", "main"), ("@v1", "v1"), ("@" + "1" * 40, "v1")]
)
def test_a_name_and_its_revision(suffix, revision):
    loaded, wanted = Parser.load(f"hf:owner/parser{suffix}"), Parser.load(REVISIONS[revision])
    assert (loaded.vocabulary, loaded.card) == (wanted.vocabulary, wanted.card)


@pytest.mark.parametrize("name", ["hf:owner/other", "hf:owner/parser@v9", "hf:parser", "hf:a--b/c"])
def test_what_is_not_there(name):
    with pytest.raises(InputError, match=f"^{name}: is not"):
        Parser.load(name)


def test_commands_take_it(cli, sample):
    outcome = cli("parse", "hf:owner/parser", sample / "test.conllu")
    assert outcome.status == 0 and outcome.out == cli("parse", MODEL, sample / "test.conllu").out


def test_the_hub_reads_the_card(tmp_path):
    Parser.load(MODEL).save(tmp_path / "saved")
    card = ModelCard.load(tmp_path / "saved" / "README.md")
    assert (card.data.library_name, card.data.pipeline_tag) == ("xparse", "token-classification")


def test_training_takes_it_as_the_source_parser(cli, sample, tmp_path):
    words = (tree.forms for tree in read_sentences(sample / "sources" / "en.conllu"))
    (tmp_path / "en.txt").write_text("".join(" ".join(each) + "\n" for each in words), "utf-8")
    settings = f"data.sources={tmp_path / 'en.txt'}", "data.source_parser=hf:owner/parser@v1"
    outcome = cli(*run_arguments(sample, tmp_path / "run", "regime=projection", *settings))
    assert outcome.status == 0, outcome.err
