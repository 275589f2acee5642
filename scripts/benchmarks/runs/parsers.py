"""Parsers that are trained once, and kept in the cache."""

from collections.abc import Callable, Iterable
from pathlib import Path

from scripts.benchmarks.results.cache import Cache, Results
from xparse import Parser, Sentence
from xparse.stages import OptimSettings, ParserSettings, Supervision, read_sentences, train_parser

EWT = "ud-more/en_ewt-ud-train.conllu.gz"
_STEPS = 2000


def kept_export(results: Results, name: str, train: Callable[[], Parser]) -> Path:
    return results.folder(name, lambda folder: train().save(folder / "model")) / "model"


def kept_parser(
    results: Results, name: str, trees: Iterable[Sentence], settings: ParserSettings
) -> Parser:
    """The key of `results` must stand for the trees."""

    def train() -> Parser:
        return train_parser(list(map(Supervision.from_tree, trees)), (), settings)

    return Parser.load(kept_export(results.given(settings), name, train))


def english_parser(cache: Cache, data: Path) -> Parser:
    """That of the papers' experiments. It has seen no sentence of Parallel UD."""
    settings = ParserSettings(optim=OptimSettings(max_steps=_STEPS, checks=1))
    results = cache.results(__name__, data / EWT)
    return kept_parser(results, "English parser", read_sentences(data / EWT), settings)
