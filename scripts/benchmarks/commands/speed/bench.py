"""The data, models and processes that the speed benchmarks share."""

import argparse
import json
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import accumulate, cycle, takewhile
from pathlib import Path
from typing import Any

from scripts.benchmarks.commands.speed import own_timings
from scripts.benchmarks.data.pud_split import kept_split
from scripts.benchmarks.peers.environment import Peers, run_peer
from scripts.benchmarks.results.cache import Cache
from scripts.benchmarks.results.code import ROOT
from scripts.benchmarks.results.inputs import encoder_key
from scripts.benchmarks.runs.processes import (
    XPARSE,
    measured,
)
from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.corpus.ud import base_relation
from xparse.evaluate.scores import evaluate

RELEASE = "21754d5"
UNSEEN_WORDS = 48_000  # about all that the dev and test splits of Spanish GSD have
Rows = list[list[object]]


class Bench:
    """A side is `peers`, `own` or `release`; the last two run `own_timings`.

    `work` lasts for one run only; what is worth keeping goes into the cache.
    """

    def __init__(self, chosen: argparse.Namespace, cache: Cache, work: Path) -> None:
        shared, encoder = chosen.shared.resolve(), chosen.encoder
        self.work, self.shared, self.encoder, self.cache = work, shared, encoder, cache
        environment = (chosen.peers or cache.folder / "peers").absolute()
        self.peers = Peers(str(environment / "bin" / "python"), cache)
        # A copy of the code may have no history.
        self._checkout = ROOT if (ROOT / ".git").exists() else chosen.docs.resolve().parent
        self.split = kept_split(cache, shared, "es")
        self.inputs = [self.shared / "data", encoder_key(encoder)]
        self.results = cache.results(__name__, self.split, encoder_key(encoder))
        gold = [
            s.annotated(s.tags, s.heads, (base_relation(label or "") for label in s.labels))
            for s in read_sentences(self.split / "oracle.conllu")
        ]
        self.train, self.dev = work / "train.conllu", work / "dev.conllu"
        self.output = work / "out.conllu"
        write_conllu((s for index, s in enumerate(gold) if index % 10 != 9), self.train)
        write_conllu(gold[9::10], self.dev)

    @cached_property
    def release(self) -> Path:
        """The release's code, from this repository's history."""

        def unpack(folder: Path) -> None:
            archive = subprocess.check_output(["git", "archive", RELEASE], cwd=self._checkout)
            subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)

        return self.cache.peer_results(__name__).folder("release", unpack)

    def options(self, side: str, cores: int, **variables: str) -> dict[str, Any]:
        """For a process of that side on so many cores."""
        chosen = sorted(os.sched_getaffinity(0))[:cores]
        variables["OMP_NUM_THREADS"] = str(cores)
        variables["PYTHONPATH"] = str(self.release if side == "release" else ROOT)
        variables["XPARSE_CACHE"] = str(self.work / f"cache-{side}")
        return {
            "env": os.environ | variables,
            "cwd": self.work,
            "preexec_fn": lambda: os.sched_setaffinity(0, chosen),
        }

    def call(self, side: str, cores: int, *arguments: object, **variables: str) -> Any:
        options = self.options(side, cores, **variables)
        if side == "peers":
            return run_peer(self.peers.python, *map(str, arguments), **options)
        command = [sys.executable, own_timings.__file__, *map(str, arguments)]
        printed = subprocess.check_output(command, **options)
        return json.loads(printed.splitlines()[-1])

    def race(self, *entrants: Callable[[], float], rounds: int = 3) -> list[float]:
        """Each one's best time. They take turns, as a machine's speed drifts."""
        times = [[entrant() for entrant in entrants] for _ in range(rounds)]
        return [min(column) for column in zip(*times, strict=True)]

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
        settings = [f"data.target={self.train}", f"data.dev={self.dev}", f"encoder={kind}"]
        settings += [f"encoder.name={self.encoder}"] * (kind == "transformer")

        def train(folder: Path) -> None:
            command = [*XPARSE, "train", "regime=supervised", *settings, f"output_dir={folder}"]
            shutil.rmtree(folder)  # a stopped run names files that are gone
            measured(command, stdout=sys.stderr, **self.options(side, 2))

        return self.results.folder(f"{side} {kind}", train) / "model"


def compared(work: str, peer: str, theirs: float, ours: float, unit: str = "s") -> list[object]:
    return [work, peer, f"{theirs:,.1f} {unit}", f"{ours:,.1f} {unit}", f"{theirs / ours:.1f}×"]
