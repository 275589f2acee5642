"""xparse against its peers and its first release, on the same input and cores, as ratios.

The peers are installed from PyPI into an environment of their own. Trained models and finished
parts are kept in the work folder; the parts that `--redo` names are measured again.
"""

import argparse
import json
import subprocess
from pathlib import Path

import speed_against_peers as peers
import speed_against_release as release
from data_root import add_data_root
from measured_runs import XPARSE, measured
from results_page import publish, table
from speed_bench import Bench, Rows


def alone(bench: Bench) -> Rows:
    """Figures with no peer."""
    rows: Rows = []
    test = bench.work / "es/test.conllu"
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


def main() -> None:
    names = [part.__name__ for parts in TABLES.values() for part in parts]
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--encoder", required=True, help="a Hugging Face folder or hub id")
    parser.add_argument("--redo", nargs="*", default=names, choices=names, help="default: all")
    add_data_root(parser)
    parser.add_argument("--work", type=Path, default=Path("outputs/benchmark-speed"))
    parser.add_argument("--peers", type=Path, help="their environment; default: WORK/peers")
    chosen = parser.parse_args()
    work, encoder = chosen.work.resolve(), Path(chosen.encoder)
    name = str(encoder.resolve()) if encoder.exists() else chosen.encoder
    bench = Bench(work, chosen.shared, (chosen.peers or work / "peers").absolute(), name)
    for marker, parts in TABLES.items():
        rows = []
        for part in parts:
            kept = work / f"rows-{part.__name__}.json"
            if part.__name__ in chosen.redo:
                kept.write_text(json.dumps(part(bench)))
            rows += json.loads(kept.read_text()) if kept.exists() else []
        if rows:
            publish(marker, table(["Work", "Against", "Theirs", "Ours", "Ratio"], rows))


if __name__ == "__main__":
    main()
