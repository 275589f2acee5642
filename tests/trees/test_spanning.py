import networkx as nx
import numpy as np
import pytest
from helpers.oracles import all_trees, is_tree, tree_score

from xparse.trees.spanning import best_tree, complete_tree


@pytest.mark.parametrize("n", range(1, 6))
@pytest.mark.parametrize("kind", ["normal", "ties", "masked", "huge"])
def test_best_tree_matches_brute_force(n, kind):
    random = np.random.default_rng(n)
    for _ in range(20):
        scores = random.normal(size=(n, n + 1)) * (1e30 if kind == "huge" else 1)
        if kind == "ties":
            scores = scores.round()
        if kind == "masked":
            scores[random.random(scores.shape) < 0.4] = -np.inf
        heads = best_tree(scores).tolist()
        assert is_tree(heads)
        best = max(tree_score(scores, tree) for tree in all_trees(n))
        assert tree_score(scores, heads) == pytest.approx(best)


def test_long_sentences_match_networkx():
    random = np.random.default_rng(0)
    for n in (12, 30):
        scores = random.normal(size=(n, n + 1))
        graph = nx.DiGraph()
        for word, head in np.ndindex(scores.shape):
            if head != word + 1:
                graph.add_edge(head, word + 1, weight=scores[word, head] - 1000 * (head == 0))
        arcs = nx.maximum_spanning_arborescence(graph).edges
        assert best_tree(scores).tolist() == [h for h, _ in sorted(arcs, key=lambda arc: arc[1])]


def test_nan_scores_still_give_a_tree():
    assert is_tree(best_tree(np.full((5, 6), np.nan)).tolist())


def test_completion_is_the_best_tree_with_the_given_arcs():
    random = np.random.default_rng(2)
    trees = all_trees(5)
    for _ in range(40):
        scores = random.normal(size=(5, 6))
        scores[random.random(scores.shape) < 0.2] = -np.inf
        given = [h if random.random() < 0.5 else None for h in trees[random.integers(len(trees))]]
        free = np.where([[head is None] for head in given], scores, 0)
        fitting = [t for t in trees if all(g in (None, h) for g, h in zip(given, t, strict=True))]
        heads = tuple(complete_tree(scores, given).tolist())
        assert heads in fitting
        assert tree_score(free, heads) == pytest.approx(max(tree_score(free, t) for t in fitting))
