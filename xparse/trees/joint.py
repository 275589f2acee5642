"""The best tree and tags together (Johannsen, Agić and Søgaard 2016).

A *candidate* is a word with one of its possible tags. Arcs run between candidates, so an arc counts
only if both of its ends are chosen. The problem is NP-hard: a Lagrangian bound settles most
sentences, and an integer program the rest.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from xparse.trees.joint_bound import TOLERANCE, improve, relax
from xparse.trees.joint_program import solve_program
from xparse.trees.spanning import Heads

Outcome = Literal["bound", "solved", "timed out"]


@dataclass(frozen=True)
class TaggedTree:
    heads: Heads  # [words]
    chosen: NDArray[np.int64]  # [words]: the index of each word's candidate
    score: float
    outcome: Outcome  # optimal unless timed out


def best_tagged_tree(
    words: NDArray[np.integer],
    votes: NDArray[np.floating],
    time_limit: float = 10.0,
    bound_steps: int = 600,
) -> TaggedTree:
    """The single-root tree, and the candidate of each word, with the greatest sum of votes.

    `words` [candidates] gives each candidate's 0-based word, in rising order and leaving no word
    out. `votes` [candidates, 1 + candidates] is laid out like any score matrix and is not negative;
    arcs without votes may be used, and add nothing. The solver gets `time_limit` seconds.

    >>> votes = np.array([[0.0, 0, 2, 0], [1, 0, 0, 0], [2, 0, 0, 0]])
    >>> best = best_tagged_tree(np.array([0, 1, 1]), votes)
    >>> best.heads.tolist(), best.chosen.tolist(), best.score
    ([2, 0], [0, 1], 3.0)
    """
    words = np.ascontiguousarray(words, np.int64)
    if votes.shape != (len(words), len(words) + 1):
        raise ValueError(f"expected votes of shape [k, k + 1] for k={len(words)}: {votes.shape}")
    if not len(words):
        return TaggedTree(np.zeros(0, np.int64), np.zeros(0, np.int64), 0.0, "bound")
    if words[0] != 0 or not np.isin(np.diff(words), (0, 1)).all():
        raise ValueError("candidates must be in word order, with at least one for every word")
    if not (np.isfinite(votes) & (votes >= 0)).all():
        raise ValueError("votes must be finite and not negative")
    scale = float(votes.max()) or 1.0  # so that tolerances mean the same for any size of vote
    scaled = np.ascontiguousarray(votes, np.float64) / scale
    scaled[:, 1:][words[:, None] == words] = 0
    heads, chosen, score, bound, needed = relax(words, scaled, max(1, bound_steps))
    if bound - score <= TOLERANCE:
        return TaggedTree(heads, chosen, score * scale, "bound")
    found, optimal = solve_program(words, scaled * needed, time_limit)
    if found is not None:
        solver_heads, solver_chosen, solver_score = improve(words, scaled, found)
        if solver_score > score:
            heads, chosen, score = solver_heads, solver_chosen, solver_score
    return TaggedTree(heads, chosen, score * scale, "solved" if optimal else "timed out")
