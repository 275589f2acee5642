"""Finding words and sentences in raw text, with and without trees, beside UDPipe 1's tokenizer."""

import argparse
import functools
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from functools import partial
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

from scripts.benchmarks.arguments import add_peers
from scripts.benchmarks.data.first_trees import first_trees
from scripts.benchmarks.data.low_resource import LANGUAGES
from scripts.benchmarks.data.unspaced import UNSPACED
from scripts.benchmarks.peers.environment import Peers
from scripts.benchmarks.results.cache import Cache, Scores
from scripts.benchmarks.results.code import ROOT, module_file
from scripts.benchmarks.results.tables import Tables, mean_row, table
from scripts.benchmarks.runs import cutting_time
from scripts.benchmarks.runs.low_resource import add_run_arguments
from scripts.benchmarks.runs.scoring import raw_scores
from scripts.benchmarks.runs.unspaced import UnspacedRuns
from xparse import Parser, stages
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.corpus.tokenize.unspaced.clusters import RUN
from xparse.pipeline.run_data import RunData
from xparse.pipeline.settings import DataSettings
from xparse.training.settings import OptimSettings, ParserSettings

TRIAL_FLAGS = ("base", "languages")
RELEASE = "132a0fb"
UDPIPE = "scripts.benchmarks.peers.udpipe_tokenizer"
SIZES = (0, 100, 500, 2000)
_SPEED_STEPS = 200  # enough for a parser's output to be mostly trees, which decode faster


class Segmenting(UnspacedRuns):
    def __init__(self, chosen: argparse.Namespace, cache: Cache, scratch: Path) -> None:
        super().__init__(chosen, cache)
        self.peers, self.scratch, self.docs = Peers(chosen.peers, cache), scratch, chosen.docs
        self.spaced = [each for each in chosen.languages if each not in UNSPACED]
        self.unspaced = [each for each in chosen.languages if each in UNSPACED]
        self.tokenizer = functools.cache(self._tokenizer)

    def trees(self, language: str, words: int) -> Path:
        pool = read_sentences(self.file(language, "pool.conllu"))
        stages.write_conllu(
            first_trees(pool, words), path := self.scratch / f"{language}-{words}.conllu"
        )
        return path

    def _tokenizer(self, language: str, has_more: bool) -> Tokenizer:
        """As `xparse train` learns it. Of the translations, it uses the first."""
        more = {"text": str(self.text(language)), "sources": str(self.sources[0])}
        target = str(self.file(language, "text.tsv"))
        return RunData(DataSettings(target=target, **more if has_more else {})).tokenizer

    def cut_scores(
        self, name: str, language: str, cut: Callable[[str], Iterable[Sentence]]
    ) -> Scores:
        def write(raw: Path, output: Path) -> None:
            stages.write_conllu(map(_flat, cut(raw.read_text(encoding="utf-8"))), output)

        measure = partial(raw_scores, write, self.gold(language, "dev"))
        return self.results(__name__, language).value(f"{name} {language}", measure)

    def own(self, language: str, words: int, has_more: bool = True) -> Scores:
        def cut(text: str) -> list[Sentence]:
            trees = list(read_sentences(self.trees(language, words))) if words else []
            return self.tokenizer(language, has_more).with_trees(trees).passage(text).split()

        return self.cut_scores(f"xparse {words} {has_more}", language, cut)

    def trees_alone(self, language: str) -> Scores:
        def cut(text: str) -> list[Sentence]:
            trees = list(read_sentences(self.trees(language, SIZES[-1])))
            return Tokenizer().with_trees(trees).passage(text).split()

        return self.cut_scores("trees alone", language, cut)

    def udpipe(self, language: str) -> Scores:
        def call(*arguments: object) -> None:
            command = [self.peers.python, module_file(ROOT, UDPIPE), *arguments]
            subprocess.run(list(map(str, command)), check=True, stdout=subprocess.DEVNULL)

        def cut(text: str) -> list[Sentence]:
            trees = self.trees(language, SIZES[-1])
            kept = self.cache.peer_results(UDPIPE, self.peers.versions["ufal.udpipe"], trees)
            folder = kept.folder("udpipe tokenizer", lambda to: call("train", trees, to / "model"))
            (raw := self.scratch / "raw.txt").write_text(text, encoding="utf-8")
            call("cut", folder / "model", raw, output := self.scratch / "cut.conllu")
            return list(read_sentences(output, trees=False))

        return self.cut_scores(f"udpipe {self.peers.versions['ufal.udpipe']}", language, cut)

    def pieces(self, language: str) -> Scores:
        """The encoder's pieces in runs of letters, the rules elsewhere, and a break at spaces."""

        def cut(text: str) -> list[Sentence]:
            from transformers import AutoTokenizer

            pieces = AutoTokenizer.from_pretrained(self.encoder)

            def apart(run: str) -> str:
                spans = pieces(run, return_offsets_mapping=True)["offset_mapping"]
                cuts = sorted({0, len(run), *(end for _, end in spans)})
                return " ".join(run[start:end] for start, end in pairwise(cuts))

            rules = Tokenizer()
            return [
                Sentence.from_words(
                    word
                    for chunk in RUN.sub(lambda run: f" {apart(run[0])} ", phrase).split()
                    for word in rules.split_chunk(chunk)
                )
                for phrase in text.split()
            ]

        return self.cut_scores("pieces", language, cut)


def _flat(sentence: Sentence) -> Sentence:
    """`udeval` wants a tree."""
    size = len(sentence)
    return sentence.annotated(["X"] * size, [0] + [1] * (size - 1), ["dep"] * size)


def _systems(benchmark: Segmenting) -> dict[str, Callable[[str], Scores]]:
    return {
        **{f"xparse, {size:,} words": partial(benchmark.own, words=size) for size in SIZES},
        "xparse, the 2,000 words alone": benchmark.trees_alone,
        "UDPipe 1, the 2,000 words alone": benchmark.udpipe,
    }


def spaced(benchmark: Segmenting, tables: Tables) -> None:
    for metric in ("Words", "Sentences"):
        rows = [
            mean_row(name, [scores(each)[metric] for each in benchmark.spaced])
            for name, scores in _systems(benchmark).items()
        ]
        header = [f"{metric}, dev F1", *benchmark.spaced, "mean"]
        tables.publish(f"segmenting-{metric.lower()}", table(header, rows))


def unspaced(benchmark: Segmenting, tables: Tables) -> None:
    systems = {
        "The encoder's pieces; a sentence at each space": benchmark.pieces,
        "xparse, the New Testament alone": partial(benchmark.own, words=0, has_more=False),
        **_systems(benchmark),
    }
    columns = [(each, metric) for metric in ("Words", "Sentences") for each in benchmark.unspaced]
    rows = [[name, *(f(each)[metric] for each, metric in columns)] for name, f in systems.items()]
    header = ["Dev F1", *(f"{metric}, {each}" for each, metric in columns)]
    tables.publish("segmenting-unspaced", table(header, rows))


def las(benchmark: Segmenting, tables: Tables) -> None:
    def measure(language: str, words: int) -> Scores:
        parser = benchmark.export("auto", language)
        if words:
            parser = parser.adapt(benchmark.trees(language, words), benchmark.text(language))
        return raw_scores(parser, benchmark.gold(language, "dev"))

    def kept(language: str, words: int) -> float:
        results = benchmark.results(__name__, language)
        return results.value(f"LAS {language} {words}", partial(measure, language, words))["LAS"]

    rows = [
        [f"{n:,} words", *(kept(each, n) for each in benchmark.unspaced)] for n in (0, 500, 2000)
    ]
    tables.publish("segmenting-las", table(["Dev LAS from raw text", *benchmark.unspaced], rows))


def speed(benchmark: Segmenting, tables: Tables) -> None:
    def unpack(folder: Path) -> None:
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=benchmark.docs.parent)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)

    def measure(language: str) -> list[float]:
        trees, text = benchmark.trees(language, SIZES[-1]), benchmark.text(language)
        files = benchmark.file(language, "text.tsv"), trees, text
        command = [sys.executable, "-P", cutting_time.__file__, *map(str, files)]
        cutting = [
            float(subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(code)}))
            for code in (release, ROOT)
        ]
        sentences, times = list(read_sentences(benchmark.file(language, "pool.conllu"))), []
        for _ in range(3):
            start = time.process_time()
            for tree in parser().parse(sentence.forms for sentence in sentences):
                tree.to_conllu()
            times.append(time.process_time() - start)
        return [1e6 * seconds / sum(map(len, sentences)) for seconds in (*cutting, min(times))]

    @functools.cache
    def parser() -> Parser:
        trees = list(stages.read_supervision(benchmark.trees(benchmark.spaced[0], SIZES[-1])))
        return stages.train_parser(
            trees, (), ParserSettings(optim=OptimSettings(max_steps=_SPEED_STEPS))
        )

    release = benchmark.cache.peer_results(__name__).folder("release", unpack)
    found = [
        benchmark.results(__name__, each).timing(f"speed {each}", partial(measure, each))
        for each in benchmark.spaced
    ]
    names = f"Cutting, release {RELEASE}", "Cutting, now", "Parsing the words with `chars`"
    rows = [mean_row(name, [each[row] for each in found]) for row, name in enumerate(names)]
    slower = [100 * (now - then) / (then + parsing) for then, now, parsing in found]
    rows.append(mean_row("Both together are slower by, %", slower))
    tables.publish("segmenting-speed", table(["CPU µs a word", *benchmark.spaced, "mean"], rows))


PARTS = {"spaced": spaced, "unspaced": unspaced, "speed": speed, "las": las}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_run_arguments(parser)
    parser.set_defaults(languages=[*LANGUAGES, *UNSPACED])
    add_peers(parser, "ufal.udpipe")
    parser.add_argument("--parts", nargs="+", default=list(PARTS), choices=PARTS)


def run(chosen: argparse.Namespace, cache: Cache, tables: Tables) -> None:
    if chosen.test:
        sys.exit("This benchmark scores dev text only.")
    with TemporaryDirectory() as scratch:
        benchmark = Segmenting(chosen, cache, Path(scratch))
        for part in chosen.parts:
            if benchmark.spaced if part in ("spaced", "speed") else benchmark.unspaced:
                PARTS[part](benchmark, tables)
