"""One exact chart for a source dependency tree, a target derivation and a matching of their words.

This is the half-lexicalized multitext grammar of Smith and Smith (2004). An item pairs a source
span and its head word with a node of the target's forest, and either side may be empty. Two items
join in the same or in the opposite order, and the head of one source span then depends on the
other's. A span is attached to an outside head before it is joined, so no step names both heads.

With m source words, time is O(m⁴ · edges) and memory O(m³ · nodes).
"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from xparse.support.compiled import kernel
from xparse.trees.cky import Forest, Node

# What a step does. After `_JOIN` and `_GROW` a node has two children; `_ATTACH` and `_ABSORB`
# work on the source alone.
_LEAF, _ATTACH, _ABSORB, _JOIN, _GROW = range(5)
_NO_SPAN = 0, 0, 0


@dataclass
class SynchronousParse:
    score: float
    heads: list[int]  # of the source; 0 is the root, and words count from 1
    nodes: list[Node] = field(default_factory=list)  # the target's inner nodes
    matching: list[tuple[int, int]] = field(default_factory=list)  # 0-based (source, target)


def best_synchronous_parse(
    arcs: NDArray[np.floating],
    forest: Forest,
    links: NDArray[np.floating],
    spans: NDArray[np.bool_] | None = None,
) -> SynchronousParse:
    """Maximize the sum of the source's arcs, the forest's edges and the matched links.

    `arcs` are finite, [m, 1 + m]. `links` are [m, n], and -inf where two words may not be matched.
    `spans` [m + 1, m + 1] says which source words start:end may be one constituent.
    """
    m, root = len(arcs), len(forest.nodes) - 1
    allowed = np.ones((m + 1, m + 1), bool) if spans is None else spans
    problem = (
        np.ascontiguousarray(arcs, np.float64),
        np.ascontiguousarray(links, np.float64),
        forest.edges,
        forest.weights,
        np.searchsorted(forest.edges[:, 0], np.arange(root + 2)),
    )
    # [start, end, head, node]; with the head outside the span, the span depends on that word.
    # The span 0:0 is the empty source, and the node after the root the empty target. An item with
    # both sides holds at least one link.
    chart = np.full((m, m + 1, m, root + 2), -np.inf)
    _fill(chart, allowed, problem)
    linked, apart = chart[0, m, :, root], chart[0, m, :, -1] + chart[(*_NO_SPAN, root)]
    totals = np.maximum(linked, apart) + arcs[:, 0]
    head = int(totals.argmax())
    items = [(0, m, head, root)]
    if apart[head] > linked[head]:
        items = [(0, m, head, root + 1), (*_NO_SPAN, root)]
    parse = SynchronousParse(float(totals[head]), [0] * m)
    for item in items:  # each step is found again, which is cheaper than storing them all
        start, end, head, node = item
        _, kind, first, second = _best_step(chart, item, problem)
        if kind == _ATTACH:
            parse.heads[first[2]] = head + 1
        elif kind in (_JOIN, _GROW):
            parse.nodes.append(tuple(forest.nodes[node].tolist()))
        elif kind == _LEAF and start < end and node <= root:
            parse.matching.append((start, node))
        items += [] if kind == _LEAF else [first] if kind == _ATTACH else [first, second]
    parse.matching.sort()
    return parse


@kernel
def _fill(chart: np.ndarray, allowed: np.ndarray, problem: tuple) -> None:
    m, empty = len(chart), chart.shape[3] - 1
    links, edges, firsts = problem[1], problem[2], problem[4]
    zero = np.int64(0)
    for node in range(empty):
        chart[0, 0, 0, node] = _best_step(chart, (zero, zero, zero, node), problem)[0]
    has_link = np.zeros(empty + 1, np.bool_)
    for width in range(1, m + 1):
        for start in range(m - width + 1):
            end = start + width
            if not allowed[start, end]:
                continue
            for node in range(empty):
                if node < links.shape[1]:
                    has_link[node] = links[start:end, node].max() > -np.inf
                else:
                    edge = firsts[node]
                    has_link[node] = has_link[edges[edge, 1]] or has_link[edges[edge, 2]]
            for place in range(m):  # the heads inside the span first
                head = (start + place) % m
                for node in range(empty + 1):
                    if node == empty or has_link[node]:
                        item = start, end, head, node
                        chart[item] = _best_step(chart, item, problem)[0]


@kernel
def _best_step(chart: np.ndarray, item: tuple, problem: tuple) -> tuple:
    """The item's score, the kind of step that gives it, and the two items that the step takes."""
    arcs, links, edges, weights, firsts = problem
    start, end, head, node = item
    empty, zero = chart.shape[3] - 1, np.int64(0)
    best, kind, first, second = -np.inf, _LEAF, item, item
    if start < end and not start <= head < end:
        for word in range(start, end):
            score = chart[start, end, word, node] + arcs[word, head + 1]
            if score > best:
                best, first = score, (start, end, word, node)
        return best, _ATTACH, first, second
    is_inner = links.shape[1] <= node < empty
    if end - start <= 1 and not is_inner:
        return links[start, node] if start < end and node < empty else 0.0, kind, first, second
    low, high = (firsts[node], firsts[node + 1]) if is_inner else (zero, zero)
    for split in range(start + 1, end):
        before, after = chart[start, split, head], chart[split, end, head]
        if before[empty] == -np.inf or after[empty] == -np.inf:
            continue
        for a, b in ((node, empty), (empty, node)):
            if before[a] + after[b] > best:
                best, kind = before[a] + after[b], _ABSORB
                first, second = (start, split, head, a), (split, end, head, b)
        for edge in range(low, high):
            left, right = edges[edge, 1], edges[edge, 2]
            straight, inverted = before[left] + after[right], before[right] + after[left]
            if max(straight, inverted) + weights[edge] > best:
                best, kind = max(straight, inverted) + weights[edge], _JOIN
                a, b = (left, right) if straight >= inverted else (right, left)
                first, second = (start, split, head, a), (split, end, head, b)
    own, alone = chart[start, end, head], chart[0, 0, 0]
    for edge in range(low, high):
        for side in range(1, 3):
            a, b = edges[edge, side], edges[edge, 3 - side]
            if own[a] + alone[b] + weights[edge] > best:
                best, kind = own[a] + alone[b] + weights[edge], _GROW
                first, second = (start, end, head, a), (zero, zero, zero, b)
    return best, kind, first, second
