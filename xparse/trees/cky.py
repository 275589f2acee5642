"""Parsing under a weighted binary grammar by CKY: the best derivation, or the forest of all."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xparse.support.compiled import kernel

Integers = NDArray[np.int64]
Node = tuple[int, int, int]  # start, end, symbol


@dataclass(frozen=True)
class BinaryGrammar:
    """Symbols are numbers, and 0 is the start symbol."""

    rules: Integers  # [rules, 3]: parent, left child, right child
    weights: NDArray[np.float64]  # [rules]
    symbols: int


@dataclass(frozen=True)
class Forest:
    """All derivations of one sentence. Children come before their parents, and the root is last."""

    nodes: Integers  # [nodes, 3]: start, end, symbol; the words are first, in order
    edges: Integers  # [edges, 3]: the nodes of parent, left child and right child, by parent
    weights: NDArray[np.float64]  # [edges]


def best_derivation(grammar: BinaryGrammar, words: Integers) -> tuple[float, list[Node]]:
    """The score and the inner nodes, top down. `words` are two or more symbols."""
    rules, weights = grammar.rules, grammar.weights
    inside = _inside_scores(grammar, words)
    score = float(inside[0, len(words), 0])
    nodes = [(0, len(words), 0)] if score > -np.inf else []
    for start, end, symbol in nodes:
        own = np.flatnonzero(rules[:, 0] == symbol)
        left, right = inside[start, start + 1 : end], inside[start + 1 : end, end]
        scores = left[:, rules[own, 1]] + right[:, rules[own, 2]] + weights[own]  # [splits, rules]
        offset, rule = divmod(int(scores.argmax()), len(own))
        split, (_, first, second) = start + 1 + offset, rules[own[rule]].tolist()
        children = (start, split, first), (split, end, second)
        nodes += [child for child in children if child[1] - child[0] > 1]
    return score, nodes


def forest_of(grammar: BinaryGrammar, words: Integers) -> Forest:
    """Only the nodes that are part of a whole derivation, of which there must be one.

    A single word is a derivation by itself.
    """
    n, rules = len(words), grammar.rules
    derivable = _inside_scores(grammar, words) > -np.inf
    used = np.zeros_like(derivable)
    used[0, n, 0 if n > 1 else words[0]] = True
    found = [np.zeros((0, 4), np.int64)]  # rows of start, split, end and rule
    for width in range(n, 1, -1):
        for start in range(n - width + 1):
            end = start + width
            left, right = derivable[start, start + 1 : end], derivable[start + 1 : end, end]
            fits = used[start, end, rules[:, 0]] & left[:, rules[:, 1]] & right[:, rules[:, 2]]
            offsets, rule = np.nonzero(fits)
            split = start + 1 + offsets
            used[start, split, rules[rule, 1]] = used[split, end, rules[rule, 2]] = True
            found.append(np.column_stack(np.broadcast_arrays(start, split, end, rule)))
    nodes = np.argwhere(used)
    nodes = nodes[np.argsort(nodes[:, 1] - nodes[:, 0], kind="stable")]
    number = np.zeros(used.shape, np.int64)
    number[tuple(nodes.T)] = np.arange(len(nodes))
    starts, splits, ends, rule = np.concatenate(found).T
    parent, first, second = rules[rule].T
    edges = np.column_stack(
        [number[starts, ends, parent], number[starts, splits, first], number[splits, ends, second]]
    )
    order = np.argsort(edges[:, 0], kind="stable")
    return Forest(nodes, edges[order], grammar.weights[rule[order]])


def _inside_scores(grammar: BinaryGrammar, words: Integers) -> NDArray[np.float64]:
    """[start, end, symbol]: the score of the best derivation of the words start:end."""
    n = len(words)
    inside = np.full((n, n + 1, grammar.symbols), -np.inf)
    inside[np.arange(n), np.arange(n) + 1, words] = 0
    order = np.argsort(grammar.rules[:, 1], kind="stable")
    firsts = np.searchsorted(grammar.rules[order, 1], np.arange(grammar.symbols + 1))
    _fill(inside, grammar.rules[order], grammar.weights[order], firsts)
    return inside


@kernel
def _fill(inside: np.ndarray, rules: np.ndarray, weights: np.ndarray, firsts: np.ndarray) -> None:
    """The rules firsts[s]:firsts[s + 1] have the left child s, and most spans lack most symbols."""
    n = len(inside)
    for width in range(2, n + 1):
        for start in range(n - width + 1):
            cell = inside[start, start + width]
            for split in range(start + 1, start + width):
                left, right = inside[start, split], inside[split, start + width]
                for symbol in range(len(left)):
                    if left[symbol] > -np.inf:
                        for rule in range(firsts[symbol], firsts[symbol + 1]):
                            score = left[symbol] + right[rules[rule, 2]] + weights[rule]
                            cell[rules[rule, 0]] = max(cell[rules[rule, 0]], score)
