"""Running commands for benchmarks, with the time and memory that each took."""

import json
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

XPARSE = [sys.executable, "-m", "xparse"]


def measured(command: Sequence[object], **options: Any) -> dict[str, float]:
    start = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), **options)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"failed with status {process.returncode}: {' '.join(map(str, command))}")
    return {
        "seconds": time.perf_counter() - start,
        "cpu_seconds": usage.ru_utime + usage.ru_stime,
        "peak_mb": usage.ru_maxrss / 1024,  # Linux counts in kilobytes
    }


def run_peer(python: str, task: str, *arguments: object) -> None:
    """A task of peers.py, in the peers' environment. Its output is shown only if it fails."""
    if not shutil.which(python):
        sys.exit(f"{python}: no such program; --peers names the Python of the peers' environment")
    command = [python, Path(__file__).with_name("peers.py"), task, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if done.returncode:
        sys.exit(f"{done.stderr}{python}: {task} failed with status {done.returncode}")


def measured_training(
    folder: Path, overrides: Sequence[str], keep_model: bool = False
) -> dict[str, Any]:
    """The metrics and cost of `xparse train`, which runs unless it has already."""
    cost = folder / "cost.json"
    if not cost.exists():
        print(f"== {folder}", file=sys.stderr, flush=True)
        cost.write_text(
            json.dumps(measured([*XPARSE, "train", *overrides, f"output_dir={folder}"]))
        )
        shutil.rmtree(folder / "checkpoints")
        if not keep_model:
            shutil.rmtree(folder / "model")
    return json.loads((folder / "metrics.json").read_text()) | json.loads(cost.read_text())
