"""Alignment error on XL-WA, and how time and memory grow with the corpus."""

import argparse
import random
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from statistics import mean

from data_root import add_data_root
from measured_runs import XPARSE, measured
from results_page import publish, table

from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence

LANGUAGES = ("es", "bg", "da", "hu")
Links = set[tuple[int, int]]


def parse_links(line: str) -> Links:
    return {(int(s), int(t)) for s, t in (link.split("-") for link in line.split())}


def write_xlwa(language: str, shared: Path, folder: Path) -> tuple[Path, Path, list[Links]]:
    """All three splits as text, the test set first, and its gold links."""
    parts = [
        shared / "data" / "xl-wa" / f"{language}.{part}.tsv" for part in ("test", "dev", "train")
    ]
    rows = [
        [line.split("\t") for line in part.read_text(encoding="utf-8").splitlines()]
        for part in parts
    ]
    paths = folder / f"{language}.source.txt", folder / f"{language}.target.txt"
    for column, path in enumerate(paths):
        path.write_text(
            "".join(f"{row[column]}\n" for part in rows for row in part), encoding="utf-8"
        )
    return *paths, [parse_links(row[2]) for row in rows[0]]


def error_rate(found: Sequence[Links], gold: Sequence[Links]) -> float:
    found = found[: len(gold)]
    shared = sum(len(a & b) for a, b in zip(found, gold, strict=True))
    return 100 * (1 - 2 * shared / (sum(map(len, found)) + sum(map(len, gold))))


def xparse_error(language: str, shared: Path, folder: Path, *flags: str) -> float:
    source, target, gold = write_xlwa(language, shared, folder)
    done = subprocess.run(
        [*XPARSE, "align", source, target, *flags], check=True, stdout=subprocess.PIPE, text=True
    )
    return error_rate([parse_links(line) for line in done.stdout.splitlines()], gold)


def accuracy(shared: Path, encoder: str, folder: Path) -> None:
    rows = []
    for name, flags in (("statistical", []), ("with the encoder", ["--encoder", encoder])):
        errors = [xparse_error(language, shared, folder, *flags) for language in LANGUAGES]
        rows.append([name, *errors, mean(errors)])
    publish("alignment", table(["Alignment error rate", *LANGUAGES, "mean"], rows))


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


def scaling(shared: Path, folder: Path) -> None:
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
            measured([*XPARSE, "align", source, target, "-o", links]),
            measured(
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
    publish("scaling", table(header, rows))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--encoder", help="measure alignment error, with this encoder and without")
    parser.add_argument("--scaling", action="store_true", help="measure time and memory")
    add_data_root(parser)
    chosen = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if chosen.encoder:
            accuracy(chosen.shared, chosen.encoder, Path(folder))
        if chosen.scaling:
            scaling(chosen.shared, Path(folder))


if __name__ == "__main__":
    main()
