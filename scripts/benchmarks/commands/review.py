"""Whether chosen sentences teach more than random ones, at an equal number of words.

A simulated linguist corrects 500 words of pool.conllu, the `chars` export is adapted, and it helps
to choose 500 more. The last sentence is cut short by leaving its other words unannotated.
"""

import argparse
from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial
from statistics import mean

import numpy as np

from scripts.benchmarks.results.cache import Cache
from scripts.benchmarks.results.tables import Tables, mean_row, table
from scripts.benchmarks.runs.low_resource import Runs, add_run_arguments
from scripts.benchmarks.runs.scoring import scores_of
from xparse import Parser, Sentence
from xparse.corpus.reader import read_sentences
from xparse.corpus.supervision import Supervision
from xparse.select.review import choose_for_review, doubts

TRIAL_FLAGS = ("base", "languages", "strategies")
ROUNDS = (500, 1000)
# From the current parser's analyses, the export's, and the trees so far, to a ranking.
Strategy = Callable[[list[Supervision], list[Supervision], list[Sentence]], Iterable[int]]


def at_random(seed: int) -> Strategy:
    return lambda now, first, done: np.random.default_rng(seed).permutation(len(now))


def by_doubt(now, first, done):
    return np.argsort([-doubts(tree).mean() for tree in now], kind="stable")


def by_disagreement(now, first, done):
    """Between the adapted parser and the export, which in the first round are the same."""
    if not done:
        return at_random(0)(now, first, done)
    arcs = [
        [list(zip(t.sentence.heads, t.sentence.labels, strict=True)) for t in side]
        for side in (now, first)
    ]
    shares = [mean(a != b for a, b in zip(*pair, strict=True)) for pair in zip(*arcs, strict=True)]
    return np.argsort(np.negative(shares), kind="stable")


def by_unseen_words(now, first, done):
    types = [{word.lower() for word in tree.sentence.words} for tree in now]
    worth = Counter(word for each in types for word in each)
    covered = {word.lower() for sentence in done for word in sentence.words}
    left = set(range(len(now)))
    while left:
        best = max(left, key=lambda i: sum(worth[w] for w in types[i] - covered) / len(now[i]))
        covered |= types[best]
        left.remove(best)
        yield best


def by_review(now, first, done):
    return choose_for_review(now, len(now), done, ROUNDS[-1])


STRATEGIES: dict[str, tuple[str, list[Strategy]]] = {
    "random": ("At random, the mean of three draws", [at_random(seed) for seed in range(3)]),
    "doubt": ("The parser's doubt", [by_doubt]),
    "disagreement": ("Disagreement of two parsers", [by_disagreement]),
    "unseen": ("Unseen frequent words", [by_unseen_words]),
    "review": ("`xparse review`", [by_review]),
}


def within(sentence: Sentence, words: int) -> Sentence:
    columns = sentence.tags, sentence.heads, sentence.labels
    return sentence.annotated(
        *(column[:words] + [None] * len(column[words:]) for column in columns)
    )


def simulate(export: Parser, pool: list[Sentence], strategy: Strategy) -> Parser:
    bare = [sentence.unannotated() for sentence in pool]
    first, parser, chosen, words = list(export.analyse(bare)), export, {}, 0
    for limit in ROUNDS:
        now = list(parser.analyse(bare)) if chosen else first
        for index in strategy(now, first, list(chosen.values())):
            if words >= limit:
                break
            if index not in chosen:
                chosen[index] = within(pool[index], ROUNDS[-1] - words)
                words += len(pool[index])
        parser = export.adapt(chosen.values())
    return parser


def dev_scores(runs: Runs, language: str, strategies: list[Strategy]) -> list[float]:
    export, dev = runs.export("chars", language), runs.file(language, "dev.conllu")
    pool = list(read_sentences(runs.file(language, "pool.conllu")))
    return [scores_of(simulate(export, pool, each), dev)["LAS"] for each in strategies]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_run_arguments(parser)
    parser.add_argument("--strategies", nargs="+", default=list(STRATEGIES), choices=STRATEGIES)


def run(chosen: argparse.Namespace, cache: Cache, tables: Tables) -> None:
    runs, rows = Runs(chosen, cache), []
    for name in chosen.strategies:
        (label, strategies), scores = STRATEGIES[name], []
        for language in chosen.languages:
            measure = partial(dev_scores, runs, language, strategies)
            scores.append(
                mean(runs.results(__name__, language).value(f"{name} {language}", measure))
            )
        rows.append(mean_row(label, scores))
    tables.publish("review", table(["Dev LAS at 1,000 words", *chosen.languages, "mean"], rows))
