"""Parsing a text together with its translation (Smith and Smith 2004)."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, islice, pairwise, tee

import numpy as np
import torch

from xparse.bilingual.factors import LOWEST, BilingualWeights, Evidence, calibrated, pair_scores
from xparse.bilingual.links import PairLinks
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution, Floats, Supervision, normalize_rows
from xparse.corpus.ud import FUNCTION_TAGS
from xparse.parsing.parser import BaseParser
from xparse.parsing.results import SentenceScores
from xparse.project.soft import consistent_labels
from xparse.project.sources import join_arcs
from xparse.trees.matrix_tree import marginals
from xparse.trees.spanning import Heads, best_tree
from xparse.trees.tree_pair import Span, best_tree_pair, conditional_scores, span_scores

_FUNCTION_TAGS = (*sorted(FUNCTION_TAGS), "PUNCT")
_MOST_STEPS = 1000
_MOST_CELLS = 20_000_000  # steps times the cells of all three matrices, which bounds the time


@dataclass(frozen=True)
class Opinion:
    """What a parser, or an annotation, says of a sentence. The arc scores are calibrated."""

    sentence: Sentence
    scores: SentenceScores


@dataclass(frozen=True)
class Tree:
    """A sentence's heads, and the arc scores [words, 1 + words] given the other side."""

    opinion: Opinion
    heads: Heads
    arcs: Floats

    def sentence(self) -> Sentence:
        scores, heads = self.opinion.scores, self.heads.tolist()
        labels = scores.labels(heads)
        tree = self.opinion.sentence.annotated(scores.tags.best(), heads, labels.best())
        return scores.completed(tree)

    def supervision(self) -> Supervision:
        n, scores = len(self.heads), self.opinion.scores
        heads = marginals(torch.from_numpy(self.arcs)[None], torch.ones(1, n, dtype=torch.bool))
        labels, weights = scores.labels(self.heads.tolist()), np.ones(n, np.float32)
        return Supervision(
            self.sentence(), normalize_rows(heads[0].numpy()), labels, scores.tags, weights
        )


@dataclass(frozen=True)
class BilingualParse:
    source: list[Tree]  # one for each sentence of the passage
    target: list[Tree]
    matching: list[tuple[int, int]]  # 0-based (source, target) words of the passages
    exact: bool


def parser_opinions(parser: BaseParser, passages: Iterable[Sentence]) -> Iterator[list[Opinion]]:
    """For each passage, a parser's opinion of each of its sentences."""
    groups, ahead = tee([part for part in passage.split() if len(part)] for passage in passages)
    scored = parser.score(sentence for group in ahead for sentence in group)
    for group in groups:
        opinions = []
        for sentence, scores in zip(group, islice(scored, len(group)), strict=True):
            tags = scores.tags
            if parser.reads_tags:  # such a parser keeps the tags that it is given
                guesses = zip(sentence.tags, tags.best(), strict=True)
                tags = Distribution.from_values([given or guess for given, guess in guesses])
            arcs = calibrated(scores.arcs)
            opinions.append(Opinion(sentence, replace(scores, arcs=arcs, tags=tags)))
        yield opinions


def given_opinion(analysis: Supervision) -> Opinion:
    """A tree, a partial tree or the distributions of a supervision file, taken at their word."""
    with np.errstate(divide="ignore"):
        arcs = np.maximum(np.log(analysis.heads, dtype=np.float64), LOWEST)

    def labels(heads: Sequence[int]) -> Distribution:
        return consistent_labels(analysis.labels, np.array(heads))

    return Opinion(analysis.sentence, SentenceScores(arcs, analysis.tags, labels))


def parse_pair(
    source: Sequence[Opinion],
    target: Sequence[Opinion],
    links: PairLinks,
    weights: BilingualWeights | None = None,
) -> BilingualParse:
    """The best trees and matching for two passages. With either empty, the other stands alone."""
    if not source or not target:
        return BilingualParse(monolingual_trees(source), monolingual_trees(target), [], exact=True)
    source_spans, target_spans = _spans(source), _spans(target)
    evidence = Evidence(
        join_arcs([opinion.scores.arcs for opinion in source], LOWEST),
        join_arcs([opinion.scores.arcs for opinion in target], LOWEST),
        np.concatenate([opinion.scores.tags.over(_FUNCTION_TAGS).sum(1) for opinion in source]),
        links.posteriors,
        links.candidates,
        source_spans,
        target_spans,
    )
    scores = pair_scores(evidence, weights or BilingualWeights())
    cells = scores.source.size + scores.target.size + scores.links.size
    best = best_tree_pair(scores, min(_MOST_STEPS, 1 + _MOST_CELLS // cells))
    source_arcs, target_arcs = conditional_scores(scores, best)
    return BilingualParse(
        _trees(source, best.source, source_arcs),
        _trees(target, best.target, target_arcs),
        best.matching,
        best.exact,
    )


def monolingual_trees(passage: Sequence[Opinion]) -> list[Tree]:
    return [Tree(each, best_tree(each.scores.arcs), each.scores.arcs) for each in passage]


def _spans(passage: Sequence[Opinion]) -> list[Span]:
    return list(pairwise(accumulate((len(opinion.sentence) for opinion in passage), initial=0)))


def _trees(passage: Sequence[Opinion], heads: Heads, arcs: Floats) -> list[Tree]:
    return [
        Tree(opinion, (heads[start:end] - start).clip(0), span_scores(arcs, (start, end)))
        for opinion, (start, end) in zip(passage, _spans(passage), strict=True)
    ]
