"""xparse against other tools that do the same work, on the same input and cores."""

from pathlib import Path
from statistics import mean

import numpy as np

from scripts.benchmarks.commands.speed.bench import UNSEEN_WORDS, Bench, Rows, compared
from scripts.benchmarks.data.xlwa import LANGUAGES, error_rate, parse_links, write_xlwa
from scripts.benchmarks.peers.environment import Output
from scripts.benchmarks.results.inputs import encoder_key
from scripts.benchmarks.runs.aligning import xparse_error
from scripts.benchmarks.runs.processes import (
    XPARSE,
    with_empty_cache,
)
from xparse.align.symmetrize import combine
from xparse.corpus.parallel.matching import match_side
from xparse.corpus.reader import read_sentences

TRANSFORMER_WORDS = 15_000


def _parsing(bench: Bench, name: str, task: str, model: Path, kind: str = "chars") -> Rows:
    words = UNSEEN_WORDS if kind == "chars" else TRANSFORMER_WORDS
    files, own_model, scores = (bench.text(words), bench.output), bench.model("own", kind), {}

    def timed(side: str, *arguments: object) -> float:
        seconds = bench.call(side, 1, *arguments, *files)
        scores[side] = bench.output_las(words)
        return seconds

    times = bench.race(
        lambda: timed("peers", task, model), lambda: timed("own", "parse", own_model)
    )
    return [
        compared(f"Parsing {words:,} words with `{kind}`, 1 core", name, *times),
        ["Their LAS", name, scores["peers"], scores["own"], ""],
    ]


def _supar(bench: Bench, size: str) -> tuple[list[dict[str, float]], Path]:
    """Its learning curve and its model."""
    encoder = bench.encoder if size == "transformer" else ""
    arguments = bench.train, bench.dev, Output("model"), size, encoder
    options = bench.options("peers", 1)
    curve, folder = bench.peers.kept(
        "supar_train", *arguments, also=encoder_key(encoder), **options
    )
    return curve, folder / "model"


def udpipe(bench: Bench) -> Rows:
    model = bench.peers.kept("udpipe_train", bench.train, Output("model"), "").folder / "model"
    return [
        *_parsing(bench, "UDPipe 1", "udpipe_parse", model),
        *_parsing(bench, "UDPipe 1, with no beam", "udpipe_parse_greedily", model),
    ]


def supar(bench: Bench) -> Rows:
    name, (curve, model) = "SuPar, same size", _supar(bench, "matched")
    own_curve = bench.call("own", 1, "train", bench.train, bench.dev)
    goal = min(max(check["LAS"] for check in each) for each in (curve, own_curve))
    times = (next(c["seconds"] for c in each if c["LAS"] >= goal) for each in (curve, own_curve))
    return [
        *_parsing(bench, name, "supar_parse", model),
        compared(f"Training to {goal:.1f} dev LAS, CPU time", name, *times),
    ]


def supar_default(bench: Bench) -> Rows:
    _, model = _supar(bench, "default")
    return _parsing(bench, "SuPar, its default size", "supar_parse", model)


def supar_transformer(bench: Bench) -> Rows:
    _, model = _supar(bench, "transformer")
    name = "SuPar, same size and encoder"
    return _parsing(bench, name, "supar_parse", model, "transformer")


def trees(bench: Bench) -> Rows:
    rows = []
    for words in (25, 100):
        np.save(
            bench.work / "scores.npy", np.random.default_rng(0).random((1000, words, words + 1))
        )
        times = (
            1e6 * bench.call(s, 1, "best_tree", bench.work / "scores.npy") for s in ("peers", "own")
        )
        rows.append(
            compared(f"Best tree, {words} words", "ufal.chu_liu_edmonds", *times, unit="µs")
        )
    return rows


def alignment(bench: Bench) -> Rows:
    target = list(read_sentences(bench.shared / "data/bible/fr.tsv"))
    source = match_side(target, list(read_sentences(bench.shared / "data/bible/en.tsv")))
    texts, links = (
        [bench.work / "en.txt", bench.work / "fr.txt"],
        [bench.work / "fwd", bench.work / "rev"],
    )
    for path, side in zip(texts, (source, target), strict=True):
        path.write_text("".join(" ".join(s.words) + "\n" for s in side), encoding="utf-8")
    theirs = bench.call("peers", 2, "eflomal_align", *texts, *links)
    ours = with_empty_cache([*XPARSE, "align", *texts, "-o", links[0]], **bench.options("own", 2))[
        "seconds"
    ]

    def eflomal_error(language: str) -> float:
        *sides, gold = write_xlwa(language, bench.shared, bench.work)
        bench.call("peers", 2, "eflomal_align", *sides, *links)
        pairs = zip(
            *(map(parse_links, path.read_text().splitlines()) for path in links), strict=True
        )
        return error_rate([combine(*pair, "grow-diag-final-and") for pair in pairs], gold)

    errors = (
        mean(map(eflomal_error, LANGUAGES)),
        mean(xparse_error(x, bench.shared, bench.work) for x in LANGUAGES),
    )
    return [
        compared("Aligning the New Testament, 2 cores", "eflomal", theirs, ours),
        ["Mean XL-WA error", "eflomal", *errors, ""],
    ]
