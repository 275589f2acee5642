"""Both charts against the enumeration of everything that they search."""

from functools import cache
from itertools import combinations, permutations, product

import numpy as np
import pytest
from helpers.oracles import all_trees, tree_score

from xparse.project.filters import has_crossing_arcs
from xparse.trees.cky import BinaryGrammar, best_derivation, forest_of
from xparse.trees.synchronous import best_synchronous_parse


def random_grammar(random, symbols, density):
    """The start symbol has all its rules, so that any words have a derivation."""
    rules = [r for r in product(range(symbols), repeat=3) if not r[0] or random.random() < density]
    return BinaryGrammar(np.array(rules), random.normal(size=len(rules)), symbols)


def derivations(grammar, words):
    """The score of each derivation, by its set of inner nodes."""

    @cache
    def below(start, end, symbol):
        if end - start == 1:
            return {frozenset(): 0.0} if words[start] == symbol else {}
        return {
            left | right | {(start, end, symbol)}: weight + a + b
            for (parent, first, second), weight in zip(grammar.rules, grammar.weights, strict=True)
            if parent == symbol
            for split in range(start + 1, end)
            for left, a in below(start, split, first).items()
            for right, b in below(split, end, second).items()
        }

    return below(0, len(words), 0)


@cache
def binarizations(heads):
    """The spans of each order in which the words can take their dependents, inside out."""

    def subtree(word):
        return {word}.union(*(subtree(d) for d, head in enumerate(heads) if head == word + 1))

    def growths(word):
        parts = [subtree(d) for d, head in enumerate(heads) if head == word + 1]
        for order in permutations(parts):
            stages = [{word}.union(*order[: count + 1]) for count in range(len(order))]
            if all(max(stage) - min(stage) + 1 == len(stage) for stage in stages):
                yield [(min(stage), max(stage) + 1) for stage in stages]

    choices = product(*(list(growths(word)) for word in range(len(heads))))
    return [frozenset(span for spans in choice for span in spans) for choice in choices]


def grouping(spans, matching, side):
    """Two binary trees are synchronous if and only if they group the links alike."""
    groups = (frozenset(link for link in matching if a <= link[side] < b) for a, b, *_ in spans)
    return frozenset(group for group in groups if len(group) > 1)


def source_groupings(heads, matching, spans):
    allowed = (each for each in binarizations(heads) if all(spans[span] for span in each))
    return {grouping(each, matching, 0) for each in allowed}


def brute_force(arcs, targets, links, spans):
    candidates = [tuple(link) for link in np.argwhere(links > -np.inf).tolist()]
    sources = [heads for heads in all_trees(len(arcs)) if not has_crossing_arcs(heads)]
    best = -np.inf
    for size in range(min(links.shape) + 1):
        for matching in combinations(candidates, size):
            if any(len({link[side] for link in matching}) < size for side in (0, 1)):
                continue
            by_grouping = {}
            for nodes, score in sorted(targets.items(), key=lambda entry: entry[1]):
                by_grouping[grouping(nodes, matching, 1)] = score
            for heads in sources:
                for shared in source_groupings(heads, matching, spans) & by_grouping.keys():
                    linked = sum(links[link] for link in matching)
                    best = max(best, tree_score(arcs, heads) + by_grouping[shared] + linked)
    return best


@pytest.mark.parametrize("seed", range(40))
def test_cky_finds_the_best_derivation_and_the_forest_holds_all(seed):
    random = np.random.default_rng(seed)
    grammar, words = random_grammar(random, 3, 0.4), random.integers(3, size=2 + seed % 5)
    every = derivations(grammar, words)
    score, nodes = best_derivation(grammar, words)
    assert score == pytest.approx(max(every.values())) == every[frozenset(nodes)]
    forest = forest_of(grammar, words)
    assert set(map(tuple, forest.nodes[len(words) :].tolist())) == set().union(*every)
    sums = (np.arange(len(forest.nodes)) < len(words)).astype(float)
    for (parent, left, right), weight in zip(forest.edges, forest.weights, strict=True):
        sums[parent] += np.exp(weight) * sums[left] * sums[right]
    assert sums[-1] == pytest.approx(np.exp(list(every.values())).sum())


def test_cky_says_when_there_is_no_derivation():
    grammar = BinaryGrammar(np.array([[0, 1, 1]]), np.zeros(1), 2)
    assert best_derivation(grammar, np.array([1, 1, 1])) == (-np.inf, [])


@pytest.mark.parametrize("seed", range(150))
def test_the_joint_chart_is_exact(seed):
    random = np.random.default_rng(seed)
    m, n = (4, 4) if seed % 3 else (1 + seed // 3 % 5, 1 + seed // 15 % 5)
    grammar = random_grammar(random, 2, 0.5)
    words = random.integers(2, size=n) * (n > 1)
    arcs = random.normal(size=(m, m + 1))
    links = np.where(random.random((m, n)) < 0.35, random.normal(2, 2, (m, n)), -np.inf)
    spans = np.ones((m + 1, m + 1), bool)
    if seed % 4 == 0 and m > 3:
        spans[0, 2] = spans[2, 4] = False
    targets = derivations(grammar, words)
    parse = best_synchronous_parse(arcs, forest_of(grammar, words), links, spans)
    assert parse.score == pytest.approx(brute_force(arcs, targets, links, spans))
    # What it returns is a legal parse with that score.
    parts = tree_score(arcs, parse.heads) + targets[frozenset(parse.nodes)]
    assert parts + sum(links[link] for link in parse.matching) == pytest.approx(parse.score)
    groupings = source_groupings(tuple(parse.heads), parse.matching, spans)
    assert grouping(parse.nodes, parse.matching, 1) in groupings


def test_an_order_that_no_inversions_give_loses_its_weakest_link():
    links = np.full((4, 4), -np.inf)
    links[range(4), [1, 3, 0, 2]] = 5, 4, 3, 6
    anything = BinaryGrammar(np.zeros((1, 3), np.int64), np.zeros(1), 1)
    forest = forest_of(anything, np.zeros(4, np.int64))
    parse = best_synchronous_parse(np.zeros((4, 5)), forest, links)
    assert parse.matching == [(0, 1), (1, 3), (3, 2)]
