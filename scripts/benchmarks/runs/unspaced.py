"""The runs for languages without spaces. No treebank of those languages is a source."""

import argparse
from pathlib import Path

from scripts.benchmarks.data.unspaced import UNSPACED, language_folder, write_paragraphs
from scripts.benchmarks.results.cache import Cache, Results
from scripts.benchmarks.runs.low_resource import Runs


class UnspacedRuns(Runs):
    def __init__(self, chosen: argparse.Namespace, cache: Cache) -> None:
        super().__init__(chosen, cache)
        self.treebanks = [f for f in self.treebanks if f.name.partition("_")[0] not in UNSPACED]

    def file(self, language: str, name: str) -> Path:
        return language_folder(self.data, language) / name

    def results(self, module: str, language: str) -> Results:
        given = self._inputs, self.treebanks, language_folder(self.data, language)
        return self.cache.results(module, self.cache.watch(__name__), *given)

    def text(self, language: str) -> Path:
        return self._derived(language, "paragraphs.txt", write_paragraphs, "pool.conllu")
