"""Søgaard's (2011) experiments with gold tags, and selection from one large pool of treebanks."""

import argparse
import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from statistics import mean

from scripts.benchmarks.data.low_resource import LANGUAGES, world_treebanks
from scripts.benchmarks.data.root import add_data_root
from scripts.benchmarks.results.cache import Cache, Scores
from scripts.benchmarks.results.tables import Tables, mean_row, table
from scripts.benchmarks.runs.tag_parser import PARSER, fitted, training_set
from xparse import Parser
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.evaluate.scores import evaluate
from xparse.pipeline.plan import Job
from xparse.pipeline.run_data import Text
from xparse.pipeline.steps.ranking import own_tags, rank, survey_treebanks
from xparse.pipeline.steps.target_like import selected
from xparse.pipeline.steps.treebank_sample import Budget, Treebanks
from xparse.select.perplexity import SelectionSettings
from xparse.training.runtime import Runtime
from xparse.training.training_set import TrainingSet

FOUR = ("ar", "bg", "da", "pt")
TREEBANKS = {"bg": "bg_btb", "da": "da_ddt", "pt": "pt_bosque"}
# The paper's Figure 1, and its Figure 2 with a row for each source.
PAPER = {
    "all": (45.5, 44.5, 51.7, 37.1),
    "90%": (48.4, 70.2, 51.9, 75.1),
    "held-out fraction": (49.2, 70.3, 52.8, 75.1),
    "90%, up to ten words": (48.3, 77.1, 59.4, 83.1),
}
PAPER_BY_SOURCE = {
    "ar": {"bg": 45.8, "da": 56.5, "pt": 37.8},
    "bg": {"ar": 50.2, "da": 50.8, "pt": 76.9},
    "da": {"ar": 46.9, "bg": 60.4, "pt": 63.5},
    "pt": {"ar": 50.1, "bg": 70.3, "da": 52.2},
}
HELD_OUT_SENTENCES, SHORT = 100, 10
FRACTIONS = ("all", "90%", "60%", "30%")
TENTHS = (*(f"{percent}%" for percent in range(10, 100, 10)), "all")
NEAR = "near languages first, "
POOL_RUNS = ("all", "90%", "20%", f"{NEAR}90%")
RUNS = {name: SelectionSettings(keep=(place + 1) / 10) for place, name in enumerate(TENTHS)} | {
    "90%, unsmoothed": SelectionSettings(keep=0.9, smoothed=False),
    "random 90%": SelectionSettings("random", keep=0.9),
    "importance": SelectionSettings("importance"),
}


@dataclass(frozen=True)
class Target:
    text: list[Sentence]  # its tags train the trigram model
    dev: list[Sentence]
    test: list[Sentence]

    def scores(self, parser: Parser) -> Scores:
        dev, test = (
            parser.parse(s.unannotated(keep_tags=True) for s in gold)
            for gold in (self.dev, self.test)
        )
        return {
            "dev": evaluate(self.dev, dev)["UAS"],
            "test": evaluate(self.test, test)["UAS"],
            "short": evaluate(self.test, test, max_length=SHORT)["UAS"],
            "short sentences": sum(len(sentence) <= SHORT for sentence in self.test),
        }


def trained(sources: TrainingSet, text: Sequence[Sentence], run: str) -> Parser:
    chosen = selected(sources, [sentence.tags for sentence in text], RUNS[run], 1)
    return fitted(chosen, PARSER)


def paper_target(data: Path, language: str) -> Target:
    """Arabic PUD has no dev set, so its sentences alternate."""
    if language == "ar":
        sentences = list(read_sentences(data / "pud" / "ar_pud-ud-test.conllu"))
        dev, test = sentences[::2], sentences[1::2]
    else:
        paths = (data / "ud" / f"{TREEBANKS[language]}-ud-{p}.conllu" for p in ("dev", "test"))
        dev, test = (list(read_sentences(path)) for path in paths)
    return Target(dev, dev[:HELD_OUT_SENTENCES], test)


class Benchmark:
    def __init__(self, data: Path, cache: Cache) -> None:
        self.data, self.results = data, cache.results(__name__, data / "pud", data / "ud")
        self.four = {language: paper_target(data, language) for language in FOUR}

    def run(self, sources: Sequence[str], language: str, run: str) -> Scores:
        def measure() -> Scores:
            trees = (s for name in sources for s in self.four[name].text + self.four[name].test)
            target = self.four[language]
            return target.scores(trained(training_set(trees), target.text, run))

        return self.results.value(f"{language} from {'+'.join(sources)}, {run}", measure)

    def held_out(self, sources: Sequence[str], language: str) -> str:
        return max(FRACTIONS, key=lambda run: self.run(sources, language, run)["dev"])

    def three_sources(self) -> dict[str, str]:
        others = {language: [o for o in FOUR if o != language] for language in FOUR}

        def scores(run: str, key: str = "test") -> list[float]:
            return [self.run(others[language], language, run)[key] for language in FOUR]

        runs = ("all", "90%", "90%, unsmoothed", "random 90%", "importance")
        rows = [mean_row(run, scores(run)) for run in runs]
        best = [self.held_out(others[language], language) for language in FOUR]
        values = [scores(run)[column] for column, run in enumerate(best)]
        cells = [f"{value:.1f} ({run})" for value, run in zip(values, best, strict=True)]
        rows.append(["held-out fraction", *cells, mean(values)])
        rows += [mean_row(f"{run}, up to ten words", scores(run, "short")) for run in runs[:2]]
        rows.append(["sentences of up to ten words", *scores("all", "short sentences"), ""])
        rows += [mean_row(f"the paper: {name}", values) for name, values in PAPER.items()]
        return {"selection": table(["Test UAS", *FOUR, "mean"], rows)}

    def single_sources(self) -> dict[str, str]:
        def cell(source: str, language: str) -> str:
            if source == language:
                return ""
            best = self.held_out([source], language)
            whole, chosen = (self.run([source], language, run)["test"] for run in ("all", best))
            return f"{whole:.1f} → {chosen:.1f} ({best}); *{PAPER_BY_SOURCE[source][language]}*"

        rows = [[f"from {source}", *(cell(source, each) for each in FOUR)] for source in FOUR]
        return {"selection-single": table(["Test UAS", *FOUR], rows)}

    def large_pool(self) -> dict[str, str]:
        paths = world_treebanks(self.data)
        results = self.results.given(paths, self.data / "low-resource")
        job = Job(Runtime(), results.key)
        budget = Budget(PARSER.optim.max_steps * PARSER.optim.batch_words, "")

        @functools.cache
        def pool() -> Treebanks:
            return Treebanks([Text(p.name, p.name, list(read_sentences(p))) for p in paths])

        def measure(language: str, run: str) -> Scores:
            folder = self.data / "low-resource" / language
            parts = (folder / f"{part}.conllu" for part in ("pool", "dev", "test"))
            target, treebanks = Target(*(list(read_sentences(path)) for path in parts)), pool()
            is_ranked, name = run.startswith(NEAR), run.removeprefix(NEAR)
            if is_ranked:
                survey = survey_treebanks.function(job, treebanks, None)
                given = survey, own_tags.function(job, target.text), None, SelectionSettings()
                treebanks = rank.function(job, treebanks, *given).treebanks
            # Enough for a whole training to be left after selecting.
            sample = treebanks.sets(
                replace(budget, words=round(budget.words / RUNS[name].keep)), None
            )
            return target.scores(trained(TrainingSet.join(sample), target.text, name))

        def scores(run: str, split: str) -> list[float]:
            names = {language: f"{language} from the pool, {run}" for language in LANGUAGES}
            return [results.value(n, partial(measure, k, run))[split] for k, n in names.items()]

        rows = [
            mean_row(f"{split.capitalize()}: {run}", scores(run, split))
            for split in ("dev", "test")
            for run in POOL_RUNS
        ]
        return {"selection-pool": table(["UAS", *LANGUAGES, "mean"], rows)}


PARTS = {
    "three": Benchmark.three_sources,
    "single": Benchmark.single_sources,
    "pool": Benchmark.large_pool,
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_data_root(parser)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))


def run(chosen: argparse.Namespace, cache: Cache, tables: Tables) -> None:
    benchmark = Benchmark(chosen.shared / "data", cache)
    for part in chosen.parts:
        for marker, markdown in PARTS[part](benchmark).items():
            tables.publish(marker, markdown)
