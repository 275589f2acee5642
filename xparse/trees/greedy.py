"""The best single-root tree with numpy alone, for a parser's scores, which are nearly a tree.

Each word takes its best head, and the word that gains most from the root takes that instead. If
this is a tree, it is the best one, since a constant added to all root arcs reorders no trees.
Otherwise a cycle is contracted, as in `spanning`, which is faster where cycles are many, but needs
numba and half a second to start.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Heads = NDArray[np.int64]


def best_tree(scores: NDArray[np.floating]) -> Heads:
    """The heads of the best tree. Arcs scored -inf are used only if no tree does without.

    >>> best_tree(np.array([[1.0, 0.0, 5.0], [3.0, 4.0, 0.0]])).tolist()
    [2, 0]
    """
    return best_trees(scores[None], [len(scores)])[0]


def best_trees(scores: NDArray[np.floating], lengths: Sequence[int]) -> Heads:
    """Padded scores [batch, n, 1 + n] to heads [batch, n], which are 0 at padding."""
    sizes, (count, n, columns) = np.asarray(lengths, np.int64), scores.shape
    if columns != n + 1 or len(sizes) != count or sizes.max(initial=0) > n:
        raise ValueError(f"the lengths do not fit scores of shape {scores.shape}")
    if n < 2:
        return np.zeros((count, n), np.int64)
    scores, rows, words = _finite(scores), np.arange(count)[:, None], np.arange(n)
    is_word = words < sizes[:, None]
    inner = np.where(is_word[:, None], scores[..., 1:], -np.inf)  # [batch, n, n]
    inner[:, words, words] = -np.inf
    best = inner.argmax(2)
    from_root = np.where(is_word, scores[..., 0] - inner[rows, words, best], -np.inf)
    heads = (best + 1) * is_word
    heads[rows, from_root.argmax(1)[:, None]] = 0
    above = np.concatenate([np.zeros((count, 1), np.int64), heads], 1)
    for _ in range(n.bit_length()):  # each round doubles the steps towards the root
        above = above[rows, above]
    for row in np.flatnonzero(above.any(1)).tolist():
        size = lengths[row]
        heads[row, :size] = _contracted(inner[row, :size, :size], scores[row, :size, 0])
    return heads


def _finite(scores: NDArray[np.floating]) -> NDArray[np.floating]:
    if (is_finite := np.isfinite(scores)).all():
        return scores
    wide = scores.astype(np.float64)
    lowest, highest = wide.min(initial=0, where=is_finite), wide.max(initial=0, where=is_finite)
    floor = lowest - scores.shape[1] * (highest - lowest) - 1
    return np.nan_to_num(wide, nan=floor, neginf=floor, posinf=highest + 1)


def _contracted(inner: NDArray[np.floating], root: NDArray[np.floating]) -> list[int]:
    """From the scores of words as heads [n, n] and of the root [n].

    Nodes from n on are contracted cycles. Here words count from 0, and the root is n.
    """
    n = len(root)
    rows = np.empty((2 * n, n + 1))  # the gain of entering each node from each head
    rows[:n, :n], rows[:n, n] = inner, root
    head, gain = inner.argmax(1).tolist(), inner.max(1).tolist()
    from_root = dict(enumerate((rows[:n, n] - gain).tolist()))  # of the outermost nodes
    outermost, words, cycles = list(range(n)), [[word] for word in range(n)], []
    while cycle := _cycle(top := max(from_root, key=from_root.__getitem__), head, outermost):
        node, merged = len(head), rows[len(head)]
        words.append([word for member in cycle for word in words[member]])
        merged[:] = -np.inf
        for member in cycle:
            rows[member] -= gain[member]
            np.maximum(merged, rows[member], out=merged)
            del from_root[member]
        for word in words[node]:
            outermost[word], merged[word] = node, -np.inf
        head.append(int(merged[:n].argmax()))
        gain.append(merged.item(head[node]))
        from_root[node] = merged.item(n) - gain[node]
        cycles.append((node, cycle))
    head[top] = n
    for node, cycle in reversed(cycles):  # it opens where the arc into it gains most
        gains = [rows.item(member, head[node]) for member in cycle]
        head[cycle[gains.index(max(gains))]] = head[node]
    return [(each + 1) % (n + 1) for each in head[:n]]


def _cycle(top: int, head: list[int], outermost: list[int]) -> list[int]:
    """The nodes of a cycle that `top`, which hangs on the root, is no part of."""
    reached_from = {top: -1}
    for start, node in enumerate(outermost):
        while node not in reached_from:
            reached_from[node] = start
            node = outermost[head[node]]
            if reached_from.get(node) == start:
                cycle = [node]
                while (node := outermost[head[node]]) != cycle[0]:
                    cycle.append(node)
                return cycle
    return []
