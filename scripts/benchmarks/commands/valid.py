"""How many trees UD's validator accepts with and without `--valid`, and what that costs.

It starts from the exports of `low-resource`, and trains those that are missing.
"""

import argparse
import io
from functools import partial
from pathlib import Path

from udtools import Validator

from scripts.benchmarks.data.first_trees import first_trees
from scripts.benchmarks.results.cache import Cache, Scores
from scripts.benchmarks.results.tables import Tables, mean_row, table
from scripts.benchmarks.runs.low_resource import RECIPES, Runs, add_run_arguments
from xparse import Parser, Sentence
from xparse.stages import evaluate, read_sentences

TRIAL_FLAGS = ("base", "languages", "recipe")
SIZES = {"No trees": 0, "500 words": 500}
MEASURES = {"valid": "valid sentences, %", "LAS": "LAS", "UPOS": "UPOS"}


def valid_share(trees: list[Sentence]) -> float:
    """The percentage with no error of the class SYNTAX up to level 3, which needs no language."""
    numbered = (t.without_comment("sent_id").with_identity(str(n)) for n, t in enumerate(trees))
    text = io.StringIO("".join(tree.to_conllu() for tree in numbered))
    found = Validator(lang="ud", level=3, output=None).validate_file_handle(text).error_tracker
    faulty = {each.sentid for each in found if each.is_error() and each.testclass.name == "SYNTAX"}
    return 100 * (1 - len(faulty) / len(trees))


def scores_of(parser: Parser, gold: Path) -> Scores:
    """From the gold words alone. Keys that end in `--valid` are with that flag."""
    trees, found = list(read_sentences(gold)), {}
    for flag in ("", "--valid"):
        parsed = parser.parse((tree.forms for tree in trees), valid=bool(flag))
        scores = evaluate(trees, parsed) | {"valid": valid_share(parsed)}
        found |= {name + flag: scores[name] for name in MEASURES}
    return found


def measured(runs: Runs, recipe: str, language: str, words: int, split: str) -> Scores:
    parser = runs.export(recipe, language)
    if words:
        pool = read_sentences(runs.file(language, "pool.conllu"))
        parser = parser.adapt(list(first_trees(pool, words)), runs.text(language))
    return scores_of(parser, runs.gold(language, split))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_run_arguments(parser)
    parser.add_argument("--recipe", default="chars", choices=RECIPES, help="default: %(default)s")


def run(chosen: argparse.Namespace, cache: Cache, tables: Tables) -> None:
    runs = Runs(chosen, cache)
    for split in ("dev", "test") if chosen.test else ("dev",):
        rows = []
        for size, words in SIZES.items():
            scores = [
                runs.results(__name__, language).value(
                    f"{chosen.recipe} {language} {words} {split}",
                    partial(measured, runs, chosen.recipe, language, words, split),
                )
                for language in chosen.languages
            ]
            for name, title in MEASURES.items():
                rows.append(mean_row(f"{size}: {title}", [s[name] for s in scores]))
                rows.append(mean_row("With `--valid`", [s[f"{name}--valid"] for s in scores]))
        header = [split.capitalize(), *chosen.languages, "mean"]
        tables.publish(f"valid-{split}", table(header, rows))
