"""The runs that the low-resource benchmarks share."""

import argparse
from functools import partial
from pathlib import Path

from scripts.benchmarks.arguments import add_encoder
from scripts.benchmarks.data.low_resource import (
    LANGUAGES,
    source_bibles,
    source_treebanks,
    write_word_list,
)
from scripts.benchmarks.data.root import add_data_root
from scripts.benchmarks.results.cache import Cache, Result, Results
from scripts.benchmarks.results.inputs import described, encoder_key
from scripts.benchmarks.runs.processes import (
    measured_training,
)
from xparse import Parser
from xparse.corpus.reader import read_sentences
from xparse.evaluate.scores import evaluate

AUTO = ["encoder=auto", "encoder.name={encoder}"]
RECIPES = {
    "auto": ("`encoder=auto`", AUTO),
    "chars": ("`chars`, with `align.encoder`", ["align.encoder={encoder}"]),
    "transformer": ("`transformer`", ["encoder=transformer", "encoder.name={encoder}"]),
    "words": ("`encoder=auto` and 100 words with their tags", [*AUTO, "data.words={words}"]),
    "no-encoder": ("`chars`, with no encoder at all", []),
    "no-text": ("`encoder=auto`, without `data.text`", [*AUTO, "data.text=null"]),
}


def add_run_arguments(parser: argparse.ArgumentParser) -> None:
    add_encoder(parser)
    parser.add_argument("--languages", nargs="+", default=list(LANGUAGES))
    add_data_root(parser)
    parser.add_argument("--test", action="store_true", help="score test.conllu too, at the end")


def scores_of(parser: Parser, gold: Path) -> dict[str, float]:
    """From the gold words alone."""
    trees = list(read_sentences(gold))
    scores = evaluate(trees, parser.parse(tree.forms for tree in trees))
    return {name: scores[name] for name in ("LAS", "UAS", "UPOS")}


class Runs:
    """All share one stage cache, so the sources are parsed once. None sees dev or test trees."""

    def __init__(self, chosen: argparse.Namespace, cache: Cache) -> None:
        self.encoder, self.data, self.cache = chosen.encoder, chosen.shared / "data", cache
        self.sources, self.treebanks = source_bibles(self.data), source_treebanks(self.data)
        self._inputs = described([encoder_key(self.encoder), self.sources, self.treebanks])

    def file(self, language: str, name: str) -> Path:
        return self.data / "low-resource" / language / name

    def results(self, module: str, language: str) -> Results:
        """For what that module measures from this language's runs."""
        return self.cache.results(module, self._inputs, self.data / "low-resource" / language)

    def _word_list(self, language: str) -> Path:
        def write(folder: Path) -> None:
            write_word_list(self.file(language, "pool.conllu"), folder / "words.csv")

        return self.results(__name__, language).folder(f"word list {language}", write) / "words.csv"

    def overrides(self, recipe: str, language: str) -> list[str]:
        words = self._word_list(language) if recipe == "words" else None
        return [
            f"data.target={self.file(language, 'text.tsv')}",
            f"data.text={self.file(language, 'pool.conllu')}",
            f"data.sources=[{','.join(map(str, self.sources))}]",
            f"data.treebanks=[{','.join(map(str, self.treebanks))}]",
            *(each.format(encoder=self.encoder, words=words) for each in RECIPES[recipe][1]),
        ]

    def find(self, recipe: str, language: str) -> Result | None:
        """`auto` trains the very parser of the encoder that it chooses, so that run serves both."""
        results = self.results(__name__, language)
        auto = results.find(f"auto {language}")
        if auto and auto.value["encoder"]["kind"] == recipe:
            return auto
        return results.find(f"{recipe} {language}")

    def run(self, recipe: str, language: str) -> Result:
        if found := self.find(recipe, language):
            return found
        train = partial(measured_training, self.overrides(recipe, language), keep_model=True)
        return self.results(__name__, language).run(f"{recipe} {language}", train)

    def export(self, recipe: str, language: str) -> Parser:
        return Parser.load(self.run(recipe, language).folder / "model")

    def scores(self, recipe: str, language: str, split: str) -> dict[str, float]:
        results = self.results(__name__, language).given(
            self.run(recipe, language).folder.parent.name
        )
        gold = self.file(language, f"{split}.conllu")
        return results.value(
            f"{split} scores {language}", lambda: scores_of(self.export(recipe, language), gold)
        )
