"""What corrected trees buy on the low-resource benchmark, beside the trees alone and UDPipe 1.

It starts from the exports of `low-resource`, and trains those that are missing.
"""

import argparse
import functools
import math
import time
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

from scripts.benchmarks.arguments import add_peers
from scripts.benchmarks.data.first_trees import first_trees
from scripts.benchmarks.peers.bible_baseline import udpipe_scores
from scripts.benchmarks.peers.environment import Output, Peers
from scripts.benchmarks.results.cache import Cache, Scores
from scripts.benchmarks.results.tables import Tables, mean_row, table
from scripts.benchmarks.runs.low_resource import Runs, add_run_arguments
from scripts.benchmarks.runs.scoring import raw_scores, scores_of
from xparse import Parser, stages
from xparse.corpus.reader import read_sentences

TRIAL_FLAGS = ("base", "languages")
SIZES = ("100", "500", "2000")
SYSTEMS = {
    "adapted": "`xparse adapt`",
    "base": "The base parser adapted, with no Bible",
    "chars": "`xparse adapt` from `chars`",
    "alone": "`chars` on the trees alone",
    "udpipe": "UDPipe 1 on the trees alone",
}


class Adapting(Runs):
    def __init__(self, chosen: argparse.Namespace, cache: Cache, scratch: Path) -> None:
        super().__init__(chosen, cache)
        self.peers, self.languages = Peers(chosen.peers, cache), chosen.languages
        self.splits = ("dev", "test") if chosen.test else ("dev",)
        self.scratch = scratch

    def trees(self, language: str, size: str) -> Path:
        pool, path = self.file(language, "pool.conllu"), self.scratch / f"{language}-{size}.conllu"
        if not path.exists():
            stages.write_conllu(first_trees(read_sentences(pool), int(size)), path)
        return path

    def trained(self, system: str, language: str, size: str) -> tuple[Parser, float]:
        """The parser, and the CPU seconds that it took."""
        trees = self.trees(language, size)
        start = (
            None if system == "alone" else self.export(system.replace("adapted", "auto"), language)
        )
        began = time.process_time()
        if start:
            parser = start.adapt(trees, self.text(language))
        else:
            parser = stages.train_parser(list(stages.read_supervision(trees)))
        return parser, time.process_time() - began

    def measured(self, system: str, language: str, size: str) -> Scores:
        """The scores by split, and for xparse the `seconds`. The parser is trained once."""
        trained = functools.cache(lambda: self.trained(system, language, size))

        def measure(split: str) -> Scores:
            gold = self.gold(language, split)
            if system != "udpipe":
                return scores_of(trained()[0], gold) | {"seconds": trained()[1]}
            given = self.trees(language, size), Output("model"), "", "none", "lemma,feats"
            return udpipe_scores(
                self.peers, self.peers.kept("udpipe_train", *given).folder / "model", gold
            )

        name, results = f"{system} {language} {size}", self.results(__name__, language)
        if system == "udpipe":
            results = results.given(self.peers.versions)
        found = {s: results.value(f"{name} {s}", partial(measure, s)) for s in self.splits}
        if (system, size) == ("adapted", SIZES[-1]):
            gold = self.gold(language, "dev")
            found["raw"] = results.value(f"{name} raw", lambda: raw_scores(trained()[0], gold))
        return found

    def column(self, system: str, size: str, metric: str, split: str = "dev") -> list[float]:
        """For each language. With no trees, the system is the export that it starts from."""
        if size == "0":
            recipe = system.replace("adapted", "auto")
            return [self.scores(recipe, each, split)[metric] for each in self.languages]
        return [self.measured(system, each, size)[split][metric] for each in self.languages]


def curve(benchmark: Adapting, tables: Tables) -> None:
    languages = benchmark.languages
    for split in benchmark.splits:
        rows = [
            mean_row("No trees: the run's export", benchmark.column("adapted", "0", "LAS", split))
        ]
        rows += [
            mean_row(f"{int(size):,} words: {label}", benchmark.column(system, size, "LAS", split))
            for size in SIZES
            for system, label in SYSTEMS.items()
        ]
        if split == "dev":
            raw = benchmark.column("adapted", SIZES[-1], "LAS", "raw")
            rows.append(mean_row(f"{int(SIZES[-1]):,} words: `xparse adapt`, from raw text", raw))
        header = [f"{split.capitalize()} LAS", *languages, "mean"]
        tables.publish(f"adapt-{split}", table(header, rows))
    seconds = mean_row("CPU seconds for 500 words", benchmark.column("adapted", "500", "seconds"))
    tables.publish("adapt-speed", table(["", *languages, "mean"], [seconds]))
    if tables.may_publish("the learning curve"):
        means = {s: [mean(benchmark.column(s, size, "LAS")) for size in SIZES] for s in SYSTEMS}
        starts = {s: mean(benchmark.column(s, "0", "LAS")) for s in ("adapted", "base", "chars")}
        draw_curve(starts, means, tables.docs / "learning-curve.png")


def morphology(benchmark: Adapting, tables: Tables) -> None:
    def trivial(language: str, metric: str, split: str) -> float:
        gold = list(read_sentences(benchmark.gold(language, split)))
        guessed = (
            replace(s.without_morphology(), lemmas=[w.lower() for w in s.forms]) for s in gold
        )
        return stages.evaluate(gold, guessed)[metric]

    baselines = {"Lemmas": "the form in lower case", "UFeats": "an empty column"}
    for split in benchmark.splits:
        rows = []
        for metric, baseline in baselines.items():
            values = [trivial(language, metric, split) for language in benchmark.languages]
            rows.append(mean_row(f"{metric}: {baseline}", values))
            rows.append(
                mean_row("xparse, no trees", benchmark.column("adapted", "0", metric, split))
            )
            rows += [
                mean_row(
                    f"{name}, {int(size):,} words", benchmark.column(system, size, metric, split)
                )
                for size in SIZES[1:]
                for system, name in (("adapted", "xparse"), ("udpipe", "UDPipe 1"))
            ]
        header = [split.capitalize(), *benchmark.languages, "mean"]
        tables.publish(f"morphology-{split}", table(header, rows))


def draw_curve(starts: dict[str, float], curves: dict[str, list[float]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure((6.4, 3.8), dpi=130, layout="constrained")
    axes = figure.subplots()
    for system, scores in curves.items():
        points = [starts.get(system, math.nan), *scores]
        axes.plot(points, "o-", label=SYSTEMS[system].replace("`", ""))
    axes.set(xlabel="Corrected words", ylabel="Dev LAS, mean of the languages")
    axes.set_xticks(range(1 + len(SIZES)), ["0", *(f"{int(size):,}" for size in SIZES)])
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, loc="lower right")
    figure.savefig(path)


PARTS = {"curve": curve, "morphology": morphology}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_run_arguments(parser)
    add_peers(parser, "ufal.udpipe")
    parser.add_argument("--parts", nargs="+", default=list(PARTS), choices=PARTS)


def run(chosen: argparse.Namespace, cache: Cache, tables: Tables) -> None:
    with TemporaryDirectory() as scratch:
        benchmark = Adapting(chosen, cache, Path(scratch))
        for part in chosen.parts:
            PARTS[part](benchmark, tables)
