"""Leave-one-out parsing of PUD: each target from the other eleven languages, with no target gold.

    python scripts/benchmark_pud.py --encoder ENCODER_FOLDER [--targets es de] [--runs both delex]

Finished runs are kept in the work folder and not repeated, and an interrupted one resumes.
"""

import argparse
import json
import subprocess
import sys
from pathlib import Path
from statistics import mean

from measured_runs import measured_training
from results_page import publish, table

from xparse.corpus.reader import read_sentences
from xparse.evaluate.scores import evaluate

TARGETS = ("es", "de", "fi", "hi", "zh", "ko")
ENCODER = ["encoder=transformer", "encoder.name={encoder}"]
# An ablation that changes only the training trees is scored on them, and trains no parser.
TREES_ONLY = ["optim.max_steps=1", "optim.min_steps=1", "transfer.rehearse=false"]
PARSERS = {
    "both": ("`both`, transformer", ENCODER),
    "projection": ("`projection`, transformer", ["regime=projection", *ENCODER]),
    "delex-transformer": (
        "`delex`, transformer",
        ["regime=delex", *ENCODER, "optim.max_steps=1200"],
    ),
    "both-chars": ("`both`, chars", []),
    "projection-chars": ("`projection`, chars", ["regime=projection"]),
    "delex": ("`delex`, tags", ["regime=delex", "optim.max_steps=600"]),
    "no-rehearsal": (
        "`both`, transformer, `transfer.rehearse=false`",
        [*ENCODER, "transfer.rehearse=false"],
    ),
}
TREES = {
    "both": ("everything", ENCODER),
    "no-reordering": (
        "`transfer.reorder=false`",
        [*ENCODER, *TREES_ONLY, "transfer.reorder=false"],
    ),
    "no-votes": ("`transfer.votes=0`", [*ENCODER, *TREES_ONLY, "transfer.votes=0"]),
    "no-grammar": ("`transfer.grammar=false`", [*ENCODER, *TREES_ONLY, "transfer.grammar=false"]),
    "no-projectivity": (
        "`transfer.projective=false`",
        [*ENCODER, *TREES_ONLY, "transfer.projective=false"],
    ),
    "no-compounds": (
        "`transfer.compounds=false`",
        [*ENCODER, *TREES_ONLY, "transfer.compounds=false"],
    ),
    "projection": ("no source parser (`regime=projection`)", ["regime=projection", *ENCODER]),
    "projection-chars": ("neither it nor the encoder's links", ["regime=projection"]),
}


def run(name: str, target: str, chosen: argparse.Namespace) -> None:
    data, folder = chosen.work / "data" / target, chosen.work / name / target
    if not (data / "oracle.conllu").exists():
        splitter = chosen.shared / "tools" / "pud_split.py"
        subprocess.run([sys.executable, splitter, target, data], check=True)
    overrides = [each.format(encoder=chosen.encoder) for each in (TREES | PARSERS)[name][1]]
    overrides += [f"data.target={data / 'target.conllu'}", f"data.sources={data / 'sources'}"]
    if name in PARSERS:
        overrides.append(f"data.test={data / 'test.conllu'}")
    measured_training(folder, overrides, keep_model=chosen.keep_models)


def finished(name: str, target: str, work: Path) -> bool:
    return (work / name / target / "cost.json").exists()


def test_score(name: str, target: str, work: Path, metric: str) -> float:
    return json.loads((work / name / target / "metrics.json").read_text())["test"][metric]


def tree_score(name: str, target: str, work: Path, metric: str) -> float:
    files = (work / "data" / target / "oracle.conllu", work / name / target / "projected.conllu")
    return evaluate(*map(read_sentences, files))[metric]


def write_tables(targets: list[str], work: Path) -> None:
    for marker, runs, score, title in (
        ("pud", PARSERS, test_score, "Test LAS"),
        ("pud-ablation", TREES, tree_score, "LAS of the training trees"),
    ):
        rows = []
        for name, (label, _) in runs.items():
            if all(finished(name, target, work) for target in targets):
                las = [score(name, target, work, "LAS") for target in targets]
                others = [mean(score(name, t, work, m) for t in targets) for m in ("UAS", "UPOS")]
                rows.append([label, *las, mean(las), *others])
        publish(marker, table([title, *targets, "mean", "mean UAS", "mean UPOS"], rows))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--encoder", required=True, help="a Hugging Face folder or hub id")
    parser.add_argument("--targets", nargs="+", default=list(TARGETS))
    parser.add_argument("--runs", nargs="*", default=list(PARSERS | TREES), choices=PARSERS | TREES)
    parser.add_argument("--shared", type=Path, default=Path("../shared"))
    parser.add_argument("--work", type=Path, default=Path("outputs/benchmark-pud"))
    parser.add_argument("--keep-models", action="store_true")
    parser.add_argument("--no-tables", action="store_true", help="leave docs/results.md alone")
    chosen = parser.parse_args()
    for name in chosen.runs:
        for target in chosen.targets:
            run(name, target, chosen)
    if not chosen.no_tables:
        write_tables(chosen.targets, chosen.work)


if __name__ == "__main__":
    main()
