import numpy as np
import pytest
from helpers.oracles import all_trees, is_tree, tree_score

from xparse.trees import spanning
from xparse.trees.greedy import best_tree, best_trees


def test_it_is_the_best_of_all_trees_with_ties_and_forbidden_arcs():
    random = np.random.default_rng(0)
    trees = {n: all_trees(n) for n in range(1, 6)}
    for _ in range(300):
        n = int(random.integers(1, 6))
        scores = random.integers(-3, 4, (n, n + 1)).astype(np.float32)
        scores[random.random(scores.shape) < 0.2] = -np.inf
        heads = best_tree(scores).tolist()
        assert is_tree(heads)
        assert tree_score(scores, heads) == max(tree_score(scores, t) for t in trees[n])


@pytest.mark.parametrize("root_bonus", [-5, 0, 5])
def test_padded_batches_give_what_the_compiled_algorithm_does(root_bonus):
    scores = np.random.default_rng(1).normal(size=(41, 40, 41))
    scores[..., 0] += root_bonus
    for n, (row, heads) in enumerate(zip(scores, best_trees(scores, range(41)), strict=True)):
        assert heads.tolist() == [*spanning.best_tree(row[:n, : n + 1]), *[0] * (40 - n)]


def test_nan_scores_still_give_a_tree():
    assert is_tree(best_tree(np.full((5, 6), np.nan)).tolist())
