"""Alignment error on XL-WA, and how time and memory grow with the corpus."""

import argparse
import random
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from scripts.benchmarks.arguments import add_encoder
from scripts.benchmarks.data.root import add_data_root
from scripts.benchmarks.data.xlwa import LANGUAGES
from scripts.benchmarks.results.cache import Cache
from scripts.benchmarks.results.inputs import encoder_key
from scripts.benchmarks.results.tables import Tables, mean_row, table
from scripts.benchmarks.runs.aligning import xparse_error
from scripts.benchmarks.runs.processes import (
    XPARSE,
    with_empty_cache,
)
from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence


def accuracy(shared: Path, encoder: str, folder: Path) -> str:
    rows = []
    for name, flags in (("statistical", []), ("with the encoder", ["--encoder", encoder])):
        errors = [xparse_error(language, shared, folder, *flags) for language in LANGUAGES]
        rows.append(mean_row(name, errors))
    return table(["Alignment error rate", *LANGUAGES, "mean"], rows)


def write_copies(sentences: list[Sentence], pairs: int, path: Path) -> None:
    """PUD over and over. Copy k respells the words that are new in it, which are fewer as k
    rises, so that the vocabulary grows as a real one does (Heaps' law)."""

    def copy(index: int) -> Sentence:
        number, sentence = index // len(sentences), sentences[index % len(sentences)]
        share, prefix = (
            0.5 / (number + 1) ** 0.5,
            chr(0x430 + number % 32) + chr(0x430 + number // 32),
        )
        words = [
            prefix + w if len(w) > 4 and random.Random(f"{number}{w}").random() < share else w
            for w in sentence.forms
        ]
        return Sentence.from_words(words).annotated(sentence.tags, sentence.heads, sentence.labels)

    write_conllu(map(copy, range(pairs)), path)


def scaling(shared: Path, folder: Path) -> str:
    sides = {
        name: list(read_sentences(shared / f"data/pud/{name}_pud-ud-test.conllu"))
        for name in ("en", "es")
    }
    source, target, links = folder / "en.conllu", folder / "es.conllu", folder / "links"
    rows = []
    for pairs in (8_000, 80_000):
        for name, sentences in sides.items():
            write_copies(sentences, pairs, folder / f"{name}.conllu")
        costs = [
            with_empty_cache([*XPARSE, "align", source, target, "-o", links]),
            with_empty_cache(
                [*XPARSE, "project", target, source, "--alignment", links, "-o", folder / "out"]
            ),
        ]
        rows.append(
            [
                f"{pairs:,}",
                *(cell for c in costs for cell in (c["cpu_seconds"], round(c["peak_mb"]))),
            ]
        )
    header = ["Pairs", "align: CPU s", "peak MB", "project: CPU s", "peak MB"]
    return table(header, rows)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_encoder(parser, required=False)
    parser.add_argument("--scaling", action="store_true", help="measure time and memory")
    add_data_root(parser)


def run(chosen: argparse.Namespace, cache: Cache, tables: Tables) -> None:
    shared = chosen.shared
    with TemporaryDirectory() as scratch:
        if chosen.encoder:
            results = cache.results(__name__, shared / "data/xl-wa", encoder_key(chosen.encoder))
            measure = partial(accuracy, shared, chosen.encoder, Path(scratch))
            tables.publish("alignment", results.value("alignment", measure))
        if chosen.scaling:
            results = cache.results(__name__, shared / "data/pud")
            tables.publish(
                "scaling", results.timing("scaling", partial(scaling, shared, Path(scratch)))
            )
