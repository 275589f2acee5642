"""Johannsen et al.'s (2016) experiment: projection from parsed Bibles, and delexicalized transfer.

The parsed sources and their links are those of `low-resource`, and come from the same stage cache.
"""

import argparse
import functools
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from statistics import mean

from scripts.benchmarks.arguments import add_encoder
from scripts.benchmarks.data.low_resource import source_bibles, source_treebanks
from scripts.benchmarks.data.root import add_data_root
from scripts.benchmarks.results.cache import Cache, Scores
from scripts.benchmarks.results.inputs import encoder_key
from scripts.benchmarks.results.tables import Tables, table
from scripts.benchmarks.runs.steps import result_of
from scripts.benchmarks.runs.tag_parser import PARSER, fitted, training_set
from xparse import Parser
from xparse.corpus.aligned import AlignedSentence
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.evaluate.scores import evaluate
from xparse.pipeline.steps.aligning import align
from xparse.project.methods import ProjectionCounts, ProjectionSettings, project_corpus
from xparse.stages import DataSettings, EncoderSettings, OptimSettings, ParserSettings, RunSettings
from xparse.training.training_set import TrainingSet

TRIAL_FLAGS = ("languages",)
# Soft projection is first, as its tagger serves all.
METHODS = ("soft", "direct", "joint")
GOSPELS = ("MAT", "MAR", "LUK", "JOH")
STEPS = 800
ON_WORDS = ParserSettings(optim=OptimSettings(max_steps=STEPS, checks=1))
ON_TAGS = replace(PARSER, optim=replace(PARSER.optim, max_steps=STEPS))
# Each row's title and key, and the slides' figures for the Bible.
MEASURES = (
    ("UAS, predicted tags", "predicted", {"joint": 51.62, "direct": 48.39, "delex": 42.44}),
    ("UAS, gold tags", "gold", {"joint": 65.43, "direct": 59.94, "delex": 64.13}),
    ("UAS from words", "words", {}),
    ("UPOS from words", "UPOS", {}),
)


@functools.cache
def delexicalized(data: Path) -> Parser:
    trees = (tree for path in source_treebanks(data) for tree in read_sentences(path))
    return fitted(training_set(trees), ON_TAGS)


class Language:
    def __init__(self, name: str, chosen: argparse.Namespace, cache: Cache) -> None:
        self.name, self.chosen, self.data = name, chosen, chosen.shared / "data"
        sources = source_bibles(self.data), source_treebanks(self.data)
        own = self.data / "low-resource" / name
        self.results = cache.results(__name__, own, sources, encoder_key(chosen.encoder))
        self.test = list(read_sentences(self.data / "low-resource" / name / "test.conllu"))

    @cached_property
    def examples(self) -> list[AlignedSentence]:
        """The links are learned from the whole text, and the Gospels are projected."""
        data = DataSettings(
            str(self.data / "low-resource" / self.name / "text.tsv"),
            list(map(str, source_bibles(self.data))),
            list(map(str, source_treebanks(self.data))),
        )
        encoder = EncoderSettings("auto", self.chosen.encoder)
        aligned = result_of(align, RunSettings("projection", data=data, encoder=encoder))
        return [
            aligned.sentences[index]
            for index, sentence in enumerate(aligned.target.sentences)
            if sentence.sent_id.startswith(GOSPELS)
        ]

    def scores(self, method: str) -> Scores:
        measure = self._delexicalized if method == "delex" else partial(self._projected, method)
        return self.results.value(f"{self.name}-{method}", measure)

    def _delexicalized(self) -> Scores:
        return self._from_tags(delexicalized(self.data), self.scores("soft")["tags"])

    def _projected(self, method: str) -> Scores:
        counts = ProjectionCounts()
        trees: list[Supervision] = list(
            project_corpus(self.examples, ProjectionSettings(method), counts)
        )
        parsed = fitted(TrainingSet(trees), ON_WORDS).parse(s.forms for s in self.test)
        scores, own_tags = evaluate(self.test, parsed), [sentence.tags for sentence in parsed]
        tags = own_tags if method == "soft" else self.scores("soft")["tags"]
        return self._from_tags(fitted(TrainingSet(trees), ON_TAGS), tags) | {
            "words": scores["UAS"],
            "UPOS": scores["UPOS"],
            "tags": own_tags,
            "sentences": counts.sentences,
            "timed out": counts.solver["timed out"],
        }

    def _from_tags(self, parser: Parser, predicted: Sequence[list[str]]) -> Scores:
        def attachment(tags: Sequence[list[str]]) -> float:
            rows = zip(self.test, tags, strict=True)
            tagged = (replace(Sentence.from_words(s.forms), tags=given) for s, given in rows)
            return evaluate(self.test, parser.parse(tagged))["UAS"]

        return {"predicted": attachment(predicted), "gold": attachment([s.tags for s in self.test])}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_encoder(parser)
    parser.add_argument("--languages", nargs="+", default=["wo", "ta", "gv"])
    add_data_root(parser)


def run(chosen: argparse.Namespace, cache: Cache, tables: Tables) -> None:
    results = []
    for name in chosen.languages:
        language = Language(name, chosen, cache)
        results.append({method: language.scores(method) for method in (*METHODS, "delex")})
    rows = []
    for title, key, paper in MEASURES:
        for method in ("joint", "direct", "soft", "delex"):
            if key in results[0][method]:
                values = [result[method][key] for result in results]
                rows.append([title, method, *values, mean(values), paper.get(method, "")])
    for title, key in (("Sentences projected", "sentences"), ("Timed out", "timed out")):
        rows.append([title, "joint", *(result["joint"][key] for result in results), "", ""])
    tables.publish(
        "projection-bible", table(["Test", "Method", *chosen.languages, "mean", "paper"], rows)
    )
