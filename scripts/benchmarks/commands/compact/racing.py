"""Parsing one text with several parsers in turn, each in a process of its own on one core."""

import json
import os
import subprocess
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from scripts.benchmarks.commands.compact import tasks
from scripts.benchmarks.results.cache import Scores
from scripts.benchmarks.runs.processes import XPARSE, measured
from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.evaluate.scores import evaluate


@dataclass(frozen=True)
class Entrant:
    model: Path
    has_bfloat16: bool = False  # if the CPU has it
    task: str = "parse"
    python: str = sys.executable


def on_one_core(has_bfloat16: bool = False) -> dict[str, Any]:
    variables = {"OMP_NUM_THREADS": "1", "XPARSE_FLOAT32": str(int(not has_bfloat16))}
    core = {max(os.sched_getaffinity(0))}
    return {"env": os.environ | variables, "preexec_fn": lambda: os.sched_setaffinity(0, core)}


def task_command(python: str, task: str, *arguments: object) -> list[str]:
    return [python, "-P", tasks.__file__, task, *map(str, arguments)]


def first_words(trees: Iterable[Sentence], most: int | None) -> list[Sentence]:
    taken, words = [], 0
    for tree in trees:
        if most and (words := words + len(tree)) > most:
            break
        taken.append(tree)
    return taken


def race(entrants: Mapping[str, Entrant], gold: list[Sentence], rounds: int) -> dict[str, Scores]:
    """Each one's scores, peak memory and best `speed`, in words a second of CPU time."""
    found: dict[str, Scores] = {}
    with TemporaryDirectory() as folder:
        text, output, printed = (Path(folder, name) for name in ("in.conllu", "out.conllu", "log"))
        write_conllu((Sentence.from_words(tree.forms) for tree in gold), text)
        for name, each in [*entrants.items()] * rounds:  # in turn, as a machine's speed drifts
            command = task_command(each.python, each.task, each.model, text, output)
            with printed.open("w") as stream:
                cost = measured(command, stdout=stream, **on_one_core(each.has_bfloat16))
            speed = sum(map(len, gold)) / json.loads(printed.read_text())
            if name not in found or speed > found[name]["speed"]:
                found[name] = evaluate(gold, read_sentences(output)) | cost | {"speed": speed}
    return found


def one_sentence(model: Path, sentence: str, rounds: int) -> dict[str, float]:
    """The least cost of `xparse parse` from start to exit."""
    options = {"input": sentence.encode(), "stdout": subprocess.DEVNULL, **on_one_core()}
    costs = [measured([*XPARSE, "parse", model], **options) for _ in range(rounds)]
    return {key: min(cost[key] for cost in costs) for key in costs[0]}


def exported(model: Path, folder: Path, *options: object) -> None:
    measured([*XPARSE, "export", model, "-o", folder / "model", *options], stdout=sys.stderr)


def megabytes(folder: Path) -> float:
    files = (file for file in folder.rglob("*") if file.is_file() and not file.is_symlink())
    return sum(file.stat().st_size for file in files) / 1e6
