"""What corrected trees buy on the low-resource benchmark, beside the trees alone and UDPipe 1.

    python scripts/benchmark_adapt.py --encoder ENCODER --peers PYTHON [--parts curve raw]

It starts from the exports of benchmark_low_resource.py, and trains those that are missing.
PYTHON has ufal.udpipe. Each score is kept in the work folder and not measured again.
"""

import argparse
import json
import sys
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from statistics import mean
from typing import Any

import numpy as np
from first_trees import first_trees
from low_resource import Benchmark, add_arguments, scores_of
from measured_runs import run_peer
from results_page import PAGES, publish, table
from udtools import udeval

from xparse import Parser, stages
from xparse.corpus.reader import read_sentences
from xparse.evaluate.scores import evaluate

SIZES = ("100", "500", "2000", "all")
SYSTEMS = {
    "adapted": "`xparse adapt`",
    "alone": "xparse on the trees alone",
    "udpipe": "UDPipe 1 on the trees alone",
}
# UDPipe's tokenizer makes the same number of updates in an epoch however few the trees are.
UDPIPE_TOKENIZER = "epochs=10"


class Adapting(Benchmark):
    def __init__(self, chosen: argparse.Namespace) -> None:
        super().__init__(chosen)
        self.peers, self.languages = chosen.peers, chosen.languages
        self.splits = ("dev", "test") if chosen.test else ("dev",)
        self.store = self.work / "adapt"
        self.store.mkdir(parents=True, exist_ok=True)

    def remembered(self, name: str, measure: Callable[[], Any]) -> Any:
        if not (path := self.store / f"{name}.json").exists():
            path.write_text(json.dumps(measure()))
            print(name, path.read_text(), file=sys.stderr, flush=True)
        return json.loads(path.read_text())

    def trees(self, language: str, size: str) -> Path:
        pool, path = self.file(language, "pool.conllu"), self.store / f"{language}-{size}.conllu"
        if size != "all" and not path.exists():
            stages.write_conllu(first_trees(read_sentences(pool), int(size)), path)
        return pool if size == "all" else path

    def export(self, recipe: str, language: str) -> Parser:
        self.run(recipe, language)
        return Parser.load(self.folder(recipe, language) / "model")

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
        model, output = self.store / f"{language}-{size}.udpipe", self.store / f"{language}.parsed"
        if not model.exists():
            tokenizer = UDPIPE_TOKENIZER if size == "2000" else "none"
            run_peer(self.peers, "udpipe_train", self.trees(language, size), model, "", tokenizer)
        run_peer(self.peers, "udpipe_parse", model, given, output, reading)
        return output

    def las(self, system: str, language: str, size: str) -> dict[str, float]:
        """By split."""
        parser = cache(lambda: self.parser(system, language, size))

        def measure(split: str) -> float:
            gold = self.file(language, f"{split}.conllu")
            if system != "udpipe":
                return scores_of(parser(), gold)["LAS"]
            words = self.store / f"{language}.words"
            stages.write_conllu((s.unannotated() for s in read_sentences(gold)), words)
            parsed = read_sentences(
                self.udpipe(language, size, words), stages.DataSettings(format="conllu").reading
            )
            return evaluate(read_sentences(gold), parsed)["LAS"]

        name = f"{system}-{language}-{size}"
        found = {
            split: self.remembered(f"{name}-{split}", lambda s=split: measure(s))
            for split in self.splits
        }
        if size == "2000" and system in ("adapted", "udpipe"):
            self.remembered(
                f"{name}-raw",
                lambda: self.from_raw_text(language, None if system == "udpipe" else parser()),
            )
        return found

    def from_raw_text(self, language: str, parser: Parser | None) -> dict[str, float]:
        """The dev text as one paragraph, so that sentences must be found too."""
        gold, raw = self.store / f"{language}.gold.conllu", self.store / f"{language}.txt"
        # xparse drops soft hyphens, and udeval needs the same characters on both sides.
        trees = self.file(language, "dev.conllu").read_text(encoding="utf-8")
        gold.write_text(trees.replace("\N{SOFT HYPHEN}", ""), encoding="utf-8")
        text = " ".join(sentence.metadata("text") or "" for sentence in read_sentences(gold))
        raw.write_text(text, encoding="utf-8")
        output = (
            self.store / f"{language}.parsed"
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

    def row(self, label: str, values: list[float]) -> list[object]:
        return [label, *values, mean(values)]


def curve(benchmark: Adapting) -> dict[str, str]:
    languages, tables = benchmark.languages, {}
    scores = {
        (system, size): [benchmark.las(system, language, size) for language in languages]
        for system in SYSTEMS
        for size in SIZES
    }
    chars = [
        benchmark.las(
            "chars"
            if benchmark.folder("chars", each) != benchmark.folder("auto", each)
            else "adapted",
            each,
            "500",
        )
        for each in languages
    ]
    for split in benchmark.splits:
        start = [benchmark.scores("auto", language, split)["LAS"] for language in languages]
        rows = [benchmark.row("No trees: the `auto` export", start)]
        for size in SIZES:
            for system, label in SYSTEMS.items():
                rows.append(
                    benchmark.row(
                        f"{size.capitalize()} words: {label}",
                        [s[split] for s in scores[system, size]],
                    )
                )
            if size == "500":
                rows.append(
                    benchmark.row(
                        "500 words: `xparse adapt` from `chars`", [s[split] for s in chars]
                    )
                )
        tables[f"adapt-{split}"] = table([f"{split.capitalize()} LAS", *languages, "mean"], rows)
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
    tables["adapt-worth"] = table(["Words to match the export", *languages, "median"], rows)
    draw_curve(
        mean(start), np.mean(words, 0), {system: found.mean(0) for system, found in curves.items()}
    )
    return tables


def draw_curve(start: float, words: np.ndarray, curves: dict[str, np.ndarray]) -> None:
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
    figure.savefig(PAGES.with_name("learning-curve.png"))


def raw(benchmark: Adapting) -> dict[str, str]:
    rows = []
    for metric in ("Words", "Sentences", "LAS"):
        for system in ("adapted", "udpipe"):
            for language in benchmark.languages:
                benchmark.las(system, language, "2000")
            files = [
                benchmark.store / f"{system}-{each}-2000-raw.json" for each in benchmark.languages
            ]
            values = [json.loads(file.read_text())[metric] for file in files]
            rows.append(benchmark.row(f"{metric}: {SYSTEMS[system]}", values))
    return {"adapt-raw": table(["Dev F1 from raw text", *benchmark.languages, "mean"], rows)}


def speed(benchmark: Adapting) -> dict[str, str]:
    def seconds(language: str) -> float:
        parser, trees = benchmark.export("chars", language), benchmark.trees(language, "500")
        start = time.perf_counter()
        parser.adapt(trees)
        return time.perf_counter() - start

    values = [
        benchmark.remembered(f"speed-{each}", lambda e=each: seconds(e))
        for each in benchmark.languages
    ]
    return {
        "adapt-speed": table(["", *benchmark.languages, "mean"], [benchmark.row("Seconds", values)])
    }


def main() -> None:
    parts = {"curve": curve, "raw": raw, "speed": speed}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add_arguments(parser)
    parser.add_argument("--peers", default=sys.executable, help="a Python with ufal.udpipe")
    parser.add_argument("--parts", nargs="+", default=list(parts), choices=parts)
    chosen = parser.parse_args()
    benchmark = Adapting(chosen)
    for part in chosen.parts:
        for marker, markdown in parts[part](benchmark).items():
            print(markdown) if chosen.no_tables else publish(marker, markdown)


if __name__ == "__main__":
    main()
