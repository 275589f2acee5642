from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest
from helpers.oracles import all_trees, is_tree, tree_score

from xparse.trees.spanning import best_tree
from xparse.trees.tree_pair import PairScores, best_tree_pair, conditional_scores


def random_scores(seed, m, n):
    rng = np.random.default_rng(seed)
    return PairScores(
        rng.normal(0, 2, (m, m + 1)),
        rng.normal(0, 2, (n, n + 1)),
        np.where(rng.random((m, n)) < 0.7, rng.normal(-1, 2, (m, n)), -np.inf),
        rng.uniform(0, 5, (m, m + 1)) * (rng.random((m, m + 1)) < 0.8),
    )


def total(scores, source, target, matching):
    partner = {0: 0} | {s + 1: t + 1 for s, t in matching}
    return (
        tree_score(scores.source, source)
        + tree_score(scores.target, target)
        + sum(scores.links[s, t] for s, t in matching)
        + sum(
            scores.agreement[s, source[s]]
            for s, t in matching
            if partner.get(source[s]) == target[t]
        )
    )


def all_matchings(links):
    m, n = links.shape
    partners = set(permutations([*range(n), *[None] * m], m))
    matchings = ([(s, t) for s, t in enumerate(row) if t is not None] for row in partners)
    return [pairs for pairs in matchings if all(links[pair] > -np.inf for pair in pairs)]


@pytest.mark.parametrize(("m", "n"), [(1, 1), (1, 3), (2, 2), (3, 2), (3, 3), (2, 4), (4, 3)])
def test_matches_brute_force(m, n):
    for seed in range(12 if m + n < 7 else 3):
        scores = random_scores(seed, m, n)
        everything = product(all_trees(m), all_trees(n), all_matchings(scores.links))
        found = best_tree_pair(scores, max_steps=10**6)
        assert found.exact
        assert found.score == pytest.approx(max(total(scores, *each) for each in everything))
        assert found.score == pytest.approx(
            total(scores, found.source, found.target, found.matching)
        )


def test_a_passage_gets_a_tree_for_each_sentence():
    forests = [(*a, *(h and h + 2 for h in b)) for a, b in product(all_trees(2), repeat=2)]
    for seed in range(5):
        scores = replace(random_scores(seed, 3, 4), target_spans=[(0, 2), (2, 4)])
        everything = product(all_trees(3), forests, all_matchings(scores.links))
        found = best_tree_pair(scores, max_steps=10**6)
        assert tuple(found.target) in forests
        assert found.score == pytest.approx(max(total(scores, *each) for each in everything))


def test_out_of_steps_it_says_so_and_still_gives_trees():
    scores = random_scores(0, 15, 15)
    found, apart = best_tree_pair(scores, max_steps=20), best_tree_pair(scores, max_steps=0)
    assert not found.exact
    assert is_tree(found.source.tolist()) and is_tree(found.target.tolist())
    assert len({s for s, _ in found.matching}) == len({t for _, t in found.matching})
    assert apart.target.tolist() == best_tree(scores.target).tolist()
    assert found.score >= apart.score


def test_conditional_scores_rank_trees_as_the_whole_model_does():
    for seed in range(5):
        scores = random_scores(seed, 4, 3)
        pair = best_tree_pair(scores)
        source, target = conditional_scores(scores, pair)
        for rest in (
            [
                total(scores, s, pair.target, pair.matching) - tree_score(source, s)
                for s in all_trees(4)
            ],
            [
                total(scores, pair.source, t, pair.matching) - tree_score(target, t)
                for t in all_trees(3)
            ],
        ):
            assert np.ptp(rest) == pytest.approx(0)
