"""Compare the projection methods on Parallel UD, and write the tables of docs/results.md.

Each figure is stored in the work folder as soon as it is measured, and the tables show all that
is stored. A parser is trained again only if its training data or settings have changed, so delete
the folder after a change to the model's code.
"""

import argparse
import json
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from statistics import mean
from typing import Any

from results_page import publish, table

from xparse.corpus.aligned import AlignedSentence
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_file import encode_supervision, read_supervision
from xparse.evaluate.scores import evaluate
from xparse.project.filters import FilterSettings
from xparse.project.methods import ProjectionCounts, ProjectionSettings, project_corpus
from xparse.project.sources import aligned_sentences, link_source
from xparse.support.atomic import open_output
from xparse.support.cache import digest
from xparse.support.compiled import core_count

TARGETS = ("es", "de", "fi", "hi", "zh", "ko")
RULE_TARGETS = ("es", "zh")
METHODS = ("direct", "soft", "joint")
PARTS = ("rules", "methods", "rule-parsers", "method-parsers")
# The shipped rules were written from the sentences 1, 4, 7, ... of oracle.conllu.
RULES_SAW_EVERY = 3

Scores = dict[str, Any]


class Store:
    """The latest result under each name."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def get(self, name: str) -> Scores:
        path = self.folder / f"{name}.json"
        return json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}

    def put(self, name: str, scores: Scores) -> None:
        print(name, scores, file=sys.stderr, flush=True)
        with open_output(self.folder / f"{name}.json") as stream:
            json.dump(scores, stream)


def scored(gold: Sequence[Sentence], system: Sequence[Sentence]) -> Scores:
    scores = evaluate(gold, system)
    return {key: scores[key] for key in ("UAS", "LAS", "UPOS")} | {"F": scores["arcs"]["f1"]}


def chain(sentence: Sentence, step: int) -> Sentence:
    """Each word attached to its neighbour on one side."""
    n = len(sentence)
    heads = [(word + step) % (n + 1) for word in range(1, n + 1)]
    return sentence.annotated([None] * n, heads, [None] * n)


class Split:
    """One target language's data, and the measurements on it."""

    def __init__(self, language: str, chosen: argparse.Namespace, store: Store) -> None:
        self.language, self.chosen, self.store = language, chosen, store
        self.folder = chosen.work / "splits" / language
        if not (self.folder / "sources").exists():
            tool = chosen.shared / "tools" / "pud_split.py"
            subprocess.run([sys.executable, tool, language, self.folder], check=True)
        self.oracle, self.test = self.read("oracle"), self.read("test")

    def read(self, name: str) -> list[Sentence]:
        return list(read_sentences(self.folder / f"{name}.conllu"))

    def examples(self, pattern: str) -> list[AlignedSentence]:
        encoder = None
        if self.chosen.encoder:
            from xparse.pretrained.vectors import FrozenEncoder

            encoder = FrozenEncoder(self.chosen.encoder)
        target = self.read("target")
        sources = [
            link_source(path.stem, target, list(read_supervision(path)), encoder=encoder)
            for path in sorted((self.folder / "sources").glob(f"{pattern}.conllu"))
        ]
        return list(aligned_sentences(target, sources))

    @cached_property
    def from_english(self) -> list[AlignedSentence]:
        return self.examples("en")

    @cached_property
    def by_method(self) -> dict[str, list[Supervision]]:
        """Projections from all sources; their scores are stored on the way."""
        examples, projections = self.examples("*"), {}
        for method in METHODS:
            settings, counts = ProjectionSettings(method), ProjectionCounts()
            project(examples[:1], settings)  # loads the compiled kernels
            start, cpu_start = time.perf_counter(), time.process_time()
            projections[method] = project(examples, settings, counts)
            cost = {
                "seconds": time.perf_counter() - start,
                "cpu": time.process_time() - cpu_start,
                "threads": core_count(),
            }
            scores = scored(self.oracle, [result.sentence for result in projections[method]])
            self.store.put(f"{self.language}-{method}", scores | cost | counts.solver)
        return projections

    def measure_rules(self) -> None:
        unseen = [i for i in range(len(self.oracle)) if i % RULES_SAW_EVERY]
        gold, examples = [self.oracle[i] for i in unseen], [self.from_english[i] for i in unseen]
        for name, rules in (("raw", None), ("rules", self.language)):
            trees = [r.sentence for r in project(examples, ProjectionSettings("direct", rules))]
            self.store.put(f"{self.language}-{name}", scored(gold, trees))
        for name, step in (("previous", -1), ("next", 1)):
            for part, sentences in (("", gold), ("-test", self.test)):
                chains = [chain(sentence, step) for sentence in sentences]
                self.store.put(f"{self.language}-{name}{part}", scored(sentences, chains))

    def measure_rule_parsers(self) -> None:
        for name, rules, paper in (
            ("raw", None, False),
            ("unfiltered", self.language, False),
            ("filtered", self.language, True),
        ):
            settings = ProjectionSettings("direct", rules, FilterSettings(paper))
            self.measure_parser(name, project(self.from_english, settings))

    def measure_method_parsers(self) -> None:
        for method, projected in self.by_method.items():
            self.measure_parser(method, projected)

    def measure_parser(self, name: str, train: Sequence[Supervision]) -> None:
        from xparse.training.fit import train_parser
        from xparse.training.settings import OptimSettings, ParserSettings

        name = f"{self.language}-{name}-parser"
        settings = ParserSettings(optim=OptimSettings(epochs=self.chosen.epochs))
        key = digest([settings, *(encode_supervision(example).to_conllu() for example in train)])
        if self.store.get(name).get("key") != key:
            parsed = list(train_parser(train, settings=settings).parse(self.read("input")))
            self.store.put(name, scored(self.test, parsed) | {"key": key, "sentences": len(train)})


def project(
    examples: Sequence[AlignedSentence],
    settings: ProjectionSettings,
    counts: ProjectionCounts | None = None,
) -> list[Supervision]:
    return [result for result in project_corpus(examples, settings, counts) if result is not None]


def publish_tables(store: Store) -> None:
    def cells(name: str, key: str, languages: Sequence[str]) -> list[Any]:
        return [store.get(f"{language}-{name}").get(key, "–") for language in languages]

    def with_mean(name: str, key: str) -> list[Any]:
        values = cells(name, key, TARGETS)
        return [*values, "–" if "–" in values else mean(values)]

    rule_rows = [
        ("Each word on the word before", "previous", "F"),
        ("Each word on the word after", "next", "F"),
        ("Direct projection", "raw", "F"),
        ("Direct projection with rules", "rules", "F"),
    ]
    parser_rows = [
        ("Each word on the word before", "previous-test", "F"),
        ("Each word on the word after", "next-test", "F"),
        ("Parser: no rules, unfiltered", "raw-parser", "F"),
        ("Parser: rules, unfiltered", "unfiltered-parser", "F"),
        ("Parser: rules, filtered", "filtered-parser", "F"),
        ("Sentences that the filters keep", "filtered-parser", "sentences"),
    ]
    for marker, title, rows in (
        ("projection-rules", "Unlabelled F, projected trees", rule_rows),
        ("projection-rule-parsers", "Unlabelled F, test sentences", parser_rows),
    ):
        body = [[text, *cells(name, key, RULE_TARGETS)] for text, name, key in rows]
        publish(marker, table([title, *RULE_TARGETS], body))
    measures = [(f"Projected {key}", "", key) for key in ("UAS", "LAS", "UPOS")]
    body = [
        [text, method, *with_mean(method + suffix, key)]
        for text, suffix, key in [*measures, ("Parser's test LAS", "-parser", "LAS")]
        for method in METHODS
    ]
    publish("projection-methods", table(["", "Method", *TARGETS, "mean"], body))
    runs = [store.get(f"{language}-joint") for language in TARGETS]
    body = [
        [text, *(run.get(key, 0) if run else "–" for run in runs)]
        for text, key in (
            ("Proved best by the bound", "bound"),
            ("Proved best by the solver", "solved"),
            ("Timed out", "timed out"),
            ("Threads", "threads"),
            ("Seconds", "seconds"),
            ("CPU seconds", "cpu"),
        )
    ]
    publish("projection-joint", table(["Joint decoding", *TARGETS], body))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shared", type=Path, default=Path("../shared"))
    parser.add_argument("--work", type=Path, default=Path("outputs/benchmark_projection"))
    parser.add_argument("--encoder", help="a Hugging Face encoder to align with")
    parser.add_argument("--epochs", type=int, default=8)
    parser.add_argument("--targets", nargs="+", choices=TARGETS, default=TARGETS)
    parser.add_argument(
        "--parts", nargs="*", choices=PARTS, default=PARTS, help="with none, only write the tables"
    )
    chosen = parser.parse_args()
    store = Store(chosen.work / "results")
    for language in chosen.targets if chosen.parts else ():
        split = Split(language, chosen, store)
        parts: dict[str, Callable[[], object]] = {
            "rules": split.measure_rules,
            "methods": lambda split=split: split.by_method,
            "rule-parsers": split.measure_rule_parsers,
            "method-parsers": split.measure_method_parsers,
        }
        for part in chosen.parts:
            if language in RULE_TARGETS or not part.startswith("rule"):
                parts[part]()
    publish_tables(store)


if __name__ == "__main__":
    main()
