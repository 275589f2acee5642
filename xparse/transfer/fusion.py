"""Fusing a source-trained parser with a projection, as a product of experts (Hinton 2002)."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import repeat

import numpy as np

from xparse.corpus.supervision import Distribution, Floats, Supervision, normalize_rows
from xparse.corpus.tables.word_list import WordList
from xparse.model.parser import SentenceScores
from xparse.project.soft import consistent_labels
from xparse.support.spool import Computed
from xparse.transfer.grammar import Grammar
from xparse.transfer.listed import listed_labels, listed_tags
from xparse.trees.projective import projective_marginals
from xparse.trees.spanning import best_tree

# Added to every option's votes, as a share of all, so that none is ruled out.
_DOUBT = 0.05
_GRAMMAR_EXPONENT = 0.4


def _product(
    opinion: Distribution, votes: Distribution, weights: Floats, exponent: float
) -> Distribution:
    names = tuple(sorted({*opinion.names, *votes.names}))
    support = votes.over(names) * weights[:, None] + _DOUBT
    return Distribution(names, normalize_rows((opinion.over(names) + 1e-6) * support**exponent))


def voted_tags(votes: Supervision, opinion: SentenceScores, exponent: float) -> Distribution:
    return _product(opinion.tags, votes.tags, votes.weights, exponent / 2)


def fuse_corpus(
    projected: Sequence[Supervision],
    opinions: Callable[[], Iterable[SentenceScores]],
    grammar: Grammar | None,
    exponent: float,
    tags: Iterable[Distribution] | None = None,
    projective: bool = True,
    listed: WordList | None = None,
) -> Iterator[Supervision]:
    """Complete soft trees. Unless `tags` are given, a first pass settles them over the corpus.

    Votes count half as much for tags and labels as for arcs, which they know best.
    """
    if tags is None:
        tags = map(voted_tags, projected, opinions(), repeat(exponent))
        if grammar:
            tags = grammar.refine_tags(
                Computed(len(projected), lambda i: projected[i].sentence), tags
            )
    for votes, opinion, settled in zip(projected, opinions(), tags, strict=True):
        if listed:
            settled = listed_tags(votes.sentence.words, settled, listed)
        yield _fuse(votes, opinion, settled, grammar, exponent, projective, listed)


def _fuse(
    votes: Supervision,
    opinion: SentenceScores,
    tags: Distribution,
    grammar: Grammar | None,
    exponent: float,
    projective: bool,
    listed: WordList | None,
) -> Supervision:
    scores = opinion.arcs + exponent * np.log(votes.heads * votes.weights[:, None] + _DOUBT)
    if grammar:
        scores = scores + _GRAMMAR_EXPONENT * grammar.arc_scores(tags)
    marginals = projective_marginals(scores) if projective else None
    if marginals is None:
        marginals = np.exp(scores - scores.max(1, keepdims=True))
    arcs = normalize_rows(marginals)
    heads = best_tree(arcs)
    labels = _product(opinion.labels(heads.tolist()), votes.labels, votes.weights, exponent / 2)
    if grammar:
        allowed = grammar.label_weights(tags, heads.tolist()).over(labels.names)
        labels = Distribution(labels.names, labels.probabilities * (allowed + 1e-4))
    if listed:
        labels = listed_labels(votes.sentence.words, tags, labels, heads.tolist(), listed)
    labels = consistent_labels(labels, heads)
    sentence = votes.sentence.annotated(tags.best(), heads.tolist(), labels.best())
    # A sentence whose translations match it badly counts less, but the parser still vouches for it.
    weights = np.full(len(heads), max(float(votes.weights.max()), 0.3), np.float32)
    return Supervision(sentence, arcs, labels, tags, weights)
