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
from udtools import udeval

from scripts.benchmarks.arguments import add_peers
from scripts.benchmarks.data.first_trees import first_trees
from scripts.benchmarks.peers.environment import Output, Peers, run_peer
from scripts.benchmarks.results.cache import Cache, Scores
from scripts.benchmarks.results.tables import Tables, mean_row, table
from scripts.benchmarks.runs.low_resource import Runs, add_run_arguments, scores_of
from xparse import Parser, stages
from xparse.corpus.reader import read_sentences
from xparse.evaluate.scores import evaluate

TRIAL_FLAGS = ("languages",)
SIZES = ("100", "500", "2000", "all")
SYSTEMS = {
    "adapted": "`xparse adapt`",
    "alone": "xparse on the trees alone",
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
        start, trees = (
            self.export("chars" if system == "chars" else "auto", language),
            self.trees(language, size),
        )
        if system != "alone":
            return start.adapt(trees, self.file(language, "pool.conllu"))
        # With the same encoder as the adapted parser, and as `regime=supervised` trains.
        settings = stages.ParserSettings(start.encoder)
        return stages.train_parser(list(stages.read_supervision(trees)), settings=settings)

    def udpipe(self, language: str, size: str, given: Path, reading: str = "conllu") -> Path:
        tokenizer = UDPIPE_TOKENIZER if size == "2000" else "none"
        trees, output = self.trees(language, size), self.scratch / f"{language}.parsed"
        model = self.peers.kept("udpipe_train", trees, Output("model"), "", tokenizer).folder
        run_peer(self.peers.python, "udpipe_parse", model / "model", given, output, reading)
        return output

    def las(self, system: str, language: str, size: str) -> Scores:
        """By split. `raw` has the scores from raw text, while the parser is at hand."""
        parser = functools.cache(lambda: self.parser(system, language, size))

        def measure(split: str) -> float:
            gold = self.file(language, f"{split}.conllu")
            if system != "udpipe":
                return scores_of(parser(), gold)["LAS"]
            words = self.scratch / f"{language}.words"
            stages.write_conllu((s.unannotated() for s in read_sentences(gold)), words)
            parsed = read_sentences(
                self.udpipe(language, size, words), stages.DataSettings(format="conllu").reading
            )
            return evaluate(read_sentences(gold), parsed)["LAS"]

        name, results = f"{system} {language} {size}", self.results(__name__, language)
        if system == "udpipe":
            results = results.given(self.peers.versions)
        found = {s: results.value(f"{name} {s}", partial(measure, s)) for s in self.splits}
        if size == "2000" and system in ("adapted", "udpipe"):
            found["raw"] = results.value(
                f"{name} raw",
                lambda: self.from_raw_text(language, None if system == "udpipe" else parser()),
            )
        return found

    def from_raw_text(self, language: str, parser: Parser | None) -> dict[str, float]:
        """The dev text as one paragraph, so that sentences must be found too."""
        gold, raw = self.scratch / f"{language}.gold.conllu", self.scratch / f"{language}.txt"
        # xparse drops soft hyphens, and udeval needs the same characters on both sides.
        trees = self.file(language, "dev.conllu").read_text(encoding="utf-8")
        gold.write_text(trees.replace("\N{SOFT HYPHEN}", ""), encoding="utf-8")
        text = " ".join(sentence.metadata("text") or "" for sentence in read_sentences(gold))
        raw.write_text(text, encoding="utf-8")
        output = (
            self.scratch / f"{language}.parsed"
            if parser
            else self.udpipe(language, "2000", raw, "tokenize")
        )
        if parser:
            stages.write_conllu(parser.parse(text), output)
        with gold.open(encoding="utf-8") as wanted, output.open(encoding="utf-8") as found:
            scores = udeval.evaluate(
                udeval.load_conllu(wanted, "", {}), udeval.load_conllu(found, "", {})
            )
        return {name: 100 * scores[name].f1 for name in ("Words", "Sentences", "LAS")}


def curve(benchmark: Adapting, tables: Tables) -> None:
    languages = benchmark.languages
    scores = {
        (system, size): [benchmark.las(system, language, size) for language in languages]
        for system in SYSTEMS
        for size in SIZES
    }
    kinds = {each: benchmark.run("auto", each).value["encoder"]["kind"] for each in languages}
    chars = [
        benchmark.las("adapted" if kind == "chars" else "chars", each, "500")
        for each, kind in kinds.items()
    ]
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
        parser, trees = benchmark.export("chars", language), benchmark.trees(language, "500")
        start = time.perf_counter()
        parser.adapt(trees)
        return time.perf_counter() - start

    values = [
        benchmark.results(__name__, each).timing(f"speed {each}", partial(seconds, each))
        for each in benchmark.languages
    ]
    tables.publish(
        "adapt-speed", table(["", *benchmark.languages, "mean"], [mean_row("Seconds", values)])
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
