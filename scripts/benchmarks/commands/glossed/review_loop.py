"""Ways to use 50 corrected trees, with small parsers."""

import functools
import random
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import mean

from scripts.benchmarks.commands.glossed.pairs import (
    Pairs,
    analysed_with_features,
    parser_alone,
    parser_with_features,
    projected,
    read_pairs,
    trained,
    uas,
)
from scripts.benchmarks.commands.glossed.treebanks import TREEBANKS, treebank_path
from scripts.benchmarks.results.cache import Cache, Results
from scripts.benchmarks.results.tables import Tables, table
from scripts.benchmarks.runs.parsers import kept_export
from xparse import Parser
from xparse.cli import main as command_line
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_file import read_supervision
from xparse.project.quirk import learning
from xparse.project.quirk.corrections import Corrections
from xparse.project.quirk.projection import project_quirk
from xparse.select.review import choose_for_review
from xparse.stages import OptimSettings, train_parser

ENGLISH = ("ud/en_ewt-ud-dev", "ud/en_ewt-ud-test", "pud/en_pud-ud-test")
CORRECTED, DRAWS, PARSER_DRAWS = 50, 10, 3


def glossed_treebank(data: Path, results: Results, name: str) -> tuple[Pairs, Pairs]:
    """The sentences to project and correct, and every third one to test on."""
    path = treebank_path(data, name)

    def train() -> Parser:
        files = (data / f"{part}.conllu" for part in ENGLISH)
        return train_parser([tree for file in files for tree in read_supervision(file)])

    def convert(folder: Path) -> None:
        english = kept_export(results, "English parser", train)
        if status := command_line.run(
            ["igt", str(path), "--parser", str(english), "-o", str(folder)]
        ):
            sys.exit(status)

    folder = results.folder(f"igt {name}", convert)
    trees = {tree.sent_id: tree for tree in read_sentences(path)}
    gold = [trees[sentence.sent_id] for sentence in read_sentences(folder / "target.conllu")]
    pairs = read_pairs(gold, folder / "translation.conllu", folder / "links.txt")
    return [pair for index, pair in enumerate(pairs) if index % 3], pairs[::3]


def review_loop(name: str, pool: Pairs, test: Pairs, results: Results) -> dict[str, float]:
    """The treebank's own trees stand in for the linguist's corrections."""
    reviewed = choose_for_review((project_quirk(example) for _, example in pool), CORRECTED)
    orders = [random.Random(seed).sample(range(len(pool)), len(pool)) for seed in range(DRAWS)]

    def words(chosen: Sequence[int]) -> int:
        return sum(len(pool[index][0]) for index in chosen)

    def as_many_words(order: list[int]) -> list[int]:
        return order[
            : next(n for n in range(len(order) + 1) if words(order[:n]) >= words(reviewed))
        ]

    @functools.cache
    def corrections(*chosen: int) -> Corrections:
        return learning.learn_corrections(pool[index] for index in chosen)

    def projection(chosen: Sequence[int]) -> float:
        return uas(test, projected(test, corrections(*chosen)))

    optim = OptimSettings(lr=8e-3, batch_words=300, min_steps=300, max_steps=300, checks=1)

    shorter = replace(optim, min_steps=150, max_steps=150)

    def on_both(chosen: Sequence[int], repeat: bool = False, teach: bool = False) -> float:
        gold = [pool[index] for index in chosen]
        rest = [pair for index, pair in enumerate(pool) if index not in chosen]
        if teach:
            train = analysed_with_features(gold, rest, shorter)
        else:
            train = [project_quirk(example, corrections(*chosen)) for _, example in rest]
        copies = max(1, round(len(rest) / len(gold))) if repeat else 1
        train += [Supervision.from_tree(tree) for tree, _ in gold] * copies
        return uas(test, trained(train, optim).parse(example.target for _, example in test))

    def on_gold(parser: Callable[..., list[Sentence]], chosen: Sequence[int]) -> float:
        return uas(test, parser([pool[index] for index in chosen], test, shorter))

    def both_choices(row: str, score: Callable[[Sequence[int]], float]) -> dict[str, float]:
        draws = (
            results.value(f"glossed/{name}/{row}/{draw}", partial(score, order[:CORRECTED]))
            for draw, order in enumerate(orders[:PARSER_DRAWS])
        )
        return {**review_only(row, score), f"{row}, at random": mean(draws)}

    def review_only(row: str, score: Callable[[Sequence[int]], float]) -> dict[str, float]:
        return {row: results.value(f"glossed/{name}/{row}", partial(score, reviewed))}

    return {
        "Projection, 0 corrected": projection([]),
        "Projection, 50 corrected": projection(reviewed),
        "Projection, 50 corrected, at random": mean(projection(o[:CORRECTED]) for o in orders),
        "Projection, as many words at random": mean(projection(as_many_words(o)) for o in orders),
        **review_only("Parser on projected trees, 0 corrected", lambda _: on_both([])),
        **both_choices("Parser on the 50 alone", partial(on_gold, parser_alone)),
        **both_choices("Parser on projected trees and the 50", on_both),
        **review_only(
            "Parser on projected trees and the 50 repeated", partial(on_both, repeat=True)
        ),
        **both_choices(
            "Parser on the 50 with projected features", partial(on_gold, parser_with_features)
        ),
        **review_only(
            "Parser on that parser's trees and the 50 repeated",
            partial(on_both, repeat=True, teach=True),
        ),
        "Words in the 50 from `review`": words(reviewed),
        "Words in 50 at random": round(mean(words(order[:CORRECTED]) for order in orders)),
    }


def review_loops(data: Path, cache: Cache, tables: Tables) -> None:
    results = cache.results(__name__, data / "glossed", [data / f"{x}.conllu" for x in ENGLISH])
    columns = [
        review_loop(name, *glossed_treebank(data, results, name), results)
        for name in TREEBANKS.values()
    ]
    rows = [
        [row, *(c[row] for c in columns), mean(float(c[row]) for c in columns)]
        for row in columns[0]
    ]
    tables.publish("glossed", table(["UAS", *TREEBANKS, "mean"], rows))
