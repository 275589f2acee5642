"""Every case of the shared folder's `inputs`, through the commands."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from helpers.oracles import is_tree
from helpers.quick import OVERRIDES, XPARSE, weights

from xparse.corpus.reader import read_sentences

FORMATS = Path(__file__).parents[1] / "data" / "formats"
MODEL = FORMATS / "export-v1"
UDVALIDATE = Path(sys.executable).with_name("udvalidate")


@pytest.fixture
def inputs(shared):
    return shared / "inputs"


def supervised(cli, path, folder, *more):
    return cli(
        "train",
        "regime=supervised",
        f"data.target={path}",
        f"output_dir={folder}",
        *OVERRIDES,
        *more,
    )


def assert_valid(path):
    done = subprocess.run(
        [UDVALIDATE, "--lang", "ud", "--level", "2", path], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("name", ["bom-crlf", "extra-blanks", "no-final-blank", "utf16"])
def test_files_as_people_save_them_give_the_clean_result(cli, inputs, tmp_path, name):
    def results(path):
        assert supervised(cli, path, tmp_path / path.stem).status == 0
        commands = (
            ["parse", MODEL, path],
            ["evaluate", path, path],
            ["align", path, path],
            ["project", path, path],
            ["select", path, path],
        )
        outputs = [cli(*command).out for command in commands]
        assert all(outputs)
        return outputs, weights(tmp_path / path.stem)

    assert results(inputs / f"same-{name}.conllu") == results(inputs / "clean.conllu")


def test_odd_fields_survive_parsing(cli, inputs, tmp_path):
    cli("parse", MODEL, inputs / "keep-odd-fields.conllu", "-o", tmp_path / "out.conllu")
    before, after = map(
        read_sentences, (inputs / "keep-odd-fields.conllu", tmp_path / "out.conllu")
    )
    for old, new in zip(before, after, strict=True):
        assert (old.comments, old.range_lines(), old.forms, old.misc) == (
            new.comments,
            new.extra_lines,
            new.forms,
            new.misc,
        )
    assert_valid(tmp_path / "out.conllu")


@pytest.mark.parametrize("name", ["700-words", "no-subwords", "one-huge-word"])
def test_awkward_sentences_parse_with_every_encoder(cli, inputs, tmp_path, name):
    path = inputs / f"parse-{name}.conllu"
    forms = [sentence.forms for sentence in read_sentences(path)]
    for model in ("export-v1", "export-v1-tags", "export-v1-transformer"):
        assert cli("parse", FORMATS / model, path, "-o", tmp_path / "out.conllu").status == 0
        parsed = list(read_sentences(tmp_path / "out.conllu"))
        assert [sentence.forms for sentence in parsed] == forms
        assert all(is_tree(sentence.heads) for sentence in parsed)


@pytest.mark.parametrize("name", ["700-words", "no-subwords", "one-huge-word"])
def test_awkward_sentences_align_with_themselves(cli, inputs, tiny_encoder, name):
    path = inputs / f"parse-{name}.conllu"
    diagonals = [[f"{i}-{i}" for i in range(len(sentence))] for sentence in read_sentences(path)]
    assert [line.split() for line in cli("align", path, path).out.splitlines()] == diagonals
    lines = cli("align", path, path, "--encoder", tiny_encoder).out.splitlines()
    assert len(lines) == len(diagonals)
    assert all(lines)


@pytest.mark.parametrize("loss", ["head", "crf"])
def test_partial_trees_train_with_a_finite_loss(cli, inputs, tmp_path, loss):
    assert (
        supervised(cli, inputs / "train-partial.conllu", tmp_path, f"optim.loss={loss}").status == 0
    )
    rows = [line.split(",") for line in (tmp_path / "metrics.csv").read_text().splitlines()]
    losses = [float(value) for name, _, value in rows if name == "parser/train_loss"]
    assert len(losses) == 2
    assert all(0 < value < 20 for value in losses)


@pytest.mark.parametrize(
    ("name", "cause"),
    [("cycle", "cycle"), ("head-out-of-range", "out of range"), ("nine-columns", "found 9")],
)
def test_broken_treebanks_are_refused_with_file_line_and_cause(cli, inputs, tmp_path, name, cause):
    path, clean = inputs / f"refuse-{name}.conllu", inputs / "clean.conllu"
    as_source = cli(
        "train", f"data.target={clean}", f"data.sources={path}", f"output_dir={tmp_path / 'a'}"
    )
    for outcome in (
        as_source,
        supervised(cli, path, tmp_path / "b"),
        cli("project", clean, path),
        cli("select", clean, path),
    ):
        assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
        assert f"{path}:19: " in outcome.err
        assert cause in outcome.err


def test_empty_files(cli, tmp_path):
    empty = tmp_path / "empty.conllu"
    empty.touch()
    for command in (["parse", MODEL, empty], ["align", empty, empty]):
        outcome = cli(*command)
        assert (outcome.status, outcome.out) == (0, "")
    assert "has no trees" in supervised(cli, empty, tmp_path / "run").err


def test_an_empty_line_does_not_shift_the_links(cli, tmp_path):
    (tmp_path / "a.txt").write_text("Maria\n\nBerlin Paris\n")
    (tmp_path / "b.txt").write_text("Maria\nRoma\nParis Berlin\n")
    assert cli("align", tmp_path / "a.txt", tmp_path / "b.txt").out == "0-0\n\n0-1 1-0\n"


def test_test_labels_and_tags_that_training_never_saw_are_just_wrong(cli, tmp_path):
    (tmp_path / "train.conllu").write_text("1\tGo\t_\tVERB\t_\t_\t0\troot\t_\t_\n")
    (tmp_path / "new.conllu").write_text("1\tOh\t_\tINTJ\t_\t_\t0\tnew\t_\t_\n")
    new = tmp_path / "new.conllu"
    supervised(
        cli, tmp_path / "train.conllu", tmp_path / "run", f"data.dev={new}", f"data.test={new}"
    )
    scores = json.loads((tmp_path / "run" / "metrics.json").read_text())["test"]
    assert (scores["UAS"], scores["LAS"], scores["UPOS"]) == (100, 0, 0)


def test_a_source_with_two_roots_projects_to_one(cli, tmp_path):
    (tmp_path / "a.conllx").write_text(
        "1\tAna\t_\tN\tN\t_\t0\tROOT\t_\t_\n2\tBerlin\t_\tN\tN\t_\t0\tROOT\t_\t_\n"
    )
    (tmp_path / "b.txt").write_text("Ana Berlin\n")
    cli("project", tmp_path / "b.txt", tmp_path / "a.conllx", "-o", tmp_path / "out.conllu")
    assert next(read_sentences(tmp_path / "out.conllu")).heads.count(0) == 1


def test_piped_text_gives_valid_conllu_without_lightning_or_hydra(tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "xparse", "parse", MODEL]
    text = "El niño duerme. ¿Y tú?\n".encode()
    done = subprocess.run(
        command, input=text, capture_output=True, check=True, env=os.environ | {"LC_ALL": "C"}
    )
    (tmp_path / "out.conllu").write_bytes(done.stdout)
    assert_valid(tmp_path / "out.conllu")
    assert [s.metadata("text") for s in read_sentences(tmp_path / "out.conllu")] == [
        "El niño duerme.",
        "¿Y tú?",
    ]
    assert b"torch" in done.stderr
    assert not any(name in done.stderr for name in (b"lightning", b"hydra", b"transformers"))


@pytest.mark.parametrize("interrupt", [False, True])
def test_a_closed_pipe_and_ctrl_c_end_quietly(sample, interrupt):
    command = [*XPARSE, "select", sample / "test.conllu", sample / "sources"]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        # Tests that a shell runs in the background ignore Ctrl+C, and so would their children.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdout.readline()
        if interrupt:
            process.send_signal(signal.SIGINT)
            process.stdout.read()
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == (130 if interrupt else 141)
