"""Projection from glossed examples: the gloss aligner, the corrections and the review loop."""

import argparse
import functools
import random
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import mean

import numpy as np

from scripts.benchmarks.data.root import add_data_root
from scripts.benchmarks.results.cache import Cache, Results
from scripts.benchmarks.results.tables import Tables, table
from scripts.benchmarks.runs.parsers import kept_export
from xparse import Parser
from xparse.align.gloss import GlossAligner
from xparse.cli import main as command_line
from xparse.corpus.aligned import AlignedSentence, AlignedSource
from xparse.corpus.parallel.pharaoh import read_pharaoh
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_file import read_supervision
from xparse.evaluate.scores import evaluate
from xparse.project.quirk import learning
from xparse.project.quirk.corrections import SIDES, Corrections
from xparse.project.quirk.projection import project_quirk, with_projected_features
from xparse.select.review import choose_for_review
from xparse.stages import NetworkSettings, OptimSettings, ParserSettings, train_parser

LANGUAGES = ("yaqui", "welsh", "korean", "gaelic", "hausa", "german", "malagasy")
# Table 1 of Georgi et al. (2013), in that order.
PAPER = {
    "The paper: projection, right baseline": (87.28, 89.80, 90.34, 86.90, 79.31, 88.03, 89.57),
    "The paper: projection, all three": (88.03, 94.90, 91.75, 87.70, 90.11, 88.71, 93.05),
    "The paper: parser alone": (66.08, 91.32, 80.75, 55.16, 72.22, 62.72, 73.03),
    "The paper: parser + projected features": (89.28, 94.90, 92.96, 81.35, 88.74, 92.93, 93.05),
}
TREEBANKS = {
    "Beja": "bej_autogramm", "Hausa": "ha_southernautogramm", "Zaar": "say_autogramm",
    "Tagalog": "tl_trg",
}  # fmt: skip
ENGLISH = ("ud/en_ewt-ud-dev", "ud/en_ewt-ud-test", "pud/en_pud-ud-test")
FOLDS, CORRECTED, DRAWS, PARSER_DRAWS = 10, 50, 10, 3
SMALL = NetworkSettings(embedding=48, hidden=64, layers=1, arc=48, label=16)

# A gold tree, and the same sentence without it but with its linked translation.
Pairs = Sequence[tuple[Sentence, AlignedSentence]]
Method = Callable[[Pairs, Pairs], list[Sentence]]


def read_pairs(gold: list[Sentence], translations: Path, links: Path) -> Pairs:
    english = list(read_sentences(translations))
    sources = (
        AlignedSource("en", Supervision.from_tree(tree), matrix)
        for tree, matrix in zip(english, read_pharaoh(links, english, gold), strict=True)
    )
    return [(g, AlignedSentence(g.unannotated(), (s,))) for g, s in zip(gold, sources, strict=True)]


def uas(test: Pairs, system: Sequence[Sentence]) -> float:
    # A sentence with no link has no projected tree; it is scored as a chain.
    chains = (s.annotated(s.tags, [*range(2, len(s) + 1), 0], s.labels) for s in system)
    trees = [s if s.has_tree else chain for s, chain in zip(system, chains, strict=True)]
    return evaluate([gold for gold, _ in test], trees)["UAS"]


def projected(test: Pairs, corrections: Corrections | None) -> list[Sentence]:
    return [project_quirk(example, corrections).sentence for _, example in test]


def trained(train: list[Supervision], optim: OptimSettings, features: bool = False) -> Parser:
    network = replace(SMALL, projected_features=features)
    return train_parser(train, (), ParserSettings(network=network, optim=optim))


def parser_alone(train: Pairs, test: Pairs, optim: OptimSettings) -> list[Sentence]:
    parser = trained([Supervision.from_tree(gold) for gold, _ in train], optim)
    return parser.parse(example.target for _, example in test)


def analysed_with_features(train: Pairs, test: Pairs, optim: OptimSettings) -> list[Supervision]:
    corrections = learning.learn_corrections(train)
    trees = [
        Supervision.from_tree(replace(gold, misc=with_projected_features(e, corrections).misc))
        for gold, e in train
    ]
    parser = trained(trees, optim, features=True)
    return list(parser.analyse(with_projected_features(e, corrections) for _, e in test))


def parser_with_features(train: Pairs, test: Pairs, optim: OptimSettings) -> list[Sentence]:
    return [analysis.sentence for analysis in analysed_with_features(train, test, optim)]


def with_mean(name: str, scores: Sequence[float]) -> list[object]:
    return [name, *scores, f"{mean(scores):.2f}"]


def cross_validate(pairs: Pairs, method: Method) -> float:
    tested, system = [], []
    for fold in range(FOLDS):
        train = [pair for index, pair in enumerate(pairs) if index % FOLDS != fold]
        tested += pairs[fold::FOLDS]
        system += method(train, pairs[fold::FOLDS])
    return uas(tested, system)


def with_gloss_links(pairs: Pairs) -> Pairs:
    translations = [example.sources[0].analysis.sentence for _, example in pairs]
    found = GlossAligner().align(translations, [example.target for _, example in pairs])
    relinked = []
    for (gold, example), links in zip(pairs, found, strict=True):
        matrix = np.zeros_like(example.sources[0].links)
        for link in links:
            matrix[link] = 1
        source = replace(example.sources[0], links=matrix)
        relinked.append((gold, replace(example, sources=(source,))))
    return relinked


def link_scores(gold: Pairs, system: Pairs) -> tuple[float, float, float]:
    wanted, found = (
        {(i, link) for i, (_, e) in enumerate(pairs) for link in e.sources[0].hard_links()}
        for pairs in (gold, system)
    )
    hits = 100 * len(wanted & found)
    return hits / len(found), hits / len(wanted), 2 * hits / (len(found) + len(wanted))


def xl_igt(data: Path, cache: Cache, tables: Tables) -> None:
    folder = data / "xl-igt"
    results = cache.results(__name__, folder)
    corpora = {
        name: read_pairs(
            list(read_sentences(folder / f"{name}.gold.conllu")),
            folder / f"{name}.en.conllu",
            folder / f"{name}.align",
        )
        for name in LANGUAGES
    }
    left, right = (Corrections(side, spontaneous_default=side) for side in SIDES)

    def corrected_by(*steps: Callable[[learning.Pairs, Corrections], Corrections]) -> Method:
        def method(train: Pairs, test: Pairs) -> list[Sentence]:
            rules = right
            for step in steps:
                rules = step([(gold, example.sources[0]) for gold, example in train], rules)
            return projected(test, rules)

        return method

    def all_corrections(train: Pairs, test: Pairs) -> list[Sentence]:
        return projected(test, learning.learn_corrections(train))

    projections: dict[str, Method] = {
        "Left baseline": lambda _, test: projected(test, left),
        "Right baseline": lambda _, test: projected(test, right),
        "Right baseline + merge": corrected_by(learning.learn_merges),
        "Right baseline + swap": corrected_by(learning.learn_swaps),
        "Right baseline + spontaneous": corrected_by(learning.learn_spontaneous),
        "All three, left or right only, as in the paper": corrected_by(
            partial(learning.learn_merges, choices=SIDES),
            learning.learn_swaps,
            partial(learning.learn_spontaneous, choices=SIDES),
        ),
        "All three (`xparse learn`)": all_corrections,
    }
    rows = [
        with_mean(name, [cross_validate(pairs, method) for pairs in corpora.values()])
        for name, method in projections.items()
    ]
    optim = OptimSettings(lr=8e-3, batch_words=200, min_steps=60, max_steps=60, checks=1)
    for name, parser in (
        ("Parser alone", parser_alone),
        ("Parser + projected features", parser_with_features),
    ):
        method = partial(parser, optim=optim)
        scores = [
            results.value(f"xl-igt/{language}/{name}", partial(cross_validate, pairs, method))
            for language, pairs in corpora.items()
        ]
        rows.append(with_mean(name, scores))
    automatic = {name: with_gloss_links(pairs) for name, pairs in corpora.items()}
    scores = [cross_validate(pairs, all_corrections) for pairs in automatic.values()]
    rows.append(with_mean("All three, with the gloss aligner's links", scores))
    rows += [with_mean(name, scores) for name, scores in PAPER.items()]
    names = [name.title() for name in LANGUAGES]
    tables.publish("xl-igt", table(["UAS", *names, "mean"], rows))
    links = zip(*(link_scores(corpora[name], automatic[name]) for name in LANGUAGES), strict=True)
    rows = list(map(with_mean, ("Precision", "Recall", "F"), links))
    tables.publish("gloss-links", table(["Gloss aligner", *names, "mean"], rows))


def glossed_treebank(data: Path, results: Results, name: str) -> tuple[Pairs, Pairs]:
    """The sentences to project and correct, and every third one to test on."""
    path = data / "glossed" / f"{name}-ud-test.conllu"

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


def glossed(data: Path, cache: Cache, tables: Tables) -> None:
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


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_data_root(parser)
    parser.add_argument("--only", choices=("xl-igt", "glossed"))


def run(chosen: argparse.Namespace, cache: Cache, tables: Tables) -> None:
    if chosen.only != "glossed":
        xl_igt(chosen.shared / "data", cache, tables)
    if chosen.only != "xl-igt":
        glossed(chosen.shared / "data", cache, tables)
