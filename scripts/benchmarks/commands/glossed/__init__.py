"""Glossed examples: the documented steps, the gloss aligner, corrections and derived features."""

import argparse
from pathlib import Path

from scripts.benchmarks.commands.glossed.features import derived_features
from scripts.benchmarks.commands.glossed.review_loop import review_loops
from scripts.benchmarks.commands.glossed.steps import documented_steps
from scripts.benchmarks.commands.glossed.treebanks import SPLITS, TREEBANKS
from scripts.benchmarks.commands.glossed.xl_igt import xl_igt
from scripts.benchmarks.data.root import add_data_root
from scripts.benchmarks.results.cache import Cache
from scripts.benchmarks.results.tables import Tables

TRIAL_FLAGS = ("languages", "split", "english", "base")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_data_root(parser)
    parser.add_argument("--only", choices=("xl-igt", "glossed", "steps", "features"))
    parser.add_argument("--split", choices=SPLITS, default="test", help="for steps and features")
    add = parser.add_argument_group("for steps").add_argument
    add("--languages", nargs="+", choices=TREEBANKS, default=list(TREEBANKS))
    add("--english", type=Path, help="an export for the translations; default: train one")
    add("--base", type=Path, help="also adapt this base parser, which must not know the treebanks")


def run(chosen: argparse.Namespace, cache: Cache, tables: Tables) -> None:
    data = chosen.shared / "data"
    if chosen.only in (None, "features"):
        derived_features(data, tables, chosen.split)
    if chosen.only in (None, "steps"):
        given = chosen.languages, chosen.split, chosen.english, chosen.base
        documented_steps(data, cache, tables, *given)
    if chosen.only in (None, "xl-igt"):
        xl_igt(data, cache, tables)
    if chosen.only in (None, "glossed"):
        review_loops(data, cache, tables)
