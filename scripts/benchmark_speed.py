"""xparse against its peers on the same input and cores, as ratios.

The peers are installed from PyPI into an environment of their own in the work folder. Their
trained models are kept there, with SuPar's learning curve, as SuPar takes half an hour to train.
"""

import argparse
import json
import os
import subprocess
import sys
from collections.abc import Callable
from itertools import cycle, islice
from pathlib import Path
from statistics import mean
from typing import Any

from benchmark_alignment import LANGUAGES, error_rate, parse_links, write_xlwa, xparse_error
from measured_runs import XPARSE, measured
from results_page import publish, table

from xparse.align.symmetrize import combine
from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.parallel.matching import match_side
from xparse.corpus.reader import read_sentences
from xparse.corpus.ud import base_relation
from xparse.evaluate.scores import evaluate

HERE = Path(__file__).resolve().parent
PEERS = ["supar==1.1.4", "ufal.udpipe", "ufal.chu_liu_edmonds", "eflomal"]
SUPAR_EPOCHS, PARSED_WORDS = 60, 50_000
Rows = list[list[object]]


class Bench:
    def __init__(self, work: Path, shared: Path, peers: Path, encoder: str | None) -> None:
        self.work, self.shared, self.encoder = work, shared, encoder
        self.peer_python = peers / "bin" / "python"
        if not self.peer_python.exists():
            subprocess.run([sys.executable, "-m", "venv", peers], check=True)
            for packages in (["torch==2.13.0"], PEERS):
                subprocess.run(
                    [self.peer_python, "-m", "pip", "install", "-q", *packages], check=True
                )
        subprocess.run(
            [sys.executable, shared / "tools/pud_split.py", "es", work / "es"], check=True
        )
        gold = [
            s.annotated(s.tags, s.heads, (base_relation(label or "") for label in s.labels))
            for s in read_sentences(work / "es/oracle.conllu")
        ]
        self.train, self.dev = work / "train.conllu", work / "dev.conllu"
        write_conllu((s for index, s in enumerate(gold) if index % 10 != 9), self.train)
        write_conllu(gold[9::10], self.dev)

    def call(self, script: str, cores: int, *arguments: object) -> Any:
        """Run a task of peers.py or own_timings.py on so many cores."""
        python = self.peer_python if script == "peers" else sys.executable
        command = list(map(str, [python, HERE / f"{script}.py", *arguments]))
        done = subprocess.run(command, check=True, stdout=subprocess.PIPE, **on_cores(cores))
        return json.loads(done.stdout.splitlines()[-1])

    def kept(self, name: str, compute: Callable[[], Any]) -> Any:
        path = self.work / f"{name}.json"
        if not path.exists():
            path.write_text(json.dumps(compute()))
        return json.loads(path.read_text())

    def text(self, words: int) -> Path:
        """The Spanish sentences, repeated up to so many words."""
        sentences = list(read_sentences(self.work / "es/target.conllu"))
        count = round(words / mean(map(len, sentences)))
        write_conllu(islice(cycle(sentences), count), self.work / f"{words}.conllu")
        return self.work / f"{words}.conllu"

    def model(self, name: str, *overrides: str) -> Path:
        data = [
            f"data.target={self.train}",
            f"data.dev={self.dev}",
            f"output_dir={self.work / name}",
        ]
        measured([*XPARSE, "train", "regime=supervised", *data, *overrides], stdout=sys.stderr)
        return self.work / name / "model"

    def supar_curve(self) -> list[dict[str, float]]:
        arguments = self.train, self.dev, self.work / "supar", SUPAR_EPOCHS
        return self.kept("supar", lambda: self.call("peers", 1, "supar_train", *arguments))

    def test_las(self, script: str, task: str, model: Path) -> float:
        self.call(script, 1, task, model, self.work / "es/input.conllu", self.work / "out.conllu")
        return evaluate(*(read_sentences(self.work / f) for f in ("es/test.conllu", "out.conllu")))[
            "LAS"
        ]


def on_cores(count: int) -> dict[str, Any]:
    cores = sorted(os.sched_getaffinity(0))[:count]
    environment = os.environ | {"OMP_NUM_THREADS": str(count)}
    return {"env": environment, "preexec_fn": lambda: os.sched_setaffinity(0, cores)}


def compared(work: str, peer: str, theirs: float, ours: float, unit: str = "s") -> list[object]:
    return [work, peer, f"{theirs:,.1f} {unit}", f"{ours:,.1f} {unit}", f"{theirs / ours:.1f}×"]


def parsing(bench: Bench) -> Rows:
    bench.supar_curve()
    bench.kept(
        "udpipe", lambda: bench.call("peers", 1, "udpipe_train", bench.train, bench.work / "udpipe")
    )
    model, files = bench.model("chars"), (bench.text(PARSED_WORDS), bench.work / "out.conllu")
    rows = []
    for name, peer, cores in (("SuPar", "supar", 2), ("UDPipe 1", "udpipe", 1)):
        theirs = bench.call("peers", cores, f"{peer}_parse", bench.work / peer, *files)
        ours = bench.call("own_timings", cores, "parse", model, *files)
        rows.append(
            compared(
                f"Parsing {PARSED_WORDS:,} words, {cores} core{'s' * (cores > 1)}",
                name,
                theirs,
                ours,
            )
        )
    scores = (
        bench.test_las("peers", "supar_parse", bench.work / "supar"),
        bench.test_las("own_timings", "parse", model),
    )
    return [*rows, ["Test LAS of those models", "SuPar", *scores, ""]]


def training(bench: Bench) -> Rows:
    best = max(bench.supar_curve(), key=lambda epoch: epoch["LAS"])
    curve = bench.call("own_timings", 1, "train", bench.train, bench.dev)
    ours = next(check["seconds"] for check in curve if check["LAS"] >= best["LAS"])
    return [
        compared(
            f"Training to {best['LAS']:.1f} dev LAS, 1 core, CPU time",
            "SuPar",
            best["seconds"],
            ours,
        )
    ]


def trees(bench: Bench) -> Rows:
    import numpy as np

    rows = []
    for words in (25, 100):
        np.save(
            bench.work / "scores.npy", np.random.default_rng(0).random((1000, words, words + 1))
        )
        times = (
            1e6 * bench.call(s, 1, "best_tree", bench.work / "scores.npy")
            for s in ("peers", "own_timings")
        )
        rows.append(
            compared(f"Best tree, {words} words", "ufal.chu_liu_edmonds", *times, unit="µs")
        )
    return rows


def alignment(bench: Bench) -> Rows:
    target = list(read_sentences(bench.shared / "data/bible/fr.tsv"))
    source = match_side(target, list(read_sentences(bench.shared / "data/bible/en.tsv")))
    texts, links = (
        [bench.work / "en.txt", bench.work / "fr.txt"],
        [bench.work / "fwd", bench.work / "rev"],
    )
    for path, side in zip(texts, (source, target), strict=True):
        path.write_text("".join(" ".join(s.words) + "\n" for s in side), encoding="utf-8")
    theirs = bench.call("peers", 2, "eflomal_align", *texts, *links)
    ours = measured([*XPARSE, "align", *texts, "-o", links[0]], **on_cores(2))["seconds"]

    def eflomal_error(language: str) -> float:
        *sides, gold = write_xlwa(language, bench.shared, bench.work)
        bench.call("peers", 2, "eflomal_align", *sides, *links)
        pairs = zip(
            *(map(parse_links, path.read_text().splitlines()) for path in links), strict=True
        )
        return error_rate([combine(*pair, "grow-diag-final-and") for pair in pairs], gold)

    errors = (
        mean(map(eflomal_error, LANGUAGES)),
        mean(xparse_error(x, bench.shared, bench.work) for x in LANGUAGES),
    )
    return [
        compared("Aligning the New Testament, 2 cores", "eflomal", theirs, ours),
        ["Mean XL-WA error", "eflomal", *errors, ""],
    ]


def alone(bench: Bench) -> Rows:
    """Figures with no peer."""
    rows: Rows = []
    test = bench.work / "es/test.conllu"
    for name, arguments in (("--help", ["--help"]), ("evaluate", ["evaluate", test, test])):
        best = min(
            measured([*XPARSE, *arguments], stdout=subprocess.DEVNULL)["seconds"] for _ in range(3)
        )
        rows.append([f"`xparse {name}`", "", "", f"{best:.2f} s", ""])
    for words in (100_000, 1_000_000):
        cost = measured(
            [
                *XPARSE,
                "parse",
                bench.model("chars"),
                bench.text(words),
                "-o",
                bench.work / "out.conllu",
            ],
            **on_cores(2),
        )
        rows.append(
            [
                f"`xparse parse` from start to exit, {words:,} words",
                "",
                "",
                f"{cost['seconds']:.1f} s, {cost['peak_mb']:.0f} MB",
                "",
            ]
        )
    return rows


def transformer(bench: Bench) -> Rows:
    model = bench.model("transformer", "encoder=transformer", f"encoder.name={bench.encoder}")
    files = bench.text(20_000), bench.work / "out.conllu"
    seconds = bench.call("own_timings", 2, "parse", model, *files)
    figures = f"{seconds:.1f} s, {bench.test_las('own_timings', 'parse', model):.2f} test LAS"
    return [["Transformer in float32, 20,000 words, 2 cores", "", "", figures, ""]]


PARTS = {part.__name__: part for part in (parsing, training, trees, alignment, alone, transformer)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--encoder", required=True, help="a Hugging Face folder or hub id")
    parser.add_argument(
        "--redo", nargs="*", default=list(PARTS), choices=PARTS, help="default: all"
    )
    parser.add_argument("--shared", type=Path, default=Path("../shared"))
    parser.add_argument("--work", type=Path, default=Path("outputs/benchmark-speed"))
    parser.add_argument("--peers", type=Path, help="their environment; default: WORK/peers")
    chosen = parser.parse_args()
    bench = Bench(
        chosen.work.resolve(), chosen.shared, chosen.peers or chosen.work / "peers", chosen.encoder
    )
    rows = []
    for name, part in PARTS.items():
        kept = bench.work / f"rows-{name}.json"
        if name in chosen.redo:
            kept.write_text(json.dumps(part(bench)))
        rows += json.loads(kept.read_text()) if kept.exists() else []
    publish("speed", table(["Work", "Peer", "Peer's", "xparse's", "Ratio"], rows))


if __name__ == "__main__":
    main()
