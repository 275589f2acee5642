import json
import os
import runpy
import subprocess
import sys
from pathlib import Path

import pytest
import torch
from quick import XPARSE, run_arguments

from xparse import Parser

HERE = Path(__file__).parent
LOOPBACK = {
    "GLOO_SOCKET_IFNAME": "lo0" if sys.platform == "darwin" else "lo",
    "MASTER_ADDR": "127.0.0.1",
}


def run(command, **environment):
    done = subprocess.run(
        command,
        env=os.environ | LOOPBACK | environment,
        capture_output=True,
        text=True,
        timeout=400,
    )
    assert done.returncode == 0, done.stderr
    return done


def test_two_processes_have_the_gradients_and_metrics_of_one(tmp_path):
    script = HERE.parent / "training" / "ddp_gradients.py"
    run([sys.executable, script, tmp_path / "two.pt"], PYTHONPATH=str(HERE.parent))
    alone = runpy.run_path(str(script))["record"](1)
    assert len(alone[0]) == 4
    torch.testing.assert_close(torch.load(tmp_path / "two.pt"), alone, atol=1e-4, rtol=1e-3)


def test_ddp_prepares_data_once_and_exports_once(sample, tmp_path):
    arguments = run_arguments(
        sample,
        tmp_path / "run",
        "trainer=ddp",
        "trainer.accelerator=cpu",
        f"cache_dir={tmp_path / 'cache'}",
    )
    done = run([*XPARSE, *arguments])
    assert [done.stderr.count(line) for line in ("Aligning", "Projected ", "The parser is in")] == [
        4,
        1,
        1,
    ]
    assert done.stdout.count("held-out:") == 1
    assert len(Parser.load(tmp_path / "run" / "model").parse("Hola.")) == 1


def objectives(folder):
    return {
        file.parent.name: json.loads(file.read_text())["objective"]
        for file in folder.glob("*/metrics.json")
    }


def test_a_grid_has_a_folder_and_an_offline_wandb_run_for_each_job(sample, tmp_path):
    pytest.importorskip("wandb")
    sweep = tmp_path / "sweep"
    arguments = run_arguments(
        sample, sweep, "-m", "seed=1,2", "regime=projection", "logger=wandb", "logger.offline=true"
    )
    folders = {f"WANDB_{name}_DIR": str(tmp_path / "wandb") for name in ("CACHE", "CONFIG", "DATA")}
    done = run(
        [*XPARSE, *arguments], WANDB_MODE="offline", WANDB_ERROR_REPORTING="false", **folders
    )
    logs = sorted(sweep.glob("*/wandb/offline-run-*/run-*.wandb"))
    assert [log.relative_to(sweep).parts[0] for log in logs] == ["0", "1"]
    assert logs[0].name != logs[1].name
    for content in (b"optim.lr", b"parser/dev_LAS", b"projection/attached", b"model.safetensors"):
        assert all(content in log.read_bytes() for log in logs)
    scores = objectives(sweep)
    ranked = [Path(line.split()[0]).name for line in done.stdout.splitlines()[1:]]
    assert ranked == sorted(scores, key=lambda name: -scores[name])


def test_an_optuna_search_runs_its_trials_and_can_be_extended(cli, sample, tmp_path):
    pytest.importorskip("optuna")
    for trials in (2, 3):
        outcome = cli(
            *run_arguments(
                sample,
                tmp_path,
                "regime=projection",
                "search=optuna",
                "+search.space.model.arc=[4,8]",
                f"search.trials={trials}",
            )
        )
        assert outcome.status == 0, outcome.err
    assert outcome.err.count("Trial ") == 1
    assert sorted(objectives(tmp_path)) == ["0", "1", "2"]
    assert "optim.lr" in outcome.out.splitlines()[0]
    assert "model.arc" in outcome.err


def test_submitit_jobs_share_one_cache(sample, tmp_path):
    pytest.importorskip("submitit")
    sweep = tmp_path / "sweep"
    arguments = run_arguments(
        sample,
        sweep,
        "-m",
        "hydra/launcher=submitit_local",
        "seed=1,2",
        "regime=projection",
        f"cache_dir={tmp_path / 'cache'}",
    )
    run([*XPARSE, *arguments])
    assert sorted(objectives(sweep)) == ["0", "1"]
    assert sum(log.read_text().count("Aligning") for log in sweep.glob(".submitit/*/*.err")) == 4
