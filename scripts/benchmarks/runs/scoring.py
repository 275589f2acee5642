"""Scoring a parser on gold trees, from their words or from their raw text."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from udtools import udeval

from xparse import Parser
from xparse.stages import evaluate, read_sentences, write_conllu


def scores_of(parser: Parser, gold: Path) -> dict[str, float]:
    """From the gold words alone."""
    trees = list(read_sentences(gold))
    scores = evaluate(trees, parser.parse(tree.forms for tree in trees))
    return {name: scores[name] for name in ("LAS", "UAS", "UPOS", "Lemmas", "UFeats", "MLAS")}


def raw_scores(parser: Parser | Callable[[Path, Path], object], gold: Path) -> dict[str, float]:
    """F1 from the text as one paragraph, so that sentences must be found too.

    A peer is a function that parses one file into another.
    """
    with TemporaryDirectory() as scratch:
        trees, raw, output = (Path(scratch, name) for name in ("gold.conllu", "raw.txt", "parsed"))
        # xparse drops soft hyphens, and udeval needs the same characters on both sides.
        trees.write_text(gold.read_text(encoding="utf-8").replace("\N{SOFT HYPHEN}", ""), "utf-8")
        text = " ".join(sentence.metadata("text") or "" for sentence in read_sentences(trees))
        raw.write_text(text, encoding="utf-8")
        if isinstance(parser, Parser):
            write_conllu(parser.parse(text), output)
        else:
            parser(raw, output)
        with trees.open(encoding="utf-8") as wanted, output.open(encoding="utf-8") as found:
            scores = udeval.evaluate(*(udeval.load_conllu(f, "", {}) for f in (wanted, found)))
    return {name: 100 * scores[name].f1 for name in ("Words", "Sentences", "LAS", "UAS", "UPOS")}
