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
    parser.add_argument("--shared", type=Path, default=Path("../shared"))
    parser.add_argument("--work", type=Path, default=Path("outputs/benchmark-bible"))
    chosen = parser.parse_args()
    data, work = chosen.shared / "data", chosen.work
    files = [*sorted(data.glob("pud/*.conllu")), *sorted(data.glob("ud/*.conllu"))]
    treebanks = f"[{','.join(str(file) for file in files if not file.name.startswith('wo_'))}]"
    # A cache of its own, so that the first run's time includes every stage.
    common = [f"data.test={data / 'ud/wo_wtb-ud-test.conllu'}", f"cache_dir={work / 'cache'}"]
    parallel = [*common, f"data.target={data / 'bible/wo.tsv'}", f"data.sources={data / 'bible'}"]
    parallel.append(f"data.treebanks={treebanks}")
    direct = ["regime=delex", "encoder=chars", "selection.keep=1", "optim.max_steps=1500"]
    runs = {
        "both": ("`both`, from an empty cache", parallel),
        "direct": (
            "Direct transfer: the treebanks alone, chars",
            [*common, *direct, f"data.treebanks={treebanks}"],
        ),
    }
    rows = []
    for name, (label, overrides) in runs.items():
        result = measured_training(work / name, overrides, keep_model=True)
        scores = [result["test"][metric] for metric in ("UAS", "LAS", "UPOS")]
        rows.append([label, *scores, result["cpu_seconds"] / 60, result["peak_mb"] / 1024])
    again = seconds_until_training(parallel, work / "second")
    header = ["Wolof test", "UAS", "LAS", "UPOS", "CPU minutes", "peak GB"]
    publish(
        "bible",
        f"{table(header, rows)}\n\nA second `both` run starts training after {again:.0f} s.",
    )


if __name__ == "__main__":
    main()
