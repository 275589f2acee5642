"""Slow and plain ways to the right answer."""

from functools import cache
from itertools import product

import networkx as nx


def is_tree(heads):
    graph = nx.DiGraph((head, word) for word, head in enumerate(heads, 1))
    return list(heads).count(0) == 1 and nx.is_arborescence(graph)


@cache
def all_trees(n):
    """Every single-root tree over n words, as tuples of heads."""
    options = [[head for head in range(n + 1) if head != word] for word in range(1, n + 1)]
    return [heads for heads in product(*options) if heads.count(0) == 1 and is_tree(heads)]


def tree_score(scores, heads):
    return sum(scores[word][head] for word, head in enumerate(heads))
