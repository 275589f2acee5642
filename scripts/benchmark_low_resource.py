"""From a raw New Testament to a parser, in eight low-resource languages, with no target trees.

    python scripts/benchmark_low_resource.py --encoder ENCODER [--languages wo ta] [--recipes auto]

Finished runs are kept in the work folder and not repeated, and an interrupted one resumes.
"""

import argparse
from collections.abc import Callable
from statistics import mean
from typing import Any

from low_resource import RECIPES, Benchmark, add_arguments
from measured_runs import measured_training
from results_page import publish, table


def accuracy_table(benchmark: Benchmark, languages: list[str], split: str) -> str:
    """All finished runs. A row has means only if every language was run."""
    rows = []
    for recipe, (label, _) in RECIPES.items():
        done = [language for language in languages if benchmark.has_run(recipe, language)]
        scores = {language: benchmark.scores(recipe, language, split) for language in done}
        cells = [scores[language]["LAS"] if language in done else "" for language in languages]
        means = [
            mean(each[metric] for each in scores.values()) if done == languages else ""
            for metric in ("LAS", "UAS", "UPOS")
        ]
        rows += [[label, *cells, *means]] * bool(done)
    return table([f"{split.capitalize()} LAS", *languages, "mean", "mean UAS", "mean UPOS"], rows)


def choice_table(benchmark: Benchmark, languages: list[str]) -> str:
    def row(label: str, recipe: str, cell: Callable[[dict[str, Any]], object]) -> list[object]:
        found = (
            benchmark.has_run(recipe, each) and benchmark.run(recipe, each) for each in languages
        )
        return [label, *(cell(run) if run else "" for run in found)]

    rows = [
        row("The encoder's fit", "auto", lambda run: f"{run['encoder']['fit']:.2f}"),
        row("`auto` chose", "auto", lambda run: run["encoder"]["kind"]),
        row("Objective of `chars`", "chars", lambda run: run["objective"]),
        row("Objective of `transformer`", "transformer", lambda run: run["objective"]),
    ]
    return table(["", *languages], rows)


def cost_table(benchmark: Benchmark, languages: list[str]) -> str:
    """Without their first sentence, the target and the own text find nothing of theirs cached."""
    rows = []
    for language in languages:
        folder = benchmark.work / "cost" / language
        folder.mkdir(parents=True, exist_ok=True)
        overrides = benchmark.overrides("auto", language)
        for key, name, end in (("target", "text.tsv", "\n"), ("text", "pool.conllu", "\n\n")):
            text = benchmark.file(language, name).read_text(encoding="utf-8")
            (folder / name).write_text(text.partition(end)[2], encoding="utf-8")
            overrides.append(f"data.{key}={folder / name}")
        run = measured_training(folder / "run", overrides)
        rows.append(
            [language, run["encoder"]["kind"], run["cpu_seconds"] / 60, run["peak_mb"] / 1024]
        )
    return table(["Language", "Encoder", "CPU minutes", "Peak GB"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add_arguments(parser)
    usual = ["auto", "chars", "transformer", "words"]
    parser.add_argument("--recipes", nargs="*", default=usual, choices=RECIPES)
    parser.add_argument("--cost", nargs="*", default=[], help="time these languages from scratch")
    chosen = parser.parse_args()
    benchmark, languages = Benchmark(chosen), chosen.languages
    for recipe in chosen.recipes:
        for language in languages:
            benchmark.run(recipe, language)
            print(recipe, language, benchmark.scores(recipe, language, "dev"), flush=True)
    costs = cost_table(benchmark, chosen.cost)
    if chosen.no_tables:
        return
    if chosen.cost:
        publish("low-resource-cost", costs)
    for split in ("dev", "test") if chosen.test else ("dev",):
        publish(f"low-resource-{split}", accuracy_table(benchmark, languages, split))
    publish("low-resource-choice", choice_table(benchmark, languages))


if __name__ == "__main__":
    main()
