"""The base parsers that the benchmarks start from."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from scripts.benchmarks.results.cache import Cache, Result
from scripts.benchmarks.results.inputs import encoder_key
from scripts.benchmarks.runs.processes import measured_training


def listed(paths: Sequence[Path]) -> str:
    """As a value on the command line of `xparse train`."""
    return f"[{','.join(map(str, paths))}]"


def base_run(cache: Cache, encoder: str, treebanks: Sequence[Path], *overrides: str) -> Result:
    given = ["regime=base", f"encoder.name={encoder}", f"data.treebanks={listed(treebanks)}"]
    results = cache.results(__name__, encoder_key(encoder), treebanks, overrides)
    return results.run("base", partial(measured_training, [*given, *overrides], keep_model=True))
