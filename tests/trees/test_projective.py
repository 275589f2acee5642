from itertools import combinations

import numpy as np
import pytest
from helpers.oracles import all_trees, tree_score

from xparse.trees.projective import projective_marginals


def is_projective(heads):
    spans = [sorted((word, head)) for word, head in enumerate(heads, 1)]
    return not any(a < c < b < d or c < a < d < b for (a, b), (c, d) in combinations(spans, 2))


@pytest.mark.parametrize("n", range(1, 6))
def test_marginals_match_brute_force(n):
    scores = np.random.default_rng(n).normal(size=(n, n + 1)) * 3
    expected = np.zeros_like(scores)
    for heads in filter(is_projective, all_trees(n)):
        expected[np.arange(n), heads] += np.exp(tree_score(scores, heads))
    np.testing.assert_allclose(
        projective_marginals(scores), expected / expected[0].sum(), atol=1e-12
    )


def test_no_projective_tree_gives_none():
    scores = np.full((3, 4), -np.inf)
    scores[[0, 1, 2], [3, 0, 2]] = 0
    assert projective_marginals(scores) is None
