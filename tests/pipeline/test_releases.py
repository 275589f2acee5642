"""Run folders that the releases' own code writes."""

import io
import json
import os
import re
import subprocess
import sys
import tarfile
from dataclasses import asdict
from pathlib import Path

import hydra
import pytest
import torch
import yaml
from helpers.quick import run_arguments, weights, write_small_data
from helpers.tiny_encoders import write_encoder
from safetensors.torch import load

from xparse import Parser
from xparse.cli.schema import CONFIG_DIR, register_schema, to_settings
from xparse.migrations.runs import migrated
from xparse.pipeline.run_folder import changes, flattened
from xparse.pipeline.settings import checked

PROGRAM = """
import json, sys
from xparse.cli.main import run
from xparse.training.checkpoints import SaveAfterCheck

save = SaveAfterCheck.on_train_epoch_end
def save_and_stop(self, *arguments):
    save(self, *arguments)
    if "begun" in str(self.path.parents[1].name) and self.path.stem == "parser":
        raise OSError("stopped")
SaveAfterCheck.on_train_epoch_end = save_and_stop
print(json.dumps([run(arguments) for arguments in json.loads(sys.argv[1])]))
run(["train", "experiment=xlmr_gpu", "--cfg", "job"])
"""


def unpacked(commit, tmp_path):
    try:
        archive = subprocess.check_output(
            ["git", "archive", commit, "xparse", "configs"], cwd=Path(__file__).parents[2]
        )
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("the checkout lacks the release's commit")
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        for member in filter(tarfile.TarInfo.isfile, files):
            (path := tmp_path / "release" / member.name).parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(files.extractfile(member).read())
    return tmp_path / "release"


@pytest.mark.parametrize("commit", ["21754d5", "132a0fb"])
def test_its_runs_resume_or_count_as_finished(cli, commit, sample, tmp_path):
    release = unpacked(commit, tmp_path)
    data = write_small_data(sample, tmp_path / "data")
    # Given links spare the release's aligner its compilation.
    (links := tmp_path / "links").write_text("0-0 1-1 2-2\n" * 30)
    data += [f"data.alignments=[{links},{links}]", f"cache_dir={tmp_path / 'cache'}"]
    encoder = "encoder=transformer", f"encoder.name={write_encoder('xlmr', tmp_path / 'encoder')}"
    tuned = *encoder, "encoder.tune=1"
    runs = {"begun": (), "begun-frozen": encoder, "begun-tuned": tuned, "finished": encoder}
    commands = [
        run_arguments(sample, tmp_path / name, *data, "optim.batch_words=100", *more)
        for name, more in runs.items()
    ]
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM, json.dumps(commands)],
        cwd=release,
        env=os.environ | {"PYTHONPATH": str(release)},
        capture_output=True,
        text=True,
    )
    statuses, _, recipe = done.stdout[done.stdout.index("[") :].partition("\n")
    assert json.loads(statuses) == [2, 2, 2, 0], done.stderr

    for arguments, name in zip(commands, list(runs)[:-1], strict=False):
        resumed = cli(*arguments)
        assert resumed.status == 0, resumed.err
        assert re.search(r"parser: training on \d+ sentences, from step 2 of 4", resumed.err)
        assert len(Parser.load(tmp_path / name / "model").parse("Hola.")) == 1
    if commit == "132a0fb":  # which trained as today's code does, but for rounding
        ours, theirs = (load(weights(tmp_path / name)) for name in ("begun-frozen", "finished"))
        torch.testing.assert_close(ours, theirs, rtol=0, atol=1e-5)
    before = weights(tmp_path / "finished")
    assert "already finished" in cli(*commands[-1]).err
    assert weights(tmp_path / "finished") == before

    # The GPU recipe has changed since, but not for a run that began under it.
    stored = flattened(yaml.safe_load(recipe))
    stored = {k: v for k, v in stored.items() if k.startswith(("encoder", "model", "optim", "tr"))}
    register_schema()
    with hydra.initialize_config_dir(str(CONFIG_DIR), version_base="1.3"):
        config = hydra.compose("train", ["experiment=xlmr_gpu", "data.target=x", "output_dir=x"])
    now = checked(to_settings(config))
    given = flattened(asdict(now))
    assert changes(stored, given)
    assert changes(stored, given | migrated(1, stored, given, {}).restored) == []
