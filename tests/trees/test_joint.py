from itertools import product

import numpy as np
import pytest
from helpers.oracles import all_trees, is_tree

from xparse.trees.joint import best_tagged_tree
from xparse.trees.joint_bound import relax
from xparse.trees.joint_program import solve_program


def problem(seed, n=None, most_tags=3):
    random = np.random.default_rng(seed)
    n = n or random.integers(1, 6)
    words = np.repeat(np.arange(n), random.integers(1, most_tags + 1, n))
    shape = len(words), len(words) + 1
    # Whole numbers give ties, and sparse votes give words that no voted arc can reach.
    votes = random.random(shape) if seed % 2 else random.integers(1, 4, shape).astype(float)
    votes *= random.random(shape) < random.choice([0.1, 0.4, 1.0])
    votes[:, 1:][words[:, None] == words] = 0
    return words, votes


def best_for_tags(votes, chosen):
    chosen = np.array(chosen)
    arcs = votes[chosen][:, np.append(0, chosen + 1)]
    return arcs[np.arange(len(chosen)), np.array(all_trees(len(chosen)))].sum(1).max()


def brute_force(words, votes):
    options = [np.flatnonzero(words == word) for word in range(words[-1] + 1)]
    return max(best_for_tags(votes, chosen) for chosen in product(*options))


def check(words, votes, best):
    assert is_tree(best.heads.tolist())
    assert words[best.chosen].tolist() == list(range(words[-1] + 1))
    columns = np.append(0, best.chosen + 1)[best.heads]
    assert best.score == pytest.approx(votes[best.chosen, columns].sum())


@pytest.mark.parametrize("bound_steps", [1, 600])
def test_matches_brute_force(bound_steps):
    outcomes = set()
    for seed in range(60):
        words, votes = problem(seed)
        best = best_tagged_tree(words, votes, bound_steps=bound_steps)
        check(words, votes, best)
        assert best.score == pytest.approx(brute_force(words, votes), abs=1e-5)
        outcomes.add(best.outcome)
    assert outcomes == {"bound", "solved"}


def test_the_program_alone_matches_brute_force():
    for seed in range(100, 130):
        words, votes = problem(seed)
        chosen, optimal = solve_program(words, votes, 60)
        assert optimal
        assert best_for_tags(votes, chosen) == pytest.approx(brute_force(words, votes), abs=1e-5)


def test_the_bound_holds_at_every_step():
    for seed in range(200, 230):
        words, votes = problem(seed)
        optimum = brute_force(words, votes)
        for steps in (1, 3, 30):
            _, _, score, bound, needed = relax(words, votes, steps)
            assert score - 1e-9 <= optimum <= bound + 1e-9
            assert brute_force(words, votes * needed) == pytest.approx(optimum)


def test_a_time_limit_still_gives_a_tree():
    words = np.repeat(np.arange(12), 3)
    votes = np.random.default_rng(0).random((36, 37))
    best = best_tagged_tree(words, votes, time_limit=1e-9, bound_steps=1)
    assert best.outcome == "timed out"
    check(words, votes, best)


def test_the_size_of_the_votes_does_not_matter():
    words, votes = problem(7, n=5)
    assert best_tagged_tree(words, votes * 1e-9).score == pytest.approx(
        brute_force(words, votes) * 1e-9, rel=1e-5, abs=0
    )


@pytest.mark.parametrize(
    ("words", "votes"),
    [([0, 2], np.ones((2, 3))), ([0, 1], np.ones((2, 2))), ([0, 1], -np.ones((2, 3)))],
)
def test_refuses_a_malformed_problem(words, votes):
    with pytest.raises(ValueError, match=r"votes|candidates"):
        best_tagged_tree(np.array(words), votes)
