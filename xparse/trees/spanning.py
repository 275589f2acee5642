"""The best single-root tree in O(n²).

Chu-Liu/Edmonds by growing a path and contracting its cycles (Tarjan 1977). Root arcs are left out
until one node remains, which then takes exactly one of them (Gabow and Tarjan 1984).
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from xparse.support.compiled import kernel

Heads = NDArray[np.int64]


def best_tree(scores: NDArray[np.floating]) -> Heads:
    """The heads of the best tree. Arcs scored -inf are used only if no tree does without.

    >>> best_tree(np.array([[1.0, 0.0, 5.0], [3.0, 4.0, 0.0]])).tolist()
    [2, 0]
    """
    if scores.ndim != 2 or scores.shape[1] != scores.shape[0] + 1:
        raise ValueError(f"expected scores of shape [n, n + 1], got {scores.shape}")
    return _best_tree(np.ascontiguousarray(scores, dtype=np.float64))


def complete_tree(scores: NDArray[np.floating], heads: Sequence[int | None]) -> Heads:
    """The best tree that keeps the given heads. Of several given roots, one stays a root."""
    finite = scores[np.isfinite(scores)]
    lowest, spread = (finite.min(), np.ptp(finite)) if finite.size else (0.0, 0.0)
    # Forbidden arcs become merely bad, so that only breaking a given arc is impossible.
    allowed = np.where(np.isfinite(scores), scores, np.float64(lowest) - len(heads) * spread - 1)
    for word, head in enumerate(heads):
        if head is not None:
            allowed[word] = -np.inf
            allowed[word, head] = 0
    return best_tree(allowed)


@kernel
def _finite_rows(scores: np.ndarray) -> np.ndarray:
    """A copy with room for contracted nodes, in which only self-loops are -inf."""
    n = len(scores)
    rows = np.empty((2 * n, n + 1))
    lowest, highest, forbidden = 0.0, 0.0, False
    for word in range(n):
        for head in range(n + 1):
            score = rows[word, head] = scores[word, head]
            if abs(score) < np.inf:
                lowest, highest = min(lowest, score), max(highest, score)
            else:
                forbidden = True
    if forbidden:
        floor = lowest - n * (highest - lowest) - 1
        for word in range(n):
            for head in range(n + 1):
                if not abs(rows[word, head]) < np.inf:
                    rows[word, head] = highest + 1 if rows[word, head] > 0 else floor
    for word in range(n):
        rows[word, word + 1] = -np.inf
    return rows


@kernel
def _best_tree(scores: np.ndarray) -> np.ndarray:
    n = len(scores)
    if n < 2:
        return np.zeros(n, np.int64)
    # Nodes from n on are contracted cycles. rows[node, h] is the gain of entering it from head h.
    rows = _finite_rows(scores)
    head = np.zeros(2 * n, np.int64)
    gain = np.zeros(2 * n)
    parent = np.full(2 * n, -1)
    position = np.full(2 * n, -1)
    path = np.zeros(n, np.int64)
    outermost = np.arange(n)
    depth, nodes, remaining = 1, n, n
    position[0] = 0
    while remaining > 1:
        node = path[depth - 1]
        best, best_head = -np.inf, 1
        for candidate in range(1, n + 1):
            if rows[node, candidate] > best:
                best, best_head = rows[node, candidate], candidate
        head[node], gain[node] = best_head, best
        source = outermost[best_head - 1]
        if position[source] < 0:
            position[source], path[depth] = depth, source
            depth += 1
            continue
        start, merged = position[source], rows[nodes]
        merged[:] = -np.inf
        for member in path[start:depth]:
            parent[member] = nodes
            row, given_up = rows[member], gain[member]
            for candidate in range(n + 1):
                merged[candidate] = max(merged[candidate], row[candidate] - given_up)
        for word in range(n):
            if parent[outermost[word]] == nodes:
                outermost[word], merged[word + 1] = nodes, -np.inf
        remaining -= depth - start - 1
        position[nodes], path[start], depth = start, nodes, start + 1
        nodes += 1
    return _expand(rows, head, gain, parent, nodes)[:n]


@kernel
def _expand(
    rows: np.ndarray, head: np.ndarray, gain: np.ndarray, parent: np.ndarray, nodes: int
) -> np.ndarray:
    """Open each cycle, outermost first, at the member that gains most from the arc into it."""
    n = rows.shape[1] - 1
    for cycle in range(nodes - 1, n - 1, -1):
        entry, best, opened = head[cycle], -np.inf, -1
        for member in range(cycle):
            if parent[member] == cycle and (
                opened < 0 or rows[member, entry] - gain[member] > best
            ):
                best, opened = rows[member, entry] - gain[member], member
        head[opened] = entry
    return head
