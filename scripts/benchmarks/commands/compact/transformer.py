"""The default export of a language, beside its compact and its distilled parser."""

import argparse
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from pathlib import Path

from scripts.benchmarks.commands.compact.racing import (
    Entrant,
    exported,
    first_words,
    megabytes,
    race,
)
from scripts.benchmarks.results.cache import Scores
from scripts.benchmarks.results.tables import table
from scripts.benchmarks.runs.low_resource import Runs
from xparse.corpus.reader import read_sentences

FLOAT32, BFLOAT16 = "original, without bfloat16", "original, with bfloat16"
COMPACT, DISTILLED = "compact", "distilled"


class Language:
    """Only the text of the pool goes into an export, and never that of dev."""

    def __init__(self, chosen: argparse.Namespace, runs: Runs, name: str) -> None:
        self.chosen, self.runs, self.name = chosen, runs, name
        folder = chosen.exports / name if chosen.exports else runs.run("auto", name).folder
        self.full = folder / "model"
        self.results = runs.results(__name__, name).given(self.full / "model.json")

    def _exported(self, kind: str, *options: str) -> Path:
        text = "--text", self.runs.text(self.name)
        name = f"{kind} {self.name}"
        return (
            self.results.folder(name, lambda f: exported(self.full, f, *text, *options)) / "model"
        )

    @cached_property
    def compact(self) -> Path:
        return self._exported(COMPACT)

    @cached_property
    def figures(self) -> dict[str, Scores]:
        entrants = {
            FLOAT32: Entrant(self.full),
            BFLOAT16: Entrant(self.full, has_bfloat16=True),
            COMPACT: Entrant(self.compact),
            DISTILLED: Entrant(self._exported(DISTILLED, "--distil")),
        }
        words, rounds = self.chosen.words, self.chosen.rounds
        gold = first_words(read_sentences(self.runs.gold(self.name, "dev")), words)
        results = self.results.given(words, rounds)
        found = results.timing(f"race {self.name}", partial(race, entrants, gold, rounds))
        return {k: found[k] | {"size": megabytes(each.model)} for k, each in entrants.items()}


def compared(languages: Sequence[Language]) -> str:
    def row(title: str, cell: Callable[[dict[str, Scores]], str]) -> list[str]:
        return [title, *(cell(language.figures) for language in languages)]

    def rows(title: str, key: str, style: str, *kinds: str) -> list[list[str]]:
        return [row(f"{title}: {k}", lambda f, k=k: format(f[k][key], style)) for k in kinds]

    ratios = [
        row(
            f"Compact against the {k}", lambda f, k=k: f"{f[COMPACT]['speed'] / f[k]['speed']:.1f}×"
        )
        for k in (FLOAT32, BFLOAT16)
    ]
    body = [
        *rows("Disk, MB", "size", ",.0f", FLOAT32, COMPACT, DISTILLED),
        *rows("Peak memory, MB", "peak_mb", ",.0f", FLOAT32, BFLOAT16, COMPACT, DISTILLED),
        *rows("Dev LAS", "LAS", ".1f", FLOAT32, BFLOAT16, COMPACT, DISTILLED),
        *rows("Words a second", "speed", ",.0f", FLOAT32, BFLOAT16, COMPACT, DISTILLED),
        *ratios,
    ]
    return table(["XLM-R", *(language.name for language in languages)], body)
