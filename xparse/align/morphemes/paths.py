"""Paths through a lattice, whose nodes count from 0 and whose edges are in topological order."""

import numpy as np

from xparse.support.compiled import kernel


@kernel
def edge_marginals(
    starts: np.ndarray, ends: np.ndarray, scores: np.ndarray
) -> tuple[float, np.ndarray]:
    """Log Z over the paths from the first node to the last, and each edge's probability."""
    forward = np.full(ends[-1] + 1, -np.inf)
    backward = forward.copy()
    forward[0] = backward[-1] = 0
    for edge in range(len(scores)):
        start, end = starts[edge], ends[edge]
        forward[end] = np.logaddexp(forward[end], forward[start] + scores[edge])
    for edge in range(len(scores) - 1, -1, -1):
        start, end = starts[edge], ends[edge]
        backward[start] = np.logaddexp(backward[start], backward[end] + scores[edge])
    return forward[-1], np.exp(forward[starts] + scores + backward[ends] - forward[-1])


@kernel
def best_path(starts: np.ndarray, ends: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """Whether each edge is on the best path from the first node to the last."""
    best, entry = np.zeros(ends[-1] + 1), np.full(ends[-1] + 1, -1)
    for edge in range(len(scores)):
        score, end = best[starts[edge]] + scores[edge], ends[edge]
        if entry[end] < 0 or score > best[end]:
            best[end], entry[end] = score, edge
    taken, node = np.zeros(len(scores), np.bool_), ends[-1]
    while node:
        taken[entry[node]] = True
        node = starts[entry[node]]
    return taken
