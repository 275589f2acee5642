"""The experiment of Georgi et al. (2013), and the gloss aligner against its gold links."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import mean

import numpy as np

from scripts.benchmarks.commands.glossed.pairs import (
    Pairs,
    parser_alone,
    parser_with_features,
    projected,
    read_pairs,
    uas,
)
from scripts.benchmarks.results.cache import Cache
from scripts.benchmarks.results.tables import Tables, table
from xparse.align.gloss import GlossAligner
from xparse.corpus.aligned import AlignedSentence
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.project.quirk import learning
from xparse.project.quirk.corrections import SIDES, Corrections
from xparse.stages import OptimSettings

LANGUAGES = ("yaqui", "welsh", "korean", "gaelic", "hausa", "german", "malagasy")
# Table 1 of Georgi et al. (2013), in that order.
PAPER = {
    "The paper: projection, right baseline": (87.28, 89.80, 90.34, 86.90, 79.31, 88.03, 89.57),
    "The paper: projection, all three": (88.03, 94.90, 91.75, 87.70, 90.11, 88.71, 93.05),
    "The paper: parser alone": (66.08, 91.32, 80.75, 55.16, 72.22, 62.72, 73.03),
    "The paper: parser + projected features": (89.28, 94.90, 92.96, 81.35, 88.74, 92.93, 93.05),
}
FOLDS = 10

Method = Callable[[Pairs, Pairs], list[Sentence]]


def with_mean(name: str, scores: Sequence[float]) -> list[object]:
    return [name, *scores, f"{mean(scores):.2f}"]


def cross_validate(pairs: Pairs, method: Method) -> float:
    tested, system = list[tuple[Sentence, AlignedSentence]](), list[Sentence]()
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
