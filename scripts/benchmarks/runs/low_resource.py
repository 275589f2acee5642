"""The runs that the low-resource benchmarks share."""

import argparse
from collections.abc import Callable
from pathlib import Path

from scripts.benchmarks.arguments import add_encoder
from scripts.benchmarks.data.low_resource import (
    LANGUAGES,
    source_bibles,
    world_treebanks,
    write_raw_text,
    write_unseen,
    write_word_list,
)
from scripts.benchmarks.data.root import add_data_root
from scripts.benchmarks.results.cache import Cache, Result, Results, Scores
from scripts.benchmarks.results.inputs import described, encoder_key
from scripts.benchmarks.runs.base import base_run, listed
from scripts.benchmarks.runs.processes import (
    measured_training,
)
from scripts.benchmarks.runs.scoring import raw_scores, scores_of
from xparse import Parser

BASE = "data.base={base}"
RECIPES = {
    "auto": ("xparse", [BASE]),
    "words": ("The same, and 100 words with their tags", [BASE, "data.words={words}"]),
    "dictionary": ("The same, and Wiktionary in place of those", [BASE, "data.words={dictionary}"]),
    "no-text": ("The same, without `data.text`", [BASE, "data.text=null"]),
    "tuned": ("The tuned base without its partner", [BASE, "encoder=transformer"]),
    "chars": ("`chars`, made with the base", [BASE, "encoder=chars"]),
    "equal": (
        "`chars`, with equal weights for all languages",
        [BASE, "encoder=chars", "selection.nearness=0"],
    ),
    "no-refill": ("`chars`, without refilling", [BASE, "encoder=chars", "transfer.refill=false"]),
    "no-vectors": (
        "`chars`, without word vectors",
        [BASE, "encoder=chars", "transfer.word_vectors=false"],
    ),
    "transformer": (
        "The encoder frozen, with no base",
        ["encoder=transformer", "encoder.name={encoder}"],
    ),
    "no-encoder": ("`chars`, with no encoder at all", []),
}


def add_run_arguments(parser: argparse.ArgumentParser) -> None:
    add_encoder(parser)
    parser.add_argument("--languages", nargs="+", default=list(LANGUAGES))
    parser.add_argument("--base", type=Path, help="use this base parser, and publish nothing")
    add_data_root(parser)
    parser.add_argument("--test", action="store_true", help="score test.conllu too, at the end")


class Runs:
    """All share one stage cache, so the sources are parsed once. None sees dev or test trees."""

    def __init__(self, chosen: argparse.Namespace, cache: Cache) -> None:
        self.encoder, self.data, self.cache = chosen.encoder, chosen.shared / "data", cache
        self.sources, self.treebanks = source_bibles(self.data), world_treebanks(self.data)
        self._given_base: Path | None = chosen.base and chosen.base.resolve()
        inputs = encoder_key(self.encoder), self._given_base, self.sources, self.treebanks
        self._inputs = described(inputs)

    def file(self, language: str, name: str) -> Path:
        return self.data / "low-resource" / language / name

    def results(self, module: str, language: str) -> Results:
        """For what that module measures from this language's runs."""
        return self.cache.results(module, self._inputs, self.data / "low-resource" / language)

    def _derived(self, language: str, name: str, write: Callable[..., None], *given: str) -> Path:
        def build(folder: Path) -> None:
            write(*(self.file(language, each) for each in given), folder / name)

        return self.results(__name__, language).folder(f"{name} {language}", build) / name

    def text(self, language: str) -> Path:
        return self._derived(language, "text.txt", write_raw_text, "pool.conllu")

    def gold(self, language: str, split: str) -> Path:
        if split != "test":
            return self.file(language, f"{split}.conllu")
        given = "test.conllu", "pool.conllu", "text.tsv"
        return self._derived(language, "unseen.conllu", write_unseen, *given)

    def dictionary(self, language: str) -> Path:
        return self.data / "dictionaries" / f"{language}.tsv.gz"

    def can_run(self, recipe: str, language: str) -> bool:
        return recipe != "dictionary" or self.dictionary(language).exists()

    def base(self) -> Path:
        return (
            self._given_base or base_run(self.cache, self.encoder, self.treebanks).folder / "model"
        )

    def overrides(self, recipe: str, language: str) -> list[str]:
        words = self._derived(language, "words.csv", write_word_list, "pool.conllu")
        own = RECIPES[recipe][1]
        names = {"encoder": self.encoder, "words": words, "base": BASE in own and self.base()}
        names["dictionary"] = self.dictionary(language)
        return [
            f"data.target={self.file(language, 'text.tsv')}",
            f"data.text={self.text(language)}",
            f"data.sources={listed(self.sources)}",
            f"data.treebanks={listed(self.treebanks)}",
            *(each.format(**names) for each in own),
        ]

    def find(self, recipe: str, language: str) -> Result | None:
        return self.results(__name__, language).find(f"{recipe} {language}")

    def run(self, recipe: str, language: str) -> Result:
        def train(folder: Path) -> Scores:
            return measured_training(self.overrides(recipe, language), folder, keep_model=True)

        return self.results(__name__, language).run(f"{recipe} {language}", train)

    def export(self, recipe: str, language: str) -> Parser:
        """The recipe `base` is the base parser as it is."""
        return Parser.load(
            self.base() if recipe == "base" else self.run(recipe, language).folder / "model"
        )

    def scores(self, recipe: str, language: str, split: str, is_raw: bool = False) -> Scores:
        score, gold = raw_scores if is_raw else scores_of, self.gold(language, split)
        name = f"{split} {'raw ' * is_raw}scores {recipe} {language}"
        results = self.results(__name__, language)
        return results.value(name, lambda: score(self.export(recipe, language), gold))
