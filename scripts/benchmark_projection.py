"""Compare the projection methods on Parallel UD, and write the tables of docs/results.

Each figure is stored in the work folder as soon as it is measured, and the tables show all that
is stored. A parser is trained again only if its training data or settings have changed, so delete
the folder after a change to the model's code.
"""

import argparse
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from statistics import mean
from typing import Any

from data_root import add_data_root
from english_parser import english_parser
from pud_split import write_split
from results_page import publish, table
from stored_results import Scores, Store

from xparse.corpus.aligned import AlignedSentence
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_file import encode_supervision, read_supervision
from xparse.evaluate.scores import evaluate
from xparse.pretrained.vectors import FrozenEncoder
from xparse.project.filters import FilterSettings
from xparse.project.methods import ProjectionCounts, ProjectionSettings, project_corpus
from xparse.project.rules.applying import apply_rules
from xparse.project.rules.file import load_rules
from xparse.project.sources import aligned_sentences, link_source
from xparse.support.cache import digest
from xparse.support.compiled import core_count

TARGETS = ("es", "de", "fi", "hi", "zh", "ko")
RULE_TARGETS = ("es", "zh")
METHODS = ("direct", "soft", "joint")
PARTS = ("rules", "methods", "rule-parsers", "method-parsers")
# The shipped rules were written from the sentences 1, 4, 7, ... of oracle.conllu.
RULES_SAW_EVERY = 3

# The rules and filters of Hwa et al.'s parsers.
RULE_PARSERS = {
    "raw": ("no rules, unfiltered", False, ()),
    "unfiltered": ("rules, unfiltered", True, ()),
    "filtered": ("rules, `paper`", True, ("paper",)),
    "strict": ("rules, `paper_zh`", True, ("paper_zh",)),
}
ENGLISH = ("gold", "parsed")
# From the lecture slides on the paper, for Spanish and Chinese.
PAPER = {
    "projected": ("37", "38"),
    "projected with rules": ("70", "67"),
    "chain": ("33.8", "35.1"),
    "chain with rules": ("", "44.3"),
    "unfiltered": ("67.3", ""),
    "filtered": ("72.1", ""),
    "strict": ("", "53.9"),
}


def scored(gold: Sequence[Sentence], system: Sequence[Sentence]) -> Scores:
    scores = evaluate(gold, system)
    return {key: scores[key] for key in ("UAS", "LAS", "UPOS")} | {"F": scores["arcs"]["f1"]}


def chain(sentence: Sentence, step: int) -> Sentence:
    """Each word attached to its neighbour on one side."""
    n = len(sentence)
    heads = [(word + step) % (n + 1) for word in range(1, n + 1)]
    return sentence.annotated(sentence.tags, heads, [None if head else "root" for head in heads])


class Split:
    """One target language's data, and the measurements on it."""

    def __init__(self, language: str, chosen: argparse.Namespace, store: Store) -> None:
        self.language, self.chosen, self.store = language, chosen, store
        self.folder = write_split(chosen.shared, language, chosen.work / "splits" / language)
        self.oracle, self.test = self.read("oracle"), self.read("test")

    def read(self, name: str) -> list[Sentence]:
        return list(read_sentences(self.folder / f"{name}.conllu"))

    @cached_property
    def encoder(self) -> FrozenEncoder | None:
        return FrozenEncoder(self.chosen.encoder) if self.chosen.encoder else None

    def examples(self, sources: dict[str, list[Supervision]]) -> list[AlignedSentence]:
        target = self.read("target")
        linked = [
            link_source(name, target, trees, encoder=self.encoder)
            for name, trees in sources.items()
        ]
        return list(aligned_sentences(target, linked))

    def gold_sources(self, pattern: str) -> dict[str, list[Supervision]]:
        paths = sorted((self.folder / "sources").glob(f"{pattern}.conllu"))
        return {path.stem: list(read_supervision(path)) for path in paths}

    @cached_property
    def from_english(self) -> dict[str, list[AlignedSentence]]:
        """With its gold trees, and with a parser's."""
        gold = self.gold_sources("en")["en"]
        parser = english_parser(self.chosen.shared, self.chosen.english)
        parsed = parser.parse(tree.sentence.unannotated() for tree in gold)
        self.store.put("english", scored([tree.sentence for tree in gold], parsed))
        sides = gold, list(map(Supervision.from_tree, parsed))
        return {k: self.examples({"en": side}) for k, side in zip(ENGLISH, sides, strict=True)}

    @cached_property
    def by_method(self) -> dict[str, list[Supervision]]:
        """Projections from all sources; their scores are stored on the way."""
        examples, projections = self.examples(self.gold_sources("*")), {}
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
        gold = [self.oracle[i] for i in unseen]
        for english, examples in self.from_english.items():
            for name, rules in (("raw", None), ("rules", self.language)):
                settings = ProjectionSettings("direct", rules)
                trees = [r.sentence for r in project([examples[i] for i in unseen], settings)]
                self.store.put(f"{self.language}-{english}-{name}", scored(gold, trees))

    def measure_rule_parsers(self) -> None:
        for english, examples in self.from_english.items():
            for name, (_, has_rules, filters) in RULE_PARSERS.items():
                rules = self.language if has_rules else None
                settings = ProjectionSettings("direct", rules, FilterSettings.parse(filters))
                self.measure_parser(f"{english}-{name}", project(examples, settings))
            self.measure_chains(english)

    def measure_chains(self, english: str) -> None:
        """The rules need tags, and get those of the parser that was trained without rules."""
        tags = self.store.get(f"{self.language}-{english}-raw-parser")["tags"]
        tagged = [replace(s, tags=t) for s, t in zip(self.read("input"), tags, strict=True)]
        rules = load_rules(self.language)
        for side, step in (("before", -1), ("after", 1)):
            chains = [chain(sentence, step) for sentence in tagged]
            mended = [apply_rules(Supervision.from_tree(s), rules).sentence for s in chains]
            for name, trees in ((side, chains), (f"{side}-rules", mended)):
                self.store.put(f"{self.language}-{english}-{name}", scored(self.test, trees))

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
            notes = {"key": key, "sentences": len(train), "tags": [s.tags for s in parsed]}
            self.store.put(name, scored(self.test, parsed) | notes)


def project(
    examples: Sequence[AlignedSentence],
    settings: ProjectionSettings,
    counts: ProjectionCounts | None = None,
) -> list[Supervision]:
    return [result for result in project_corpus(examples, settings, counts) if result is not None]


def publish_rule_tables(store: Store) -> None:
    def row(text: str, name: str, paper: str = "", key: str = "F") -> list[Any]:
        cells: list[Any] = [text]
        for language, published in zip(RULE_TARGETS, PAPER.get(paper, ("", "")), strict=True):
            cells += [store.get(f"{language}-{each}-{name}").get(key, "–") for each in ENGLISH]
            cells.append(published)
        return cells

    columns = [f"{code}: {each}" for code in RULE_TARGETS for each in (*ENGLISH, "paper")]
    rows = [
        row("Direct projection", "raw", "projected"),
        row("With rules", "rules", "projected with rules"),
    ]
    publish(
        "projection-rules",
        f"{table(['Unlabelled F, projected trees', *columns], rows)}\n\n"
        f"The English parser has {store.get('english')['UAS']:.1f} UAS on the 812 sentences.",
    )
    rows = [
        row("Each word on the word before", "before"),
        row("The same with rules", "before-rules"),
        row("Each word on the word after", "after", "chain"),
        row("The same with rules", "after-rules", "chain with rules"),
        *(row(f"Parser: {run[0]}", f"{name}-parser", name) for name, run in RULE_PARSERS.items()),
        row("Sentences that `paper` keeps", "filtered-parser", key="sentences"),
        row("Sentences that `paper_zh` keeps", "strict-parser", key="sentences"),
    ]
    publish("projection-rule-parsers", table(["Unlabelled F, test sentences", *columns], rows))


def publish_method_tables(store: Store) -> None:
    def with_mean(name: str, key: str) -> list[Any]:
        values = [store.get(f"{language}-{name}").get(key, "–") for language in TARGETS]
        return [*values, "–" if "–" in values else mean(values)]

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
    add_data_root(parser)
    parser.add_argument("--work", type=Path, default=Path("outputs/benchmark_projection"))
    parser.add_argument("--encoder", help="a Hugging Face encoder to align with")
    parser.add_argument("--english", type=Path, default=Path("outputs/english-parser"))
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
    if store.get("english"):
        publish_rule_tables(store)
    if any(store.get(f"{language}-joint") for language in TARGETS):
        publish_method_tables(store)


if __name__ == "__main__":
    main()
