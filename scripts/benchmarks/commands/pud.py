"""Leave-one-out parsing of PUD: each target from the other eleven, with no target gold."""

import argparse
from functools import partial
from pathlib import Path
from typing import Any

from scripts.benchmarks.arguments import add_encoder
from scripts.benchmarks.data.pud_split import TARGETS, kept_split
from scripts.benchmarks.data.root import add_data_root
from scripts.benchmarks.results.cache import Cache, Scores
from scripts.benchmarks.results.inputs import encoder_key
from scripts.benchmarks.results.tables import MEANS, Tables, las_row, table
from scripts.benchmarks.runs.processes import (
    measured_training,
)
from xparse.corpus.reader import read_sentences
from xparse.evaluate.scores import evaluate

TRIAL_FLAGS = ("targets",)
ENCODER = ["encoder=transformer", "encoder.name={encoder}"]
PARSERS = {
    "both": ("`both`, transformer", ENCODER),
    "no-rehearsal": (
        "The same with `transfer.rehearse=false`",
        [*ENCODER, "transfer.rehearse=false"],
    ),
    "projection": ("`projection`, transformer", ["regime=projection", *ENCODER]),
    "delex-transformer": (
        "`delex`, transformer",
        ["regime=delex", *ENCODER, "optim.max_steps=1200"],
    ),
    "both-chars": ("`both`, chars", []),
    "projection-chars": ("`projection`, chars", ["regime=projection"]),
    "delex": ("`delex`, tags", ["regime=delex", "optim.max_steps=600"]),
}
# These parts shape the training trees, so they are scored there and train no final parser.
ABLATIONS: dict[str, dict[str, Any]] = {
    "everything": {},
    "no-reordering": {"reorder": False},
    "no-votes": {"votes": 0.0},
    "no-compounds": {"compounds": False},
    "no-grammar": {"grammar": False},
    "no-projectivity": {"projective": False},
}
PROJECTIONS = {"projection": "Projected", "projection-chars": "Projected, no encoder"}


def train(name: str, data: Path, chosen: argparse.Namespace, folder: Path) -> Scores:
    overrides = [each.format(encoder=chosen.encoder) for each in PARSERS[name][1]]
    overrides += [f"data.{role}={data / role}.conllu" for role in ("target", "test")]
    overrides.append(f"data.sources={data / 'sources'}")
    scores = measured_training(overrides, folder, chosen.keep_models)
    if name in PROJECTIONS:
        trees = (read_sentences(f) for f in (data / "oracle.conllu", folder / "projected.conllu"))
        scores["trees"] = evaluate(*trees)
    return scores


def fuse(name: str, data: Path, chosen: argparse.Namespace, folder: Path) -> Scores:
    from scripts.benchmarks.runs.steps import result_of
    from xparse.pipeline.settings import TransferSettings
    from xparse.pipeline.steps import fusing
    from xparse.stages import DataSettings, EncoderSettings, RunSettings

    settings = RunSettings(
        data=DataSettings(data / "target.conllu", data / "sources"),
        encoder=EncoderSettings("transformer", chosen.encoder),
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
    results = {target: cache.results(__name__, data, encoder) for target, data in splits.items()}
    for name in chosen.runs:
        for target, data in splits.items():
            measure = partial(train if name in PARSERS else fuse, name, data, chosen)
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
