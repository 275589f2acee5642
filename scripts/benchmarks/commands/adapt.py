"""What corrected trees buy on the low-resource benchmark, beside the trees alone and UDPipe 1.

It starts from the exports of `low-resource`, and trains those that are missing.
"""

import argparse
import functools
import time
from functools import partial
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

import numpy as np

from scripts.benchmarks.arguments import add_peers
from scripts.benchmarks.data.first_trees import first_trees
from scripts.benchmarks.peers.bible_baseline import udpipe_scores
from scripts.benchmarks.peers.environment import Output, Peers, run_peer
from scripts.benchmarks.results.cache import Cache, Scores
from scripts.benchmarks.results.tables import Tables, mean_row, table
from scripts.benchmarks.runs.low_resource import Runs, add_run_arguments
from scripts.benchmarks.runs.scoring import raw_scores, scores_of
from xparse import Parser, stages
from xparse.corpus.reader import read_sentences

TRIAL_FLAGS = (
    "base",
    "languages",
)
SIZES = ("100", "500", "2000", "all")
SYSTEMS = {
    "adapted": "`xparse adapt`",
    "base": "The base parser adapted, with no Bible",
    "alone": "`chars` on the trees alone",
    "udpipe": "UDPipe 1 on the trees alone",
}
# UDPipe's tokenizer makes the same number of updates in an epoch however few the trees are.
UDPIPE_TOKENIZER = "epochs=10"


class Adapting(Runs):
    def __init__(self, chosen: argparse.Namespace, cache: Cache, scratch: Path) -> None:
        super().__init__(chosen, cache)
        self.peers, self.languages = Peers(chosen.peers, cache), chosen.languages
        self.splits = ("dev", "test") if chosen.test else ("dev",)
        self.scratch = scratch

    def trees(self, language: str, size: str) -> Path:
        pool, path = self.file(language, "pool.conllu"), self.scratch / f"{language}-{size}.conllu"
        if size != "all" and not path.exists():
            stages.write_conllu(first_trees(read_sentences(pool), int(size)), path)
        return pool if size == "all" else path

    def parser(self, system: str, language: str, size: str) -> Parser:
        trees = self.trees(language, size)
        if system == "alone":
            return stages.train_parser(list(stages.read_supervision(trees)))
        start = self.export("auto" if system == "adapted" else system, language)
        return start.adapt(trees, self.text(language))

    def udpipe(self, language: str, size: str) -> Path:
        trees, tokenizer = (
            self.trees(language, size),
            UDPIPE_TOKENIZER if size == "2000" else "none",
        )
        return (
            self.peers.kept("udpipe_train", trees, Output("model"), "", tokenizer).folder / "model"
        )

    def las(self, system: str, language: str, size: str) -> Scores:
        """By split. `raw` has the scores from raw text, while the parser is at hand."""
        parser = functools.cache(lambda: self.parser(system, language, size))

        def measure(split: str) -> float:
            gold = self.gold(language, split)
            if system == "udpipe":
                return udpipe_scores(self.peers, self.udpipe(language, size), gold)["LAS"]
            return scores_of(parser(), gold)["LAS"]

        def udpipe_on_raw_text(raw: Path, output: Path) -> None:
            model = self.udpipe(language, size)
            run_peer(self.peers.python, "udpipe_parse", model, raw, output, "tokenize")

        def measure_raw() -> Scores:
            reader = udpipe_on_raw_text if system == "udpipe" else parser()
            return raw_scores(reader, self.gold(language, "dev"))

        name, results = f"{system} {language} {size}", self.results(__name__, language)
        if system == "udpipe":
            results = results.given(self.peers.versions)
        found = {s: results.value(f"{name} {s}", partial(measure, s)) for s in self.splits}
        if size == "2000" and system in ("adapted", "udpipe"):
            found["raw"] = results.value(f"{name} raw", measure_raw)
        return found


def curve(benchmark: Adapting, tables: Tables) -> None:
    languages = benchmark.languages
    scores = {
        (system, size): [benchmark.las(system, language, size) for language in languages]
        for system in SYSTEMS
        for size in SIZES
    }
    chars = [benchmark.las("chars", each, "500") for each in languages]
    for split in benchmark.splits:
        start = [benchmark.scores("auto", language, split)["LAS"] for language in languages]
        rows = [mean_row("No trees: the `auto` export", start)]
        for size in SIZES:
            for system, label in SYSTEMS.items():
                rows.append(
                    mean_row(
                        f"{size.capitalize()} words: {label}",
                        [s[split] for s in scores[system, size]],
                    )
                )
            if size == "500":
                rows.append(
                    mean_row("500 words: `xparse adapt` from `chars`", [s[split] for s in chars])
                )
        tables.publish(
            f"adapt-{split}", table([f"{split.capitalize()} LAS", *languages, "mean"], rows)
        )
    start = [benchmark.scores("auto", language, "dev")["LAS"] for language in languages]
    words = [
        [sum(map(len, read_sentences(benchmark.trees(each, size)))) for size in SIZES]
        for each in languages
    ]
    curves = {
        system: np.array([[s["dev"] for s in scores[system, size]] for size in SIZES]).T
        for system in SYSTEMS
    }
    rows = []
    for system in ("alone", "udpipe"):
        worth = [
            float(np.exp(np.interp(las, np.maximum.accumulate(own), np.log(sizes))))
            for las, own, sizes in zip(start, curves[system], words, strict=True)
        ]
        rows.append(
            [
                SYSTEMS[system],
                *(round(each / 10) * 10 for each in (*worth, float(np.median(worth)))),
            ]
        )
    tables.publish("adapt-worth", table(["Words to match the export", *languages, "median"], rows))
    if tables.may_publish("the learning curve"):
        means = {system: found.mean(0) for system, found in curves.items()}
        draw_curve(mean(start), np.mean(words, 0), means, tables.docs / "learning-curve.png")


def draw_curve(start: float, words: np.ndarray, curves: dict[str, np.ndarray], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure((6.4, 3.8), dpi=130, layout="constrained")
    axes, origin = figure.subplots(), words[0] / 5  # a log scale has no place for 0
    for system, scores in curves.items():
        before = ([origin], [start]) if system == "adapted" else ([], [])
        axes.plot(
            [*before[0], *words],
            [*before[1], *scores],
            "o-",
            label=SYSTEMS[system].replace("`", ""),
        )
    axes.axhline(start, color="grey", linestyle=":", label="the export, with no trees")
    axes.set(xscale="log", xlabel="Corrected words", ylabel="Dev LAS, mean of the languages")
    axes.set_xticks([origin, *words], ["0", "100", "500", "2,000", f"all ({words[-1]:,.0f})"])
    axes.minorticks_off()
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, loc="lower right")
    figure.savefig(path)


def raw(benchmark: Adapting, tables: Tables) -> None:
    rows = []
    for metric in ("Words", "Sentences", "LAS"):
        for system in ("adapted", "udpipe"):
            values = [benchmark.las(system, x, "2000")["raw"][metric] for x in benchmark.languages]
            rows.append(mean_row(f"{metric}: {SYSTEMS[system]}", values))
    tables.publish("adapt-raw", table(["Dev F1 from raw text", *benchmark.languages, "mean"], rows))


def speed(benchmark: Adapting, tables: Tables) -> None:
    def seconds(language: str) -> float:
        parser, trees = benchmark.export("auto", language), benchmark.trees(language, "500")
        start = time.process_time()
        parser.adapt(trees, benchmark.text(language))
        return time.process_time() - start

    values = [
        benchmark.results(__name__, each).timing(f"speed {each}", partial(seconds, each))
        for each in benchmark.languages
    ]
    tables.publish(
        "adapt-speed", table(["", *benchmark.languages, "mean"], [mean_row("CPU seconds", values)])
    )


PARTS = {"curve": curve, "raw": raw, "speed": speed}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_run_arguments(parser)
    add_peers(parser, "ufal.udpipe")
    parser.add_argument("--parts", nargs="+", default=list(PARTS), choices=PARTS)


def run(chosen: argparse.Namespace, cache: Cache, tables: Tables) -> None:
    with TemporaryDirectory() as scratch:
        benchmark = Adapting(chosen, cache, Path(scratch))
        for part in chosen.parts:
            PARTS[part](benchmark, tables)
