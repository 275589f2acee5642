"""Gold trees beside their linked translations, and the small parsers that learn from them."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from xparse import Parser
from xparse.corpus.aligned import AlignedSentence, AlignedSource
from xparse.corpus.parallel.pharaoh import read_pharaoh
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.evaluate.scores import evaluate
from xparse.project.quirk import learning
from xparse.project.quirk.corrections import Corrections
from xparse.project.quirk.projection import project_quirk, with_projected_features
from xparse.stages import NetworkSettings, OptimSettings, ParserSettings, train_parser

SMALL = NetworkSettings(embedding=48, hidden=64, layers=1, arc=48, label=16)

# A gold tree, and the same sentence without it but with its linked translation.
Pairs = Sequence[tuple[Sentence, AlignedSentence]]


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
