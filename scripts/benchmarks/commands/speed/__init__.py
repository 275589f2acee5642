"""xparse against its peers and its first release, on the same input and cores, as ratios.

The peers are installed from PyPI into an environment of their own.
"""

import argparse
import subprocess
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from scripts.benchmarks.arguments import add_encoder
from scripts.benchmarks.arguments import add_peers as add_peers
from scripts.benchmarks.commands.speed import against_peers as peers
from scripts.benchmarks.commands.speed import against_release as release
from scripts.benchmarks.commands.speed.bench import RELEASE as RELEASE
from scripts.benchmarks.commands.speed.bench import UNSEEN_WORDS as UNSEEN_WORDS
from scripts.benchmarks.commands.speed.bench import Bench, Rows
from scripts.benchmarks.commands.speed.bench import compared as compared
from scripts.benchmarks.data.first_trees import first_trees as first_trees
from scripts.benchmarks.data.pud_split import kept_split as kept_split
from scripts.benchmarks.data.root import add_data_root
from scripts.benchmarks.peers.environment import Output as Output
from scripts.benchmarks.peers.environment import Peers as Peers
from scripts.benchmarks.peers.environment import install
from scripts.benchmarks.peers.environment import run_peer as run_peer
from scripts.benchmarks.results.cache import Cache
from scripts.benchmarks.results.cache import Result as Result
from scripts.benchmarks.results.cache import Results as Results
from scripts.benchmarks.results.cache import Scores as Scores
from scripts.benchmarks.results.inputs import encoder_key as encoder_key
from scripts.benchmarks.results.tables import MEANS as MEANS
from scripts.benchmarks.results.tables import MISSING, Tables, table
from scripts.benchmarks.results.tables import las_row as las_row
from scripts.benchmarks.results.tables import mean_row as mean_row
from scripts.benchmarks.runs.parsers import EWT as EWT
from scripts.benchmarks.runs.parsers import english_parser as english_parser
from scripts.benchmarks.runs.parsers import kept_export as kept_export
from scripts.benchmarks.runs.parsers import kept_parser as kept_parser
from scripts.benchmarks.runs.processes import (
    XPARSE,
    measured,
)
from scripts.benchmarks.runs.processes import linked_copy as linked_copy
from scripts.benchmarks.runs.processes import measured_training as measured_training
from scripts.benchmarks.runs.processes import with_empty_cache as with_empty_cache


def alone(bench: Bench) -> Rows:
    """Figures with no peer."""
    rows: Rows = []
    test = bench.split / "test.conllu"
    for name, arguments in (("--help", ["--help"]), ("evaluate", ["evaluate", test, test])):
        costs = [measured([*XPARSE, *arguments], stdout=subprocess.DEVNULL) for _ in range(3)]
        rows.append([f"`xparse {name}`", "", "", f"{min(c['seconds'] for c in costs):.2f} s", ""])
    for words in (100_000, 1_000_000):
        arguments = bench.model("own", "chars"), bench.text(words), "-o", bench.output
        cost = measured([*XPARSE, "parse", *arguments], **bench.options("own", 2))
        figures = f"{cost['seconds']:.1f} s, {cost['peak_mb']:.0f} MB"
        rows.append([f"`xparse parse` from start to exit, {words:,} words", "", "", figures, ""])
    return rows


TABLES = {
    "speed": (
        peers.udpipe, peers.supar, peers.supar_default, peers.supar_transformer, peers.trees,
        peers.alignment, alone,
    ),
    "speed-release": (release.run, release.encoder, release.parsing, release.cache),
}  # fmt: skip


def add_arguments(parser: argparse.ArgumentParser) -> None:
    names = [part.__name__ for parts in TABLES.values() for part in parts]
    add_encoder(parser)
    parser.add_argument(
        "--redo", nargs="*", default=names, choices=names, help="the parts to measure; default: all"
    )
    add_data_root(parser)
    parser.add_argument("--peers", type=Path, help="their environment; default: WORK/peers")


def _rows(part: Callable[[Bench], Rows], bench: Bench, redo: bool) -> Rows:
    name, results = part.__name__, bench.cache.results(__name__, bench.inputs)
    if part.__module__ == peers.__name__:
        python = Path(bench.peers.python)
        if redo:
            install(python.parents[1])
        results = results.given(python.exists() and bench.peers.versions)
    if redo:
        return results.value(name, partial(part, bench), again=True)
    found = results.find(name)
    return found.value if found else [[name, "", MISSING, MISSING, ""]]


def run(chosen: argparse.Namespace, cache: Cache, tables: Tables) -> None:
    cache.folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=cache.folder) as work:  # hard links need one file system
        bench = Bench(chosen, cache, Path(work))
        for marker, parts in TABLES.items():
            rows = [r for p in parts for r in _rows(p, bench, p.__name__ in chosen.redo)]
            tables.publish(marker, table(["Work", "Against", "Theirs", "Ours", "Ratio"], rows))
