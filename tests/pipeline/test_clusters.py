import json
import os
import runpy
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest.mock import Mock, call

import pytest
import torch
from helpers import PROGRAMS
from helpers.quick import XPARSE, run_arguments, write_small_data
from helpers.tiny_encoders import write_encoder

from xparse import Parser
from xparse.pipeline.results.loggers import WandbLogger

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
    script = PROGRAMS / "ddp_gradients.py"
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


def test_a_sweep_in_a_lone_slurm_task_trains_each_job_on_two_ranks(sample, tmp_path):
    data = write_small_data(sample, tmp_path / "data")
    data += "encoder=transformer", f"encoder.name={write_encoder('xlmr', tmp_path / 'encoder')}"
    ddp = "trainer=ddp", "trainer.accelerator=cpu", f"cache_dir={tmp_path / 'cache'}"
    arguments = run_arguments(sample, tmp_path / "sweep", "-m", "optim.lr=0.001,0.002", *data, *ddp)
    done = run([*XPARSE, *arguments], SLURM_NTASKS="1", SLURM_PROCID="0", SLURM_JOB_NAME="job")
    assert done.stderr.count("rank 1 of 2") == 2
    assert sorted(path.name for path in (tmp_path / "sweep").glob("*/")) == ["0", "1"]
    assert sorted(objectives(tmp_path / "sweep")) == ["0", "1"]
    # The ranks agree on every key.
    stored = [len(list(tmp_path.glob(f"cache/{stage}/*/"))) for stage in ("vectors", "fused")]
    assert stored == [6, 1]


def test_two_srun_tasks_share_trials_outlive_a_failure_and_overwrite(sample, tmp_path):
    pytest.importorskip("optuna")
    common = "regime=projection", "trainer=ddp", "trainer.accelerator=cpu"
    commands = [
        run_arguments(sample, tmp_path / "search", *common, "search=optuna", "search.trials=1"),
        run_arguments(sample, tmp_path / "search" / "1", *common, "overwrite=true"),
    ]
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        slurm = {"SLURM_NTASKS": "2", "MASTER_PORT": str(free.getsockname()[1])}

    def task(rank):
        command = [sys.executable, PROGRAMS / "as_srun_task.py", json.dumps(commands)]
        done = run(command, **slurm, SLURM_PROCID=str(rank))
        return [
            json.loads(line) for line in done.stdout.splitlines() if line[0] == "["
        ], done.stderr

    with ThreadPoolExecutor() as pool:
        (first, messages), (second, _) = pool.map(task, (0, 1))
    assert first == second
    assert [event[-1] for event in first] == [2, 2, 0, 2, 0]  # ranks of each training; statuses
    assert "Trial 0 failed: rank 1 failed: the first trial does not fit" in messages
    assert sorted(objectives(tmp_path / "search")) == ["1"]


def test_each_stages_wandb_curves_have_its_steps_as_their_axis():
    wandb_run = Mock()
    logger = WandbLogger(wandb_run)
    for stage in ("transfer", "parser"):
        logger.log_metrics({f"{stage}/train_loss": 1.0}, 30)
        assert call(f"{stage}/*", step_metric=f"{stage}/step") in wandb_run.define_metric.mock_calls
        assert wandb_run.log.call_args.args[0][f"{stage}/step"] == 30


@pytest.mark.parametrize(("switch", "uploads"), [("null", 1), ("false", 0)])
def test_the_upload_has_a_switch(train, sample, tmp_path, monkeypatch, switch, uploads):
    monkeypatch.setitem(sys.modules, "wandb", wandb := Mock())
    data = write_small_data(sample, tmp_path / "data")
    train(*data, "regime=projection", "logger=wandb", f"logger.upload={switch}")
    assert wandb.init.return_value.log_artifact.call_count == uploads
    for added in wandb.Artifact.return_value.add_dir.mock_calls:
        assert added.kwargs == {"skip_cache": True, "policy": "immutable"}


def test_a_sweep_uploads_nothing_and_leaves_no_checkpoints(cli, sample, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "wandb", wandb := Mock())
    data = *write_small_data(sample, tmp_path / "data"), "regime=projection", "logger=wandb"
    cli(*run_arguments(sample, tmp_path / "sweep", "-m", "keep_checkpoints=false,true", *data))
    assert wandb.init.call_count == 2 and not wandb.init.return_value.log_artifact.called
    assert [path.parent.name for path in tmp_path.glob("sweep/*/checkpoints")] == ["1"]


def objectives(folder):
    return {
        file.parent.name: json.loads(file.read_text())["objective"]
        for file in folder.glob("*/metrics.json")
    }


def test_a_grid_has_a_folder_and_an_offline_wandb_run_for_each_job(sample, tmp_path):
    pytest.importorskip("wandb")
    sweep = tmp_path / "sweep"
    logger = "logger=wandb", "logger.offline=true", "logger.upload=true"
    arguments = run_arguments(sample, sweep, "-m", "seed=1,2", "regime=projection", *logger)
    folders = {f"WANDB_{name}_DIR": str(tmp_path / "wandb") for name in ("CACHE", "CONFIG", "DATA")}
    done = run(
        [*XPARSE, *arguments], WANDB_MODE="offline", WANDB_ERROR_REPORTING="false", **folders
    )
    logs = sorted(sweep.glob("*/wandb/offline-run-*/run-*.wandb"))
    assert [log.relative_to(sweep).parts[0] for log in logs] == ["0", "1"]
    assert logs[0].name != logs[1].name
    for content in (
        b"optim.lr",
        b"parser/dev_LAS",
        b"parser/*",
        b"projection/attached",
        b"model.safetensors",
    ):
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
