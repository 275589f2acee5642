"""From the raw New Testament to a Wolof parser, beside direct transfer with no parallel text."""

import argparse
import subprocess
import time
from pathlib import Path

from measured_runs import XPARSE, measured_training
from results_page import publish, table


def seconds_until_training(overrides: list[str], folder: Path) -> float:
    """Start the same run in a new folder, and stop it as it starts to train."""
    start = time.perf_counter()
    command = [*XPARSE, "train", *overrides, f"output_dir={folder}"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        assert process.stderr is not None
        for line in process.stderr:
            if line.startswith("parser: training"):
                process.kill()
                return time.perf_counter() - start
    raise RuntimeError("the second run ended before it trained")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--encoder", required=True, help="a Hugging Face folder or hub id")
    parser.add_argument("--runs", nargs="+", default=["chars", "helped", "transformer", "direct"])
    parser.add_argument("--shared", type=Path, default=Path("../shared"))
    parser.add_argument("--work", type=Path, default=Path("outputs/benchmark-bible"))
    chosen = parser.parse_args()
    data, work = chosen.shared / "data", chosen.work
    files = [*sorted(data.glob("pud/*.conllu")), *sorted(data.glob("ud/*.conllu"))]
    treebanks = ",".join(str(file) for file in files if not file.name.startswith("wo_"))
    common = [f"data.treebanks=[{treebanks}]", f"data.test={data / 'ud/wo_wtb-ud-test.conllu'}"]
    # A cache of its own, so that the first runs' times include every stage.
    common.append(f"cache_dir={work / 'cache'}")
    chars = [*common, f"data.target={data / 'bible/wo.tsv'}", f"data.sources={data / 'bible'}"]
    transformer = ["encoder=transformer", f"encoder.name={chosen.encoder}", "transfer.steps=2000"]
    chars.append("optim.max_steps=2500")  # held-out agreement is flat from there on
    direct = ["regime=delex", "encoder=chars", "selection.keep=1", "optim.max_steps=1500"]
    runs = {
        "transformer": ("`both`, transformer", [*chars, *transformer]),
        "helped": (
            "`both`, chars, `align.encoder=ENCODER`",
            [*chars, f"align.encoder={chosen.encoder}"],
        ),
        "chars": ("`both`, chars", chars),
        "direct": ("Direct transfer: the treebanks alone, chars", [*common, *direct]),
    }
    rows = []
    for name in chosen.runs:
        label, overrides = runs[name]
        result = measured_training(work / name, overrides, keep_model=True)
        scores = [result["test"][metric] for metric in ("UAS", "LAS", "UPOS")]
        again = work / f"{name}-again.txt"
        if not again.exists():
            again.write_text(f"{seconds_until_training(overrides, work / f'{name}-again'):.0f} s")
        cost = result["cpu_seconds"] / 60, result["peak_mb"] / 1024
        rows.append([label, *scores, *cost, again.read_text()])
    header = [
        "Wolof test",
        "UAS",
        "LAS",
        "UPOS",
        "CPU minutes",
        "peak GB",
        "A second run trains after",
    ]
    publish("bible", table(header, rows))


if __name__ == "__main__":
    main()
