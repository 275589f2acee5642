"""From a raw New Testament to a parser, in eight low-resource languages, with no target trees."""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from scripts.benchmarks.results.cache import Cache, Scores
from scripts.benchmarks.results.tables import MEANS, Tables, las_row, table
from scripts.benchmarks.runs.low_resource import RECIPES, Runs, add_run_arguments
from scripts.benchmarks.runs.processes import (
    linked_copy,
    measured_training,
)

TRIAL_FLAGS = ("languages",)
# What the published tables need. The other runs are shown if they are there.
COMPLETE_RECIPES, OTHER_RUN = ("auto", "chars", "words"), ("transformer", "wo")


def accuracy_table(runs: Runs, languages: list[str], split: str) -> str:
    rows = []
    for recipe, (label, _) in RECIPES.items():
        scores = [
            runs.find(recipe, each) and runs.scores(recipe, each, split) for each in languages
        ]
        if any(scores):
            rows.append(las_row(label, scores, absent=""))
    return table([f"{split.capitalize()} LAS", *languages, *MEANS], rows)


def choice_table(runs: Runs, languages: list[str]) -> str:
    def row(label: str, recipe: str, cell: Callable[[Scores], object]) -> list[object]:
        found = (runs.find(recipe, each) for each in languages)
        return [label, *(cell(run.value) if run else "" for run in found)]

    rows = [
        row("The encoder's fit", "auto", lambda run: f"{run['encoder']['fit']:.2f}"),
        row("`auto` chose", "auto", lambda run: run["encoder"]["kind"]),
        row("Objective of `chars`", "chars", lambda run: run["objective"]),
        row("Objective of `transformer`", "transformer", lambda run: run["objective"]),
    ]
    return table(["", *languages], rows)


def cost(runs: Runs, language: str) -> list[object]:
    """Without their first sentence, the target and the own text find nothing of theirs cached."""
    runs.run("auto", language)  # which leaves the sources in the stage cache
    runs.cache.stages.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=runs.cache.stages.parent) as scratch:
        folder, overrides = Path(scratch), runs.overrides("auto", language)
        overrides.append(f"cache_dir={linked_copy(runs.cache.stages, folder / 'stages')}")
        for key, name, end in (("target", "text.tsv", "\n"), ("text", "pool.conllu", "\n\n")):
            text = runs.file(language, name).read_text(encoding="utf-8")
            (folder / name).write_text(text.partition(end)[2], encoding="utf-8")
            overrides.append(f"data.{key}={folder / name}")
        found = measured_training(overrides, folder / "run")
    return [language, found["encoder"]["kind"], found["cpu_seconds"] / 60, found["peak_mb"] / 1024]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_run_arguments(parser)
    usual = ["auto", "chars", "transformer", "words"]
    parser.add_argument("--recipes", nargs="*", default=usual, choices=RECIPES)
    parser.add_argument("--cost", nargs="*", default=[], help="time these languages from scratch")


def run(chosen: argparse.Namespace, cache: Cache, tables: Tables) -> None:
    runs, languages = Runs(chosen, cache), chosen.languages
    for recipe in chosen.recipes:
        for language in languages:
            print(recipe, language, runs.scores(recipe, language, "dev"), flush=True)
    if chosen.cost:
        rows = [
            runs.results(__name__, each).timing(f"cost {each}", partial(cost, runs, each))
            for each in chosen.cost
        ]
        tables.publish(
            "low-resource-cost", table(["Language", "Encoder", "CPU minutes", "Peak GB"], rows)
        )
    needed = [(recipe, each) for recipe in COMPLETE_RECIPES for each in languages]
    is_whole = all(runs.find(*each) for each in (*needed, OTHER_RUN))
    for split in ("dev", "test") if chosen.test else ("dev",):
        tables.publish(f"low-resource-{split}", accuracy_table(runs, languages, split), is_whole)
    tables.publish("low-resource-choice", choice_table(runs, languages), is_whole)
