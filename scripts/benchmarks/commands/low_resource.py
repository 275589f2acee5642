"""From a raw New Testament to a parser, in eight low-resource languages, with no target trees."""

import argparse
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from scripts.benchmarks.peers.bible_baseline import trained_model, udpipe_scores
from scripts.benchmarks.peers.environment import Peers
from scripts.benchmarks.results.cache import Cache, Scores
from scripts.benchmarks.results.tables import MEANS, Tables, las_row, table
from scripts.benchmarks.runs.low_resource import RECIPES, Runs, add_run_arguments
from scripts.benchmarks.runs.processes import (
    linked_copy,
    measured_training,
)
from scripts.benchmarks.runs.steps import result_of
from xparse.pipeline.steps.aligning import align
from xparse.stages import DataSettings, RunSettings

TRIAL_FLAGS = (
    "base",
    "languages",
)
_NEAREST = 3
# What the published tables need. The other runs are shown if they are there.
COMPLETE_RECIPES = ("auto", "chars", "equal", "no-encoder")


def peer_scores(runs: Runs, peers: Peers, language: str, split: str) -> Scores:
    def measure() -> Scores:
        target, sources = str(runs.file(language, "text.tsv")), list(map(str, runs.sources))
        data = DataSettings(target, sources, base=str(runs.base()))
        model = trained_model(peers, result_of(align, RunSettings("projection", data=data)))
        return udpipe_scores(peers, model, runs.gold(language, split))

    results = runs.results(__name__, language).given(peers.versions)
    return results.value(f"peer {split} {language}", measure)


def accuracy_table(runs: Runs, peers: Peers | None, languages: list[str], split: str) -> str:
    def row(label: str, recipe: str, is_raw: bool = False) -> list[object]:
        done = [recipe == "base" or runs.find(recipe, each) for each in languages]
        pairs = zip(languages, done, strict=True)
        return las_row(
            label,
            [
                runs.scores(recipe, each, split, is_raw) if is_done else None
                for each, is_done in pairs
            ],
            "",
        )

    rows = [row(label, recipe) for recipe, (label, _) in RECIPES.items()]
    rows.insert(1, row("The same, from raw text", "auto", is_raw=True))
    rows.append(row("The base parser alone, with no Bible", "base"))
    found = [peer_scores(runs, peers, each, split) if peers else None for each in languages]
    rows.append(las_row("eflomal, a vote and UDPipe 1", found))
    return table([f"{split.capitalize()} LAS", *languages, *MEANS], (r for r in rows if any(r[1:])))


def choice_table(runs: Runs, languages: list[str]) -> str:
    found = [runs.find("auto", each) for each in languages]
    judged = [run.value["encoder"] if run else {} for run in found]
    rows = [
        ["The encoder's fit", *(f"{each['fit']:.2f}" if each else "" for each in judged)],
        [
            "It knows the language",
            *(("no", "yes")[each["is_good"]] if each else "" for each in judged),
        ],
    ]
    nearest = (list(run.value["treebanks"])[:_NEAREST] if run else [] for run in found)
    return table(["", *languages], [*rows, ["The nearest treebanks", *map(", ".join, nearest)]])


def cost(runs: Runs, language: str) -> list[object]:
    """Without their first sentence, the target and the own text find nothing of theirs cached."""
    runs.run("auto", language)  # which leaves the sources in the stage cache
    runs.cache.stages.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=runs.cache.stages.parent) as scratch:
        folder, overrides = Path(scratch), runs.overrides("auto", language)
        overrides.append(f"cache_dir={linked_copy(runs.cache.stages, folder / 'stages')}")
        for key, file in (
            ("target", runs.file(language, "text.tsv")),
            ("text", runs.text(language)),
        ):
            rest = file.read_text(encoding="utf-8").partition("\n")[2]
            (folder / file.name).write_text(rest, encoding="utf-8")
            overrides.append(f"data.{key}={folder / file.name}")
        found = measured_training(overrides, folder / "run")
    return [language, found["encoder"]["kind"], found["cpu_seconds"] / 60, found["peak_mb"] / 1024]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_run_arguments(parser)
    parser.add_argument("--peers", help="a Python with eflomal and ufal.udpipe")
    parser.add_argument("--recipes", nargs="*", default=COMPLETE_RECIPES, choices=RECIPES)
    parser.add_argument("--cost", nargs="*", default=[], help="time these languages from scratch")


def run(chosen: argparse.Namespace, cache: Cache, tables: Tables) -> None:
    runs, languages = Runs(chosen, cache), chosen.languages
    for recipe in chosen.recipes:
        for language in filter(partial(runs.can_run, recipe), languages):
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
    is_whole = all(runs.find(*each) for each in needed)
    peers = Peers(chosen.peers, cache) if chosen.peers else None
    for split in ("dev", "test") if chosen.test else ("dev",):
        tables.publish(
            f"low-resource-{split}", accuracy_table(runs, peers, languages, split), is_whole
        )
    tables.publish("low-resource-choice", choice_table(runs, languages), is_whole)
