"""xparse against its first release, in the same run."""

import shutil
import sys
import zlib
from functools import partial
from pathlib import Path

from scripts.benchmarks.commands.speed.bench import RELEASE, UNSEEN_WORDS, Bench, Rows, compared
from scripts.benchmarks.runs.processes import (
    XPARSE,
    linked_copy,
    measured,
)
from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.evaluate.scores import evaluate

SIDES = ("release", "own")
SOURCES = ("en", "es", "fr")
STEPS = {"optim.max_steps": 1500, "transfer.steps": 1200, "transfer.source_steps": 2000}
PART = 8
WORDS = 15_000
# oneDNN then has no bfloat16 either, so that this stands for a processor without it.
WITHOUT_BFLOAT16 = {"XPARSE_FLOAT32": "1", "ONEDNN_MAX_CPU_ISA": "AVX512_CORE"}


def _row(work: str, figures: list[float], unit: str = "s") -> list[object]:
    return compared(work, RELEASE, figures[0], figures[1], unit)


def encoder(bench: Bench) -> Rows:
    """Both sides parse with the release's export, so only the code differs."""
    model, text, scores = bench.model("release", "transformer"), bench.text(WORDS), {}

    def parse(side: str, **variables: str) -> float:
        seconds = bench.call(side, 2, "parse", model, text, bench.output, **variables)
        scores[side] = bench.output_las(WORDS)
        return seconds

    def encode(side: str, **variables: str) -> float:
        return bench.call(side, 2, "encode", bench.encoder, text, **variables)

    rows = []
    for label, variables in ((", without bfloat16", WITHOUT_BFLOAT16), ("", {})):
        for name, task in (("Transformer parsing", parse), ("Encoding", encode)):
            entrants = (partial(task, side, **variables) for side in SIDES)
            rows.append(_row(f"{name}, {WORDS:,} words, 2 cores{label}", bench.race(*entrants)))
    las = ["LAS of that parse", RELEASE, *(f"{scores[side]:.2f}" for side in SIDES), ""]
    return [rows[3], rows[2], las, rows[1], rows[0]]


def parsing(bench: Bench) -> Rows:
    """Each side parses with its own export, as one of format 1 stays in float32."""
    scores = {}

    def parse(side: str) -> float:
        seconds = bench.call(
            side, 1, "parse", bench.model(side, "chars"), bench.text(), bench.output
        )
        scores[side] = bench.output_las()
        return seconds

    times = bench.race(*(partial(parse, side) for side in SIDES))
    return [
        _row(f"Parsing {UNSEEN_WORDS:,} words with `chars`, 1 core", times),
        ["Their LAS", RELEASE, *(scores[side] for side in SIDES), ""],
    ]


def _train(bench: Bench, side: str, name: str, *settings: str) -> float:
    shutil.rmtree(folder := bench.work / f"{name}-{side}", ignore_errors=True)
    command = [*XPARSE, "train", f"output_dir={folder}", *settings]
    return measured(command, stdout=sys.stderr, **bench.options(side, 2))["seconds"]


def _testament(bench: Bench, side: str, language: str, name: str, *settings: str) -> float:
    data = bench.shared.resolve() / "data"
    sources = [data / "bible" / f"{source}.tsv" for source in SOURCES]
    treebanks = [file for source in SOURCES for file in sorted(data.glob(f"pud/{source}_*"))]
    treebanks += [f for f in sorted(data.glob("ud/*")) if not f.name.startswith("wo_")]
    files = [
        f"data.target={data / 'low-resource' / language / 'text.tsv'}",
        f"data.sources=[{','.join(map(str, sources))}]",
        f"data.treebanks=[{','.join(map(str, treebanks))}]",
    ]
    return _train(bench, side, name, *files, *settings)


def _dev_las(bench: Bench, side: str, name: str, language: str) -> float:
    gold = list(read_sentences(bench.shared / "data" / "low-resource" / language / "dev.conllu"))
    write_conllu(
        (Sentence.from_words(tree.forms) for tree in gold), words := bench.work / "w.conllu"
    )
    bench.call(side, 2, "parse", bench.work / f"{name}-{side}" / "model", words, bench.output)
    return evaluate(gold, read_sentences(bench.output))["LAS"]


def _copy_of_sources(bench: Bench, side: str, name: str, *settings: str) -> str:
    """A cache that a run for another language has left, as a setting."""
    first = side, "gv", f"{name}-first", *settings, "optim.max_steps=1"
    stages = bench.cache.results(__name__, bench.inputs, settings).folder(
        f"stages of {side}", lambda folder: _testament(bench, *first, f"cache_dir={folder}")
    )
    return f"cache_dir={linked_copy(stages, bench.work / f'cache-{name}-{side}')}"


def run(bench: Bench) -> Rows:
    settings, times = [f"align.encoder={bench.encoder}"], []
    settings += [f"{key}={steps}" for key, steps in STEPS.items()]
    for side in SIDES:
        cache = _copy_of_sources(bench, side, "chars", *settings)
        times.append(_testament(bench, side, "wo", "chars", *settings, cache))
    scores = [_dev_las(bench, side, "chars", "wo") for side in SIDES]
    return [
        _row("A Wolof New Testament run, sources cached, 2 cores", times),
        ["Its dev LAS", RELEASE, *scores, ""],
    ]


def _write_part(file: Path, folder: Path) -> None:
    """Verses are chosen by their ids, so that all languages keep the same ones."""
    text = file.read_text(encoding="utf-8")
    if file.suffix == ".tsv":
        lines = text.splitlines(keepends=True)
        kept = [line for line in lines if zlib.crc32(line.split("\t")[0].encode()) % PART == 0]
    else:
        kept = [f"{tree}\n\n" for tree in text.strip().split("\n\n")[::PART]]
    folder.mkdir(parents=True, exist_ok=True)
    (folder / file.name).write_text("".join(kept), encoding="utf-8")


def cache(bench: Bench) -> Rows:
    """With a part of the verses, of the trees and of the steps."""
    roles = {
        "target": ["low-resource/tr/text.tsv"],
        "sources": ["bible/*.tsv"],
        "treebanks": ["pud/*.conllu", "ud/*.conllu"],
    }
    settings = ["encoder=transformer", f"encoder.name={bench.encoder}", "optim.checks=1"]
    settings += [f"{key}={steps // PART}" for key, steps in STEPS.items()]
    for role, patterns in roles.items():
        settings.append(f"data.{role}={bench.work / 'part' / role}")
        for file in (file for pattern in patterns for file in bench.shared.glob(f"data/{pattern}")):
            if not file.name.startswith("wo"):
                _write_part(file, bench.work / "part" / role)
    sizes = []
    for side in SIDES:
        shutil.rmtree(folder := bench.work / f"cache-size-{side}", ignore_errors=True)
        _train(bench, side, "size", *settings, f"cache_dir={folder}")
        sizes.append(sum(file.stat().st_size for file in folder.rglob("*") if file.is_file()) / 1e6)
    return [
        _row(f"The cache after a Turkish `transformer` run on 1/{PART} of the data", sizes, "MB"),
        ["Its dev LAS", RELEASE, *(_dev_las(bench, side, "size", "tr") for side in SIDES), ""],
    ]
