"""Johannsen et al.'s (2016) experiment: projection from parsed Bibles, and delexicalized transfer.

The parsed sources and their links are those of benchmark_low_resource.py, and share its cache.
Finished runs are kept in the work folder and not repeated.
"""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, cached_property, partial
from pathlib import Path
from statistics import mean

from benchmark_selection import PARSER, training_set
from data_root import add_data_root
from low_resource import source_bibles, source_treebanks
from results_page import publish, table
from stored_results import Scores, Store

from xparse.corpus.aligned import AlignedSentence
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.evaluate.scores import evaluate
from xparse.model.encoders.table import EncoderSettings
from xparse.model.parser import Parser
from xparse.pipeline.run_data import RunData
from xparse.pipeline.settings import DataSettings, RunSettings, checked
from xparse.pipeline.steps.projecting import Projection
from xparse.project.methods import ProjectionCounts, ProjectionSettings, project_corpus
from xparse.support.cache import StageCache
from xparse.training.fit import fit
from xparse.training.runtime import Runtime
from xparse.training.settings import OptimSettings, ParserSettings
from xparse.training.training_set import TrainingSet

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


def trained(examples: TrainingSet, settings: ParserSettings) -> Parser:
    return fit(examples, TrainingSet([]), settings, Runtime())[0]


@cache
def delexicalized(data: Path) -> Parser:
    trees = (tree for path in source_treebanks(data) for tree in read_sentences(path))
    return trained(training_set(trees), ON_TAGS)


class Language:
    def __init__(self, name: str, chosen: argparse.Namespace) -> None:
        self.name, self.chosen, self.store = name, chosen, Store(chosen.work)
        self.data = chosen.shared / "data"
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
        settings = checked(RunSettings("projection", data=data, encoder=encoder))
        stage = Projection(settings, RunData(data), Runtime(cache=StageCache(self.chosen.cache)))
        return [
            stage.aligned[index]
            for index, sentence in enumerate(stage.sentences)
            if sentence.sent_id.startswith(GOSPELS)
        ]

    def scores(self, method: str) -> Scores:
        measure = self._delexicalized if method == "delex" else partial(self._projected, method)
        return self.store.once(f"{self.name}-{method}", measure)

    def _delexicalized(self) -> Scores:
        return self._from_tags(delexicalized(self.data), self.scores("soft")["tags"])

    def _projected(self, method: str) -> Scores:
        counts = ProjectionCounts()
        trees: list[Supervision] = list(
            project_corpus(self.examples, ProjectionSettings(method), counts)
        )
        parsed = trained(TrainingSet(trees), ON_WORDS).parse(s.forms for s in self.test)
        scores, own_tags = evaluate(self.test, parsed), [sentence.tags for sentence in parsed]
        tags = own_tags if method == "soft" else self.scores("soft")["tags"]
        return self._from_tags(trained(TrainingSet(trees), ON_TAGS), tags) | {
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--encoder", required=True, help="a Hugging Face folder or hub id")
    parser.add_argument("--languages", nargs="+", default=["wo", "ta", "gv"])
    add_data_root(parser)
    parser.add_argument("--work", type=Path, default=Path("outputs/benchmark-joint"))
    parser.add_argument("--cache", type=Path, default=Path("outputs/benchmark-low-resource/cache"))
    chosen = parser.parse_args()
    results = []
    for name in chosen.languages:
        language = Language(name, chosen)
        results.append({method: language.scores(method) for method in (*METHODS, "delex")})
    rows = []
    for title, key, paper in MEASURES:
        for method in ("joint", "direct", "soft", "delex"):
            if key in results[0][method]:
                values = [result[method][key] for result in results]
                rows.append([title, method, *values, mean(values), paper.get(method, "")])
    for title, key in (("Sentences projected", "sentences"), ("Timed out", "timed out")):
        rows.append([title, "joint", *(result["joint"][key] for result in results), "", ""])
    publish("projection-bible", table(["Test", "Method", *chosen.languages, "mean", "paper"], rows))


if __name__ == "__main__":
    main()
