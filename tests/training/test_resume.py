import errno
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import torch
from helpers.builders import tree
from helpers.quick import XPARSE, run_arguments, settings, weights
from pytorch_lightning.callbacks import LambdaCallback

from xparse import InputError
from xparse.corpus.supervision import Supervision
from xparse.training.checkpoints import AtomicCheckpointIO, read_checkpoint
from xparse.training.fit import train_parser
from xparse.training.runtime import Runtime

FORMATS = Path(__file__).parents[1] / "data" / "formats"
LONGER = (
    "optim.max_steps=60",
    "optim.checks=6",
    "transfer.steps=60",
    "optim.accumulate=2",
    "optim.batch_words=100",
)


@pytest.mark.parametrize(
    ("stage", "stop"), [("transfer", signal.SIGKILL), ("parser", signal.SIGTERM)]
)
def test_a_killed_run_ends_as_an_unbroken_one(cli, sample, tmp_path, stage, stop):
    def arguments(name, *more):
        return run_arguments(
            sample, tmp_path / name, *LONGER, f"cache_dir={tmp_path / f'{name}-cache'}", *more
        )

    with subprocess.Popen(
        [*XPARSE, *arguments("killed")], stderr=subprocess.PIPE, text=True
    ) as run:
        checks = (line for line in run.stderr if line.startswith(f"{stage}: epoch"))
        next(checks), next(checks)
        run.send_signal(stop)
        assert "Traceback" not in run.stderr.read()
    assert run.returncode != 0
    assert not read_checkpoint(tmp_path / "killed" / "checkpoints" / f"{stage}.ckpt")["progress"][
        "finished"
    ]

    refused = cli(*arguments("killed", "optim.lr=0.5"))
    assert refused.status == 2
    assert "optim.lr was 0.004 and is now 0.5" in refused.err

    resumed = cli(*arguments("killed"))
    assert "from step 0 " not in next(
        line for line in resumed.err.splitlines() if "from step" in line
    )
    cli(*arguments("whole"))
    assert weights(tmp_path / "killed") == weights(tmp_path / "whole")


def test_a_finished_run_is_kept_unless_overwriting_is_asked_for(cli, sample, tmp_path):
    def run(*more):
        return cli(*run_arguments(sample, tmp_path, "regime=projection", *more))

    run()
    before = weights(tmp_path)
    assert "already finished" in run().err
    assert run("seed=2").status == 2
    assert weights(tmp_path) == before
    assert run("seed=2", "overwrite=true").status == 0
    assert weights(tmp_path) != before


def test_a_full_disk_leaves_the_previous_checkpoint(tmp_path, monkeypatch):
    path = tmp_path / "parser.ckpt"
    AtomicCheckpointIO().save_checkpoint({"step": 1}, path)

    def fill_disk(_, stream):
        stream.write(b"half a checkpoint")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(torch, "save", fill_disk)
    with pytest.raises(OSError, match="No space"):
        AtomicCheckpointIO().save_checkpoint({"step": 2}, path)
    assert read_checkpoint(path)["step"] == 1
    assert list(tmp_path.iterdir()) == [path]


def test_a_kill_during_a_save_leaves_the_previous_checkpoint(tmp_path):
    path = tmp_path / "parser.ckpt"
    AtomicCheckpointIO().save_checkpoint({"step": 1}, path)
    program = (
        "import os, sys\nfrom xparse.support.atomic import atomic_path\n"
        "with atomic_path(sys.argv[1]) as to:\n    to.write_text('half'); os.kill(os.getpid(), 9)"
    )
    assert subprocess.run([sys.executable, "-c", program, path]).returncode == -signal.SIGKILL
    assert read_checkpoint(path)["step"] == 1


def test_a_checkpoint_that_would_run_code_is_refused(tmp_path):
    torch.save({"xparse_format": 1, "hook": shutil.which}, tmp_path / "parser.ckpt")
    with pytest.raises(InputError, match="not a readable checkpoint"):
        read_checkpoint(tmp_path / "parser.ckpt")


CORPUS = [Supervision.from_tree(tree("dogs/NOUN/2/nsubj bark/VERB/0/root"))] * 2
SMALLEST = {"embedding": 2, "hidden": 2, "layers": 1, "arc": 2, "label": 2}


@pytest.mark.parametrize("version", [1, 2])
def test_a_checkpoint_of_every_format_resumes(tmp_path, version):
    (tmp_path / "checkpoints").mkdir()
    shutil.copy(FORMATS / f"checkpoint-v{version}.ckpt", tmp_path / "checkpoints" / "parser.ckpt")
    steps = []
    note_step = LambdaCallback(
        on_train_batch_start=lambda trainer, *_: steps.append(trainer.global_step)
    )
    train_parser(
        CORPUS, CORPUS, settings(network=SMALLEST), Runtime(folder=tmp_path, callbacks=[note_step])
    )
    assert steps == [2, 3]


def test_a_checkpoint_of_another_vocabulary_does_not_stop_the_run(tmp_path, caplog):
    (tmp_path / "checkpoints").mkdir()
    shutil.copy(FORMATS / "checkpoint-v1.ckpt", tmp_path / "checkpoints" / "parser.ckpt")
    corpus = [*CORPUS, *[Supervision.from_tree(tree("cats/NOUN/0/root"))] * 2]
    chosen = settings(network=SMALLEST)
    resumed = train_parser(corpus, (), chosen, Runtime(folder=tmp_path))
    assert "its stage starts again" in caplog.text
    assert resumed.network.root.equal(train_parser(corpus, (), chosen).network.root)


@pytest.mark.parametrize("version", [1, 2])
def test_a_run_folder_of_every_format_is_ranked(cli, version):
    assert cli("runs", FORMATS / f"run-v{version}").out.split()[-3:] == ["True", "41.5", "-"]
