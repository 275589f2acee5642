"""The factored model of a sentence pair (Smith and Smith 2004), on dependency trees.

A pair of trees and a matching score the sum of the source parser's arcs, the target parser's arcs,
the matched links' log odds and a bonus for each pair of arcs that agree. A target arc also scores
by how the translations of its two ends are expected to be related, over all links and source arcs.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import log_softmax, logit

from xparse.corpus.supervision import Floats, normalize_rows
from xparse.trees.tree_pair import PairScores, Span

LOWEST = -100.0  # the score of an impossible arc
_LEAST_AGREEING = 0.02  # a source arc that is less probable earns no bonus
_SUREST_LINK = 0.99
_TRUSTED_SPREAD = 6.0  # a standard deviation over one word's heads


@dataclass(frozen=True)
class BilingualWeights:
    translation: float = 1.0  # multiplies all that follow
    link: float = 1.0
    agreement: float = 0.3
    # What the translation of a target word's head is to the word's own translation:
    parent: float = 4.1
    grandparent: float = 3.0
    child: float = 2.1
    sibling: float = 1.2
    root: float = 1.0
    distance: float = -0.9  # times log(1 + how many words apart)
    # Languages differ most in their function words, and a case-marked noun is often linked to one.
    function_head: float = 1.0
    function_parent: float = -1.4


@dataclass(frozen=True)
class Evidence:
    """What the three models say of a pair with m source and n target words."""

    source: Floats  # [m, 1 + m] log probabilities of heads; a row of LOWEST is unknown
    target: Floats  # [n, 1 + n]
    function_words: Floats  # [m] the probability that each source word is one
    posteriors: Floats  # [m, n]
    candidates: np.ndarray  # [m, n] whether the matching may use the link
    source_spans: Sequence[Span] = ()
    target_spans: Sequence[Span] = ()


def calibrated(arcs: Floats) -> Floats:
    """A parser's log probabilities [n, 1 + n], flattened if they lie far apart.

    The fewer trees a parser has seen, the wider its scores spread and the less they can be
    trusted, so that one set of weights could not otherwise serve all parsers.
    """
    n = len(arcs)
    possible = ~np.eye(n, n + 1, k=1, dtype=bool)
    arcs = np.maximum(arcs, 10 * LOWEST, dtype=np.float64)
    spread = arcs[possible].reshape(n, n).std(1).mean()
    scale = (_TRUSTED_SPREAD / max(spread, _TRUSTED_SPREAD)) ** 2
    return np.maximum(log_softmax(np.where(possible, scale * arcs, -np.inf), axis=1), LOWEST)


def pair_scores(evidence: Evidence, weights: BilingualWeights) -> PairScores:
    heads = np.exp(evidence.source)
    odds = logit(np.clip(evidence.posteriors, 1 - _SUREST_LINK, _SUREST_LINK))
    return PairScores(
        evidence.source,
        evidence.target + weights.translation * _expected_scores(heads, evidence, weights),
        np.where(evidence.candidates, weights.translation * weights.link * odds, -np.inf),
        weights.translation * weights.agreement * (heads >= _LEAST_AGREEING),
        evidence.source_spans,
        evidence.target_spans,
    )


def _expected_scores(heads: Floats, evidence: Evidence, weights: BilingualWeights) -> Floats:
    """[n, 1 + n]: the weights of the relations between source words, carried over the links."""
    parents, places = heads[:, 1:], np.arange(len(heads))
    related = (  # [m, m]
        (weights.parent + weights.function_parent * evidence.function_words[:, None]) * parents
        + weights.grandparent * parents @ parents
        + weights.child * parents.T
        + weights.sibling * parents @ parents.T
        + weights.distance * np.log1p(abs(places[:, None] - places))
    )
    posteriors = evidence.posteriors.T
    links = np.where(posteriors.sum(1, keepdims=True) > 1, normalize_rows(posteriors), posteriors)
    inner = links @ related @ links.T + weights.function_head * links @ evidence.function_words
    return np.hstack([weights.root * links @ heads[:, :1], inner])
