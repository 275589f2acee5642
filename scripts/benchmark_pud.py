"""Leave-one-out parsing of PUD: each target from the other eleven languages, with no target gold.

    python scripts/benchmark_pud.py --encoder ENCODER [--targets es de] [--runs both delex]

Finished runs are kept in the work folder and not repeated, and an interrupted one resumes.
"""

import argparse
import json
from collections.abc import Callable
from pathlib import Path
from statistics import mean
from typing import Any

from data_root import add_data_root
from measured_runs import measured_training
from pud_split import write_split
from results_page import publish, table

from xparse.corpus.reader import read_sentences
from xparse.evaluate.scores import evaluate
from xparse.support.atomic import open_output

TARGETS = ("es", "de", "fi", "hi", "zh", "ko")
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


def train(name: str, data: Path, folder: Path, chosen: argparse.Namespace) -> None:
    overrides = [each.format(encoder=chosen.encoder) for each in PARSERS[name][1]]
    overrides += [f"data.{role}={data / role}.conllu" for role in ("target", "test")]
    measured_training(folder, [*overrides, f"data.sources={data / 'sources'}"], chosen.keep_models)


def fuse(name: str, data: Path, folder: Path, chosen: argparse.Namespace) -> None:
    from xparse.model.encoders.table import EncoderSettings
    from xparse.pipeline.context import RunContext
    from xparse.pipeline.run_data import RunData
    from xparse.pipeline.settings import DataSettings, RunSettings, TransferSettings, checked
    from xparse.training.runtime import Runtime

    settings = RunSettings(
        data=DataSettings(data / "target.conllu", data / "sources"),
        encoder=EncoderSettings("transformer", chosen.encoder),
        transfer=TransferSettings(**ABLATIONS[name]),
    )
    fused = RunContext(
        checked(settings), RunData(settings.data), Runtime(folder=folder)
    ).transfer.fused
    with open_output(folder / "trees.json") as stream:
        json.dump(evaluate(read_sentences(data / "oracle.conllu"), fused.sentences), stream)


def rows(
    label: str, files: list[Path], score: Callable[[Path], dict[str, float]]
) -> list[list[object]]:
    """One row, with a file for each target. It has means only if every target was run."""
    scores = [score(file) for file in files if file.exists()]
    if not scores:
        return []
    cells = iter(each["LAS"] for each in scores)
    means = [
        mean(each[metric] for each in scores) if len(scores) == len(files) else ""
        for metric in ("LAS", "UAS", "UPOS")
    ]
    return [[label, *(next(cells) if file.exists() else "" for file in files), *means]]


def write_tables(targets: list[str], work: Path) -> None:
    def files(name: str, file: str) -> list[Path]:
        return [work / name / target / file for target in targets]

    def against_oracle(projected: Path) -> dict[str, float]:
        oracle = work / "data" / projected.parent.name / "oracle.conllu"
        return evaluate(read_sentences(oracle), read_sentences(projected))

    parsers, trees = [], []
    for name, (label, _) in PARSERS.items():
        parsers += rows(
            label, files(name, "metrics.json"), lambda f: json.loads(f.read_text())["test"]
        )
    for name, changes in ABLATIONS.items():
        label = "".join(f"`transfer.{key}={value}`".lower() for key, value in changes.items())
        trees += rows(
            label or "Fused", files(name, "trees.json"), lambda f: json.loads(f.read_text())
        )
    for name, label in (("projection", "Projected"), ("projection-chars", "Projected, no encoder")):
        trees += rows(label, files(name, "projected.conllu"), against_oracle)
    columns = [*targets, "mean", "mean UAS", "mean UPOS"]
    publish("pud", table(["Test LAS", *columns], parsers))
    publish("pud-ablation", table(["LAS of the training trees", *columns], trees))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    runs = [*PARSERS, *ABLATIONS]
    parser.add_argument("--encoder", required=True, help="a Hugging Face folder or hub id")
    parser.add_argument("--targets", nargs="+", default=list(TARGETS))
    parser.add_argument("--runs", nargs="*", default=runs, choices=runs)
    add_data_root(parser)
    parser.add_argument("--work", type=Path, default=Path("outputs/benchmark-pud"))
    parser.add_argument("--keep-models", action="store_true")
    parser.add_argument("--no-tables", action="store_true", help="leave docs/results alone")
    chosen = parser.parse_args()
    for target in chosen.targets:
        write_split(chosen.shared, target, chosen.work / "data" / target)
    for name in chosen.runs:
        for target in chosen.targets:
            data, folder = chosen.work / "data" / target, chosen.work / name / target
            if name in PARSERS:
                train(name, data, folder, chosen)
            elif not (folder / "trees.json").exists():
                fuse(name, data, folder, chosen)
    if not chosen.no_tables:
        write_tables(chosen.targets, chosen.work)


if __name__ == "__main__":
    main()
