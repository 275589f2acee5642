"""The data, models and processes that the speed benchmarks share."""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import accumulate, cycle, takewhile
from pathlib import Path
from typing import Any

from measured_runs import XPARSE, measured
from pud_split import write_split

from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.corpus.ud import base_relation
from xparse.evaluate.scores import evaluate

HERE = Path(__file__).resolve().parent
RELEASE = "21754d5"
PEERS = ["supar==1.1.4", "ufal.udpipe", "ufal.chu_liu_edmonds", "eflomal"]
UNSEEN_WORDS = 48_000  # about all that the dev and test splits of Spanish GSD have
Rows = list[list[object]]


class Bench:
    """A side is `peers`, `own` or `release`; the last two run own_timings.py."""

    def __init__(self, work: Path, shared: Path, peers: Path, encoder: str) -> None:
        self.work, self.shared, self._peers, self.encoder = work, shared, peers, encoder
        write_split(shared, "es", work / "es")
        gold = [
            s.annotated(s.tags, s.heads, (base_relation(label or "") for label in s.labels))
            for s in read_sentences(work / "es/oracle.conllu")
        ]
        self.train, self.dev = work / "train.conllu", work / "dev.conllu"
        self.output = work / "out.conllu"
        write_conllu((s for index, s in enumerate(gold) if index % 10 != 9), self.train)
        write_conllu(gold[9::10], self.dev)

    @cached_property
    def peer_python(self) -> Path:
        python = self._peers / "bin" / "python"
        if not python.exists():
            subprocess.run([sys.executable, "-m", "venv", self._peers], check=True)
            for packages in (["torch==2.13.0"], PEERS):
                subprocess.run([python, "-m", "pip", "install", "-q", *packages], check=True)
        return python

    @cached_property
    def release(self) -> Path:
        """The release's code, from this repository's history."""
        if not (folder := self.work / "release").exists():
            folder.mkdir()
            archive = subprocess.check_output(["git", "archive", RELEASE], cwd=HERE.parent)
            subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        return folder

    def options(self, side: str, cores: int, **variables: str) -> dict[str, Any]:
        """For a process of that side on so many cores."""
        chosen = sorted(os.sched_getaffinity(0))[:cores]
        variables["OMP_NUM_THREADS"] = str(cores)
        variables["PYTHONPATH"] = str(self.release if side == "release" else HERE.parent)
        return {
            "env": os.environ | variables,
            "cwd": self.work,
            "preexec_fn": lambda: os.sched_setaffinity(0, chosen),
        }

    def call(self, side: str, cores: int, *arguments: object, **variables: str) -> Any:
        program = [sys.executable, HERE / "own_timings.py"]
        program = [self.peer_python, HERE / "peers.py"] if side == "peers" else program
        command = list(map(str, [*program, *arguments]))
        printed = subprocess.check_output(command, **self.options(side, cores, **variables))
        return json.loads(printed.splitlines()[-1])

    def race(self, *entrants: Callable[[], float], rounds: int = 3) -> list[float]:
        """Each one's best time. They take turns, as a machine's speed drifts."""
        times = [[entrant() for entrant in entrants] for _ in range(rounds)]
        return [min(column) for column in zip(*times, strict=True)]

    def kept(self, name: str, compute: Callable[[], Any]) -> Any:
        path = self.work / f"{name}.json"
        if not path.exists():
            path.write_text(json.dumps(compute()))
        return json.loads(path.read_text())

    def unseen(self, words: int = UNSEEN_WORDS) -> list[Sentence]:
        """Gold trees of text that no model here trains on. Past `UNSEEN_WORDS`, it repeats."""
        files = sorted(self.shared.glob("data/ud-more/es_gsd-*"))
        trees = [tree for file in files for tree in read_sentences(file)]
        totals: Iterator[int] = accumulate(map(len, cycle(trees)))
        return [
            t for t, _ in zip(cycle(trees), takewhile(lambda n: n <= words, totals), strict=False)
        ]

    def text(self, words: int = UNSEEN_WORDS) -> Path:
        path = self.work / f"{words}.conllu"
        write_conllu((Sentence.from_words(tree.forms) for tree in self.unseen(words)), path)
        return path

    def output_las(self, words: int = UNSEEN_WORDS) -> float:
        """Of the last parse of `text(words)`."""
        return evaluate(self.unseen(words), read_sentences(self.output))["LAS"]

    def model(self, side: str, kind: str) -> Path:
        folder = self.work / f"{side}-{kind}"
        settings = [f"data.target={self.train}", f"data.dev={self.dev}", f"encoder={kind}"]
        settings += [f"encoder.name={self.encoder}"] * (kind == "transformer")
        settings += [f"output_dir={folder}", f"cache_dir={self.work / f'cache-{side}'}"]
        if not (folder / "metrics.json").exists():
            command = [*XPARSE, "train", "regime=supervised", *settings]
            measured(command, stdout=sys.stderr, **self.options(side, 2))
        return folder / "model"


def compared(work: str, peer: str, theirs: float, ours: float, unit: str = "s") -> list[object]:
    return [work, peer, f"{theirs:,.1f} {unit}", f"{ours:,.1f} {unit}", f"{theirs / ours:.1f}×"]
