"""Running commands for benchmarks, with the time and memory that each took."""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from scripts.benchmarks.runs import meter

# With -P, a package in the working directory cannot stand in for the measured one.
XPARSE = [sys.executable, "-P", "-m", "xparse"]


def measured(command: Sequence[object], **options: Any) -> dict[str, float]:
    words = list(map(str, command))
    with TemporaryDirectory() as folder:
        report = Path(folder, "cost.json")
        done = subprocess.run(
            [sys.executable, "-I", "-S", meter.__file__, report, *words], **options
        )
        if done.returncode:
            sys.exit(f"failed with status {done.returncode}: {' '.join(words)}")
        return json.loads(report.read_text())


def with_empty_cache(command: Sequence[object], **options: Any) -> dict[str, float]:
    """As `measured`, for work that a second run would find in xparse's stage cache."""
    with TemporaryDirectory() as stages:
        variables = {**options.pop("env", os.environ), "XPARSE_CACHE": stages}
        return measured(command, env=variables, **options)


def linked_copy(stages: Path, copy: Path) -> Path:
    """A stage cache's finished entries, for a timed run that must leave nothing there."""
    unfinished = shutil.ignore_patterns(".*", "*.lock", "*.pieces")
    return shutil.copytree(stages, copy, ignore=unfinished, copy_function=os.link)


def measured_training(
    overrides: Sequence[str], folder: Path, keep_model: bool = False
) -> dict[str, Any]:
    """The metrics and cost of `xparse train`, which resumes what the folder holds."""
    cost = measured([*XPARSE, "train", *overrides, f"output_dir={folder}"])
    for name in ("checkpoints",) if keep_model else ("checkpoints", "model"):
        shutil.rmtree(folder / name, ignore_errors=True)
    return json.loads((folder / "metrics.json").read_text()) | cost
