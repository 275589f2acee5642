"""From a raw New Testament to a parser, in eight low-resource languages, with no target trees.

    python scripts/benchmark_low_resource.py --encoder ENCODER [--languages wo ta] [--recipes auto]

Finished runs are kept in the work folder and not repeated, and an interrupted one resumes.
"""

import argparse
from statistics import mean

from low_resource import RECIPES, Benchmark, add_arguments
from results_page import publish, table


def accuracy_table(
    benchmark: Benchmark, recipes: list[str], languages: list[str], split: str
) -> str:
    rows = []
    for recipe in recipes:
        scores = [benchmark.scores(recipe, language, split) for language in languages]
        means = [mean(each[metric] for each in scores) for metric in ("LAS", "UAS", "UPOS")]
        rows.append([RECIPES[recipe][0], *(each["LAS"] for each in scores), *means])
    return table([f"{split.capitalize()} LAS", *languages, "mean", "mean UAS", "mean UPOS"], rows)


def choice_table(benchmark: Benchmark, languages: list[str]) -> str:
    auto, chars, transformer = (
        [benchmark.run(recipe, language) for language in languages]
        for recipe in ("auto", "chars", "transformer")
    )
    rows = [
        ["The encoder's fit", *(f"{run['encoder']['fit']:.2f}" for run in auto)],
        ["`auto` chose", *(run["encoder"]["kind"] for run in auto)],
        ["Objective of `chars`", *(run["objective"] for run in chars)],
        ["Objective of `transformer`", *(run["objective"] for run in transformer)],
        ["CPU minutes of `auto`", *(run["cpu_seconds"] / 60 for run in auto)],
        ["Peak GB of `auto`", *(run["peak_mb"] / 1024 for run in auto)],
    ]
    return table(["", *languages], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add_arguments(parser)
    usual = ["auto", "chars", "transformer", "words"]
    parser.add_argument("--recipes", nargs="+", default=usual, choices=RECIPES)
    chosen = parser.parse_args()
    benchmark, languages = Benchmark(chosen), chosen.languages
    for recipe in chosen.recipes:
        for language in languages:
            benchmark.run(recipe, language)
            print(recipe, language, benchmark.scores(recipe, language, "dev"), flush=True)
    if chosen.no_tables:
        return
    for split in ("dev", "test") if chosen.test else ("dev",):
        publish(
            f"low-resource-{split}", accuracy_table(benchmark, chosen.recipes, languages, split)
        )
    if {"auto", "chars", "transformer"} <= set(chosen.recipes):
        publish("low-resource-choice", choice_table(benchmark, languages))


if __name__ == "__main__":
    main()
