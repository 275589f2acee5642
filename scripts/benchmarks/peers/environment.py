"""Running the peers in their own environment, and keeping what they make."""

import json
import shutil
import subprocess
import sys
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from scripts.benchmarks.peers import tasks
from scripts.benchmarks.results.cache import Cache, Result

_PACKAGES = ["supar==1.1.4", "ufal.udpipe", "ufal.chu_liu_edmonds", "eflomal"]


def install(folder: Path) -> None:
    """Unless the folder is an environment already."""
    if not (python := folder / "bin" / "python").exists():
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        for packages in (["torch==2.13.0"], _PACKAGES):
            subprocess.run([python, "-m", "pip", "install", "-q", *packages], check=True)


def run_peer(python: str, task: str, *arguments: object, **options: Any) -> Any:
    """What a function of `tasks` returns. Its other output is shown only if it fails."""
    if not shutil.which(python):
        sys.exit(f"{python}: no such program; --peers names the Python of the peers' environment")
    command = [python, tasks.__file__, task, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", **options)
    if done.returncode:
        sys.exit(f"{done.stderr}{python}: {task} failed with status {done.returncode}")
    return json.loads(done.stdout.splitlines()[-1])


@dataclass(frozen=True)
class Output:
    """An argument that names a file for the task to write."""

    name: str


class Peers:
    def __init__(self, python: str, cache: Cache) -> None:
        self.python, self._cache = python, cache

    @cached_property
    def versions(self) -> dict[str, str]:
        return run_peer(self.python, "versions")

    def kept(self, task: str, *arguments: object, also: object = None, **options: Any) -> Result:
        """Run once for these arguments and `also`, whichever code wrote the input files."""

        def measure(folder: Path) -> Any:
            placed = (folder / a.name if isinstance(a, Output) else a for a in arguments)
            return run_peer(self.python, task, *placed, **options)

        results = self._cache.peer_results(tasks.__name__, self.versions, arguments, also)
        return results.run(task, measure)
