"""Compare the projection methods on Parallel UD."""

import argparse
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from statistics import mean
from typing import Any

from scripts.benchmarks.arguments import add_encoder
from scripts.benchmarks.data.pud_split import TARGETS, kept_split
from scripts.benchmarks.data.root import add_data_root
from scripts.benchmarks.results.cache import Cache, Results, Scores
from scripts.benchmarks.results.inputs import encoder_key
from scripts.benchmarks.results.tables import MISSING, Tables, table
from scripts.benchmarks.runs.parsers import EWT, english_parser
from xparse.corpus.aligned import AlignedSentence
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_file import read_supervision
from xparse.evaluate.scores import evaluate
from xparse.pretrained.vectors import FrozenEncoder
from xparse.project.filters import FilterSettings
from xparse.project.methods import ProjectionCounts, ProjectionSettings, project_corpus
from xparse.project.rules.applying import apply_rules
from xparse.project.rules.file import load_rules
from xparse.project.sources import aligned_sentences, link_source
from xparse.stages import OptimSettings, ParserSettings, train_parser
from xparse.support.compiled import core_count

TRIAL_FLAGS = ("epochs",)
RULE_TARGETS = ("es", "zh")
METHODS = ("direct", "soft", "joint")
# The shipped rules were written from the sentences 1, 4, 7, ... of oracle.conllu.
RULES_SAW_EVERY = 3

# The rules and filters of Hwa et al.'s parsers.
RULE_PARSERS = {
    "raw": ("no rules, unfiltered", False, ()),
    "unfiltered": ("rules, unfiltered", True, ()),
    "filtered": ("rules, `paper`", True, ("paper",)),
    "strict": ("rules, `paper_zh`", True, ("paper_zh",)),
}
Figures = dict[str, Scores]  # by the name of what is scored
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


def results_of(part: str, chosen: argparse.Namespace, cache: Cache) -> Results:
    data = chosen.shared / "data"
    english = data / EWT if part.startswith("rule") and (data / EWT).exists() else None
    epochs = chosen.epochs if part.endswith("parsers") else None
    return cache.results(__name__, data / "pud", encoder_key(chosen.encoder), english, epochs)


class Split:
    """One target language's data, and the measurements on it."""

    def __init__(self, language: str, chosen: argparse.Namespace, cache: Cache) -> None:
        self.language, self.chosen, self.cache = language, chosen, cache
        self.folder = kept_split(cache, chosen.shared, language)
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
    def english(self) -> tuple[list[Supervision], list[Sentence]]:
        """Its gold trees, and a parser's."""
        gold = self.gold_sources("en")["en"]
        parser = english_parser(self.cache, self.chosen.shared / "data")
        return gold, parser.parse(tree.sentence.unannotated() for tree in gold)

    @cached_property
    def from_english(self) -> dict[str, list[AlignedSentence]]:
        gold, parsed = self.english
        sides = gold, list(map(Supervision.from_tree, parsed))
        return {k: self.examples({"en": side}) for k, side in zip(ENGLISH, sides, strict=True)}

    @cached_property
    def by_method(self) -> tuple[dict[str, list[Supervision]], Figures]:
        """Projections from all sources, and their scores."""
        examples, projections, figures = self.examples(self.gold_sources("*")), {}, {}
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
            figures[method] = scores | cost | counts.solver
        return projections, figures

    def measure_rules(self) -> Figures:
        source, parsed = self.english
        figures = {"english": scored([tree.sentence for tree in source], parsed)}
        unseen = [i for i in range(len(self.oracle)) if i % RULES_SAW_EVERY]
        gold = [self.oracle[i] for i in unseen]
        for english, examples in self.from_english.items():
            for name, rules in (("raw", None), ("rules", self.language)):
                settings = ProjectionSettings("direct", rules)
                trees = [r.sentence for r in project([examples[i] for i in unseen], settings)]
                figures[f"{english}-{name}"] = scored(gold, trees)
        return figures

    def measure_rule_parsers(self) -> Figures:
        figures = {}
        for english, examples in self.from_english.items():
            for name, (_, has_rules, filters) in RULE_PARSERS.items():
                rules = self.language if has_rules else None
                settings = ProjectionSettings("direct", rules, FilterSettings.parse(filters))
                figures |= self.measure_parser(
                    "rule-parsers", f"{english}-{name}", project(examples, settings)
                )
            figures |= self.measure_chains(english, figures[f"{english}-raw-parser"]["tags"])
        return figures

    def measure_chains(self, english: str, tags: list[list[str]]) -> Figures:
        """The rules need tags, and get those of the parser that was trained without rules."""
        tagged = [replace(s, tags=t) for s, t in zip(self.read("input"), tags, strict=True)]
        rules, figures = load_rules(self.language), {}
        for side, step in (("before", -1), ("after", 1)):
            chains = [chain(sentence, step) for sentence in tagged]
            mended = [apply_rules(Supervision.from_tree(s), rules).sentence for s in chains]
            for name, trees in ((side, chains), (f"{side}-rules", mended)):
                figures[f"{english}-{name}"] = scored(self.test, trees)
        return figures

    def measure_method_parsers(self) -> Figures:
        figures = {}
        for method, projected in self.by_method[0].items():
            figures |= self.measure_parser("method-parsers", method, projected)
        return figures

    def measure_parser(self, part: str, name: str, train: Sequence[Supervision]) -> Figures:
        def measure() -> Scores:
            settings = ParserSettings(optim=OptimSettings(epochs=self.chosen.epochs))
            parsed = list(train_parser(train, settings=settings).parse(self.read("input")))
            notes = {"sentences": len(train), "tags": [s.tags for s in parsed]}
            return scored(self.test, parsed) | notes

        results = results_of(part, self.chosen, self.cache)
        return {f"{name}-parser": results.value(f"{name} parser {self.language}", measure)}


PARTS: dict[str, Callable[[Split], Figures]] = {
    "rules": Split.measure_rules,
    "methods": lambda split: split.by_method[1],
    "rule-parsers": Split.measure_rule_parsers,
    "method-parsers": Split.measure_method_parsers,
}


def project(
    examples: Sequence[AlignedSentence],
    settings: ProjectionSettings,
    counts: ProjectionCounts | None = None,
) -> list[Supervision]:
    return [result for result in project_corpus(examples, settings, counts) if result is not None]


def publish_rule_tables(figures: Figures, tables: Tables) -> None:
    def row(text: str, name: str, paper: str = "", key: str = "F") -> list[Any]:
        cells: list[Any] = [text]
        for language, published in zip(RULE_TARGETS, PAPER.get(paper, ("", "")), strict=True):
            cells += [
                figures.get(f"{language}-{each}-{name}", {}).get(key, MISSING) for each in ENGLISH
            ]
            cells.append(published)
        return cells

    columns = [f"{code}: {each}" for code in RULE_TARGETS for each in (*ENGLISH, "paper")]
    rows = [
        row("Direct projection", "raw", "projected"),
        row("With rules", "rules", "projected with rules"),
    ]
    english = figures.get(f"{RULE_TARGETS[-1]}-english")
    uas = f"{english['UAS']:.1f}" if english else MISSING
    tables.publish(
        "projection-rules",
        f"{table(['Unlabelled F, projected trees', *columns], rows)}\n\n"
        f"The English parser has {uas} UAS on the 812 sentences.",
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
    tables.publish(
        "projection-rule-parsers", table(["Unlabelled F, test sentences", *columns], rows)
    )


def publish_method_tables(figures: Figures, tables: Tables) -> None:
    def with_mean(name: str, key: str) -> list[Any]:
        values = [figures.get(f"{language}-{name}", {}).get(key, MISSING) for language in TARGETS]
        return [*values, MISSING if MISSING in values else mean(values)]

    measures = [(f"Projected {key}", "", key) for key in ("UAS", "LAS", "UPOS")]
    body = [
        [text, method, *with_mean(method + suffix, key)]
        for text, suffix, key in [*measures, ("Parser's test LAS", "-parser", "LAS")]
        for method in METHODS
    ]
    tables.publish("projection-methods", table(["", "Method", *TARGETS, "mean"], body))
    runs = [figures.get(f"{language}-joint", {}) for language in TARGETS]
    body = [
        [text, *(run.get(key, 0) if run else MISSING for run in runs)]
        for text, key in (
            ("Proved best by the bound", "bound"),
            ("Proved best by the solver", "solved"),
            ("Timed out", "timed out"),
            ("Threads", "threads"),
            ("Seconds", "seconds"),
            ("CPU seconds", "cpu"),
        )
    ]
    tables.publish("projection-joint", table(["Joint decoding", *TARGETS], body))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_data_root(parser)
    add_encoder(parser, required=False)
    parser.add_argument("--epochs", type=int, default=8)
    parser.add_argument("--targets", nargs="+", choices=TARGETS, default=TARGETS)
    parser.add_argument(
        "--parts", nargs="*", choices=PARTS, default=PARTS, help="with none, only write the tables"
    )


def run(chosen: argparse.Namespace, cache: Cache, tables: Tables) -> None:
    results = {part: results_of(part, chosen, cache) for part in PARTS}
    for language in chosen.targets if chosen.parts else ():
        split = Split(language, chosen, cache)
        for part in chosen.parts:
            if language in RULE_TARGETS or not part.startswith("rule"):
                keep = results[part].timing if part == "methods" else results[part].value
                keep(f"{part} {language}", partial(PARTS[part], split))
    figures = {
        f"{language}-{name}": scores
        for language in TARGETS
        for part in PARTS
        if (found := results[part].find(f"{part} {language}"))
        for name, scores in found.value.items()
    }
    if not chosen.encoder:
        tables = replace(tables, withheld="the published tables align with an --encoder")
    publish_rule_tables(figures, tables)
    publish_method_tables(figures, tables)
