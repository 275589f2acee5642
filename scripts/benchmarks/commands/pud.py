"""Leave-one-out parsing of PUD: each target from the other eleven, with no target gold."""

import argparse
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from scripts.benchmarks.arguments import add_encoder
from scripts.benchmarks.data.low_resource import world_treebanks
from scripts.benchmarks.data.pud_split import TARGETS, kept_split
from scripts.benchmarks.data.root import add_data_root
from scripts.benchmarks.results.cache import Cache, Scores
from scripts.benchmarks.results.inputs import described, encoder_key
from scripts.benchmarks.results.tables import MEANS, Tables, las_row, table
from scripts.benchmarks.runs.base import base_run
from scripts.benchmarks.runs.processes import (
    measured_training,
)
from xparse.corpus.reader import read_sentences
from xparse.evaluate.scores import evaluate

TRIAL_FLAGS = ("targets",)
BASE_STEPS = 500
BASE = "data.base={base}"
REHEARSAL = [
    f"recipes.{name}.{key}"
    for name in ("known", "unknown")
    for key in ("source_trees=rehearsed", "sources=0.3")
]
PARSERS = {
    "both": ("`both`", [BASE]),
    "rehearsal": ("The same, with source trees in the base's tuning", [BASE, *REHEARSAL]),
    # The projection still sets the word order, and selects the source sentences by its tags.
    "no-votes": ("Transfer alone: `both` with `transfer.votes=0`", [BASE, "transfer.votes=0"]),
    "projection": (
        "`projection`, chars, aligned by the base",
        ["regime=projection", BASE, "encoder=chars"],
    ),
    "both-chars": ("`both`, chars", []),
    "projection-chars": ("`projection`, chars", ["regime=projection"]),
    "delex": ("`delex`, tags", ["regime=delex", "optim.max_steps=600"]),
}
# These parts shape the training trees, so they are scored there and train no final parser.
ABLATIONS: dict[str, dict[str, Any]] = {
    "everything": {},
    "no-votes-trees": {"votes": 0.0},
    "no-compounds": {"compounds": False},
    "no-grammar": {"grammar": False},
    "no-projectivity": {"projective": False},
}
PROJECTIONS = {"projection": "Projected", "projection-chars": "Projected, no encoder"}


def base_of(cache: Cache, chosen: argparse.Namespace) -> Path:
    """One for all targets, with none of their treebanks and no test sentence in any language."""
    split = kept_split(cache, chosen.shared, TARGETS[0])
    others = [file for file in world_treebanks(chosen.shared / "data") if "_pud-" not in file.name]
    files = [*sorted(split.glob("sources/*.conllu")), *others]
    treebanks = [file for file in files if re.split(r"[_.]", file.name)[0] not in TARGETS]
    return base_run(cache, chosen.encoder, treebanks, f"base.steps={BASE_STEPS}").folder / "model"


def train(
    name: str, data: Path, base: Callable[[], Path], chosen: argparse.Namespace, folder: Path
) -> Scores:
    overrides = [each.format(base=base() if each == BASE else None) for each in PARSERS[name][1]]
    overrides += [f"data.{role}={data / role}.conllu" for role in ("target", "test")]
    overrides.append(f"data.sources={data / 'sources'}")
    scores = measured_training(overrides, folder, chosen.keep_models)
    if name in PROJECTIONS:
        trees = (read_sentences(f) for f in (data / "oracle.conllu", folder / "projected.conllu"))
        scores["trees"] = evaluate(*trees)
    return scores


def fuse(
    name: str, data: Path, base: Callable[[], Path], chosen: argparse.Namespace, folder: Path
) -> Scores:
    from scripts.benchmarks.runs.steps import result_of
    from xparse.pipeline.settings import TransferSettings
    from xparse.pipeline.steps import fusing
    from xparse.stages import DataSettings, RunSettings

    settings = RunSettings(
        data=DataSettings(data / "target.conllu", data / "sources", base=str(base())),
        transfer=TransferSettings(**ABLATIONS[name]),
    )
    fused = result_of(fusing.fuse, settings).trees
    return {"trees": evaluate(read_sentences(data / "oracle.conllu"), fused.sentences)}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    runs = [*PARSERS, *ABLATIONS]
    add_encoder(parser)
    parser.add_argument("--targets", nargs="+", default=list(TARGETS))
    parser.add_argument("--runs", nargs="*", default=runs, choices=runs)
    add_data_root(parser)
    parser.add_argument("--keep-models", action="store_true")


def run(chosen: argparse.Namespace, cache: Cache, tables: Tables) -> None:
    splits = {target: kept_split(cache, chosen.shared, target) for target in chosen.targets}
    encoder = encoder_key(chosen.encoder)
    others = described(world_treebanks(chosen.shared / "data"))
    results = {
        target: cache.results(__name__, data, encoder, others) for target, data in splits.items()
    }
    for name in chosen.runs:
        for target, data in splits.items():
            measure = partial(
                train if name in PARSERS else fuse,
                name,
                data,
                partial(base_of, cache, chosen),
                chosen,
            )
            results[target].run(f"{name} {target}", measure)

    def row(label: str, name: str, scored: str) -> list[object]:
        found = (results[target].find(f"{name} {target}") for target in splits)
        return las_row(label, [each and each.value[scored] for each in found])

    parsers, trees = [row(label, name, "test") for name, (label, _) in PARSERS.items()], []
    for name, changes in ABLATIONS.items():
        label = "".join(f"`transfer.{key}={value}`".lower() for key, value in changes.items())
        trees.append(row(label or "Fused", name, "trees"))
    trees += [row(label, name, "trees") for name, label in PROJECTIONS.items()]
    tables.publish("pud", table(["Test LAS", *splits, *MEANS], parsers))
    tables.publish("pud-ablation", table(["LAS of the training trees", *splits, *MEANS], trees))
