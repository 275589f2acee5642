"""The benchmarks' one cache. A result lies under a hash of its code, settings and inputs."""

import json
import re
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from filelock import FileLock

from scripts.benchmarks.results.code import ROOT, benchmark_key, product_key
from scripts.benchmarks.results.inputs import described, environment
from xparse.support.atomic import open_output, remove
from xparse.support.cache import digest

Scores = dict[str, Any]
_VALUE, _FILES = "result.json", "files"


class Cache:
    """`borrowed_stages` may be of any code, so what is measured with it has keys of its own."""

    def __init__(
        self,
        folder: Path,
        borrowed_stages: Path | None = None,
        minutes: float = float("inf"),
        retime: bool = False,
        code: Path = ROOT,
    ) -> None:
        self.folder, self.deadline = folder.resolve(), time.monotonic() + 60 * minutes
        self.retime = retime
        self._code, self._product = code, product_key(code)
        self._modules: dict[str, str] = {}
        self._product_in_use = digest([self._product, environment()])
        self.stages = self.folder / "stages" / self._product_in_use
        if borrowed_stages:
            self.stages = borrowed_stages.resolve()
            self._product_in_use = digest([self._product_in_use, self.stages])

    def watch(self, module: str) -> str:
        """The module's hash, which from now on must not change."""
        if module not in self._modules:
            self._modules[module] = benchmark_key(self._code, module)
        return self._modules[module]

    def results(self, module: str, *given: object) -> "Results":
        """Those that this module of the benchmarks measures with xparse."""
        return self.peer_results(module, self._product_in_use, *given)

    def peer_results(self, module: str, *given: object) -> "Results":
        """Those in which xparse plays no part."""
        return Results(self, self.watch(module)).given(*given)

    def require_same_code(self, or_remove: Path | None = None) -> None:
        """Children and late imports read the code anew, so an edit would mix two versions."""
        if product_key(self._code) != self._product or any(
            benchmark_key(self._code, module) != key for module, key in self._modules.items()
        ):
            if or_remove:
                remove(or_remove)
            sys.exit("The code has changed since the benchmark started; run it again.")


class Result(NamedTuple):
    value: Any
    folder: Path


@dataclass(frozen=True)
class Results:
    """The results of one code, settings and inputs, which their names tell apart."""

    cache: Cache
    key: str

    def given(self, *parts: object) -> "Results":
        """With further settings, and input files or folders as `Path`."""
        return replace(self, key=digest([self.key, described(parts)]))

    def _entry(self, name: str) -> Path:
        readable = re.sub(r"[^A-Za-z0-9]+", "-", name)[:60].strip("-")
        return self.cache.folder / "results" / f"{readable}-{digest([self.key, name])}"

    def find(self, name: str) -> Result | None:
        entry = self._entry(name)
        if not (entry / _VALUE).exists():
            return None
        return Result(json.loads((entry / _VALUE).read_text(encoding="utf-8")), entry / _FILES)

    def run(self, name: str, measure: Callable[[Path], Any], again: bool = False) -> Result:
        """`measure` gets a folder, with what a stopped attempt left there, and returns JSON data.

        Another process that wants the same result waits for it.
        """
        if not again and (found := self.find(name)):
            return found
        entry = self._entry(name)
        entry.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(f"{entry}.lock"):
            if again or not self.find(name):
                self._measure(name, measure, entry)
            found = self.find(name)
        assert found
        return found

    def _measure(self, name: str, measure: Callable[[Path], Any], entry: Path) -> None:
        if time.monotonic() > self.cache.deadline:
            sys.exit("Out of time; run again to go on.")
        self.cache.require_same_code()
        print("Measuring", name, file=sys.stderr, flush=True)
        (entry / _FILES).mkdir(parents=True, exist_ok=True)
        try:
            value = measure(entry / _FILES)
        finally:
            self.cache.require_same_code(or_remove=entry)
        with open_output(entry / _VALUE) as stream:
            json.dump(value, stream)

    def value(self, name: str, measure: Callable[[], Any], again: bool = False) -> Any:
        """For a measurement that leaves no files."""
        return self.run(name, lambda _: measure(), again).value

    def timing(self, name: str, measure: Callable[[], Any]) -> Any:
        """A value that also depends on the machine's load, so `--retime` measures it again."""
        return self.value(name, measure, self.cache.retime)

    def folder(self, name: str, build: Callable[[Path], object]) -> Path:
        """For files that come with no figure."""

        def measure(folder: Path) -> None:
            build(folder)

        return self.run(name, measure).folder
