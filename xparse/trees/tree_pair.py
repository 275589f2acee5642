"""The best trees for two sentences, together with a one-to-one matching of their words.

A bonus for arcs that agree through the matching is all that ties the three together. Sharing out
each bonus among the two arcs and two links that earn it leaves three easy problems, whose optima
add up to an upper bound (dual decomposition; Rush et al. 2010). The shares are moved until a
solution meets the bound; where that stalls, the search branches on an arc or a link.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from xparse.corpus.supervision import Floats
from xparse.trees.spanning import Heads, best_tree

Span = tuple[int, int]
Choice = NDArray[np.bool_]  # over all source arcs, target arcs and links, end to end

_TOLERANCE = 1e-6
_STEPS_A_BRANCH = 12


@dataclass(frozen=True)
class PairScores:
    """The source has m words and the target n. Arc scores are finite.

    A side that holds several sentences names their (start, end) words, and gets a tree for each.
    """

    source: Floats  # [m, 1 + m]
    target: Floats  # [n, 1 + n]
    links: Floats  # [m, n]; -inf where two words cannot be matched
    # [m, 1 + m], not negative: what a source arc earns if its two ends are matched with those of
    # a target arc. The roots are always matched.
    agreement: Floats
    source_spans: Sequence[Span] = ()
    target_spans: Sequence[Span] = ()


@dataclass(frozen=True)
class TreePair:
    source: Heads
    target: Heads
    matching: list[tuple[int, int]]  # 0-based (source, target) words
    score: float
    exact: bool  # proved to be the best; otherwise the best found in the steps allowed


def best_tree_pair(scores: PairScores, max_steps: int = 1000) -> TreePair:
    """The problem is NP-hard, hence the limit. A step takes two best trees and an assignment.

    >>> unsure, sure = np.array([[1.0, 0, 0], [0, 1, 0]]), np.array([[0.0, 0, 9], [9, 0, 0]])
    >>> best_tree_pair(PairScores(sure, unsure, np.eye(2), np.full((2, 3), 2.0))).target.tolist()
    [2, 0]
    """
    search = _Search(scores)
    exact = search.run(max_steps)
    source, target, links = search.parts(search.best)
    matching = [(s, t) for s, t in np.argwhere(links).tolist()]
    return TreePair(source.argmax(1), target.argmax(1), matching, search.best_score, exact)


def conditional_scores(scores: PairScores, pair: TreePair) -> tuple[Floats, Floats]:
    """The source's and the target's arc scores, each given the other's tree and the matching."""
    source, target = scores.source.copy(), scores.target.copy()
    to_target = {0: 0} | {s + 1: t + 1 for s, t in pair.matching}
    to_source = {t: s for s, t in to_target.items()}
    for s, t in pair.matching:
        if (head := to_source.get(pair.target[t])) is not None:
            source[s, head] += scores.agreement[s, head]
        if (head := to_target.get(pair.source[s])) is not None:
            target[t, head] += scores.agreement[s, pair.source[s]]
    return source, target


def _best_forest(scores: Floats, spans: Sequence[Span]) -> Heads:
    """The best tree for each span of words; without spans, one for them all."""
    if len(spans) < 2:
        return best_tree(scores)
    trees = [best_tree(span_scores(scores, span)) for span in spans]
    return np.concatenate([t + start * (t > 0) for t, (start, _) in zip(trees, spans, strict=True)])


def span_scores(scores: Floats, span: Span) -> Floats:
    """The score matrix of one sentence of a passage."""
    start, end = span
    return np.hstack([scores[start:end, :1], scores[start:end, start + 1 : end + 1]])


class _Search:
    def __init__(self, scores: PairScores) -> None:
        self.scores = scores
        self.allowed = np.isfinite(scores.links)
        matrices = scores.source, scores.target, np.where(self.allowed, scores.links, 0)
        self.values = np.concatenate([matrix.ravel() for matrix in matrices]).astype(np.float64)
        self.factors, self.bonuses = self._agreements()
        # Outweighs any difference between two solutions.
        self.force = 2 * (np.abs(self.values).sum() + self.bonuses.sum()) + 1
        self.best = self._solve(self.values)
        self.best_score = self._score(self.best)

    def parts(self, flat: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Views shaped like the source's scores, the target's and the links'."""
        m, n = self.scores.links.shape
        first, second = m * (m + 1), m * (m + 1) + n * (n + 1)
        source, target, links = flat[:first], flat[first:second], flat[second:]
        return source.reshape(m, m + 1), target.reshape(n, n + 1), links.reshape(m, n)

    def run(self, max_steps: int) -> bool:
        """Depth first. Returns whether every branch was ruled out."""
        # At first each bonus goes to the factors that the separate optima leave out.
        missing = ~self.best[self.factors] | self.best[self.factors].all(1, keepdims=True)
        shares = self.bonuses[:, None] * missing / missing.sum(1, keepdims=True)
        branches: list[tuple[dict[int, int], Floats]] = [({}, shares)]
        self.steps_left = max_steps
        while branches and self.steps_left > 0:
            fixed, shares = branches.pop()
            shares = shares.copy()
            if (variable := self._tighten(fixed, shares)) is not None:
                first = 1 if self.best[variable] else -1
                branches += [({**fixed, variable: sign}, shares) for sign in (-first, first)]
        return not branches

    def _tighten(self, fixed: dict[int, int], shares: Floats) -> int | None:
        """Lower the bound with some variables in (1) or out (-1), moving `shares` in place.

        Returns a variable to branch on, or None if no better solution is left here.
        """
        signs = np.zeros(len(self.values))
        signs[list(fixed)] = list(fixed.values())
        barred = signs[self.factors] < 0
        shares[barred.any(1)] = 0
        doubt = np.zeros(len(self.values))
        for _ in range(_STEPS_A_BRANCH):
            self.steps_left -= 1
            values = self.values + np.bincount(self.factors.ravel(), shares.ravel(), len(signs))
            choice = self._solve(values + self.force * signs)
            if (choice != (signs > 0))[list(fixed)].any():
                return None
            if (score := self._score(choice)) > self.best_score:
                self.best, self.best_score = choice, score
            gap = values[choice].sum() - self.best_score
            if gap <= _TOLERANCE:
                return None
            # Shares that were paid out for an agreement that did not come about.
            taken = choice[self.factors]
            unearned = shares * (taken & ~taken.all(1, keepdims=True))
            rows = np.flatnonzero(unearned.any(1))
            moved = np.minimum(unearned[rows], 2 * gap / len(rows))
            received = ~taken[rows] * (moved.sum(1) / (~taken[rows]).sum(1))[:, None]
            shares[rows] += received - moved
            np.add.at(doubt, self.factors[rows], received)
        return int(doubt.argmax())

    def _agreements(self) -> tuple[NDArray[np.int64], Floats]:
        """[agreements, 4]: a source arc, a target arc and two links; and each one's bonus."""
        source, target, links = self.parts(np.arange(len(self.values)))
        s, t = self.allowed.nonzero()
        agreement, own = self.scores.agreement, links[s, t]
        earns = (agreement[:, 1:] > 0)[np.ix_(s, s)] & (s[:, None] != s) & (t[:, None] != t)
        inner, heads = earns.nonzero()
        roots = np.flatnonzero(agreement[s, 0] > 0)
        child, at_root = np.concatenate([inner, roots]), np.zeros_like(roots)
        source_head, target_head = (np.concatenate([w[heads] + 1, at_root]) for w in (s, t))
        # An arc from the root needs one link only, which is named twice.
        head_link = own[np.concatenate([heads, roots])]
        arcs = source[s[child], source_head], target[t[child], target_head]
        factors = np.stack([*arcs, own[child], head_link], 1)
        return factors, agreement[s[child], source_head].astype(np.float64)

    def _solve(self, values: Floats) -> Choice:
        """The two best forests and the best matching, each by itself."""
        choice = np.zeros(len(values), np.bool_)
        *arcs, links = self.parts(values)
        *chosen_arcs, chosen_links = self.parts(choice)
        spans = self.scores.source_spans, self.scores.target_spans
        for matrix, chosen, sentences in zip(arcs, chosen_arcs, spans, strict=True):
            chosen[np.arange(len(matrix)), _best_forest(matrix, sentences)] = True
        gains = np.maximum(links, 0) * self.allowed
        matched = linear_sum_assignment(gains, maximize=True)
        chosen_links[matched] = gains[matched] > 0
        return choice

    def _score(self, choice: Choice) -> float:
        return float(self.values[choice].sum() + self.bonuses @ choice[self.factors].all(1))
