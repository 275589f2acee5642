"""Valid decoding, against UD's validator and against trying every analysis."""

import subprocess
import sys
from dataclasses import replace
from itertools import product
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from helpers.builders import tree
from helpers.oracles import all_trees, is_tree
from helpers.validator import syntax_errors

from xparse.check.options import _TAG_WEIGHT
from xparse.check.valid import made_valid
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution
from xparse.corpus.ud import RELATIONS, UPOS
from xparse.corpus.ud_checks import breaches
from xparse.trees.spanning import best_tree


def random_parse(seed, n, tags=UPOS, labels=RELATIONS):
    """A parser's opinion, and its best analysis."""
    chance = np.random.default_rng(seed)
    by_arc = chance.dirichlet([0.3] * len(labels), (n, n + 1)) + 1e-9
    by_arc *= (np.arange(n + 1) == 0)[:, None] == (np.array(labels) == "root")
    by_arc /= by_arc.sum(2, keepdims=True)
    distances = abs(np.arange(n + 1) - np.arange(1, n + 1)[:, None])
    opinion = SimpleNamespace(
        arcs=2 * chance.normal(size=(n, n + 1)) - 2 * np.log1p(distances),
        tags=Distribution(tags, chance.dirichlet([0.3] * len(tags), n) + 1e-9),
        labels=lambda heads: Distribution(labels, by_arc[np.arange(n), heads]),
        completed=lambda tree: tree,
    )
    heads = best_tree(opinion.arcs).tolist()
    words = Sentence.from_words(["w"] * n)
    return words.annotated(opinion.tags.best(), heads, opinion.labels(heads).best()), opinion


def score(analysis, opinion):
    words = np.arange(len(analysis))

    def odds(found, names):
        own = found.probabilities[words, [found.names.index(name) for name in names]]
        return np.log(own / found.probabilities.max(1)).sum()

    labels = odds(opinion.labels(analysis.heads), analysis.labels)
    tags = odds(opinion.tags, analysis.tags)
    return opinion.arcs[words, analysis.heads].sum() + labels + _TAG_WEIGHT * tags


def test_the_validator_accepts_the_trees_and_valid_ones_stay():
    cases = [random_parse(seed, 1 + seed % 20) for seed in range(100)] + [random_parse(0, 200)]
    before, after = [parsed for parsed, _ in cases], [made_valid(*case) for case in cases]
    assert all(is_tree(each.heads) for each in after) and not any(syntax_errors(after))
    were_valid = [not found for found in syntax_errors(before)]
    assert [a is b for a, b in zip(before, after, strict=True)] == were_valid
    assert 5 < sum(were_valid) < 30


def test_no_valid_analysis_is_likelier():
    tags, labels = ("AUX", "PUNCT"), ("aux", "conj", "obj", "punct", "root")
    words = Sentence.from_words("abc")
    everything = (
        words.annotated(each, heads, names)
        for heads in all_trees(3)
        for names in product(*(labels[:-1] if head else ["root"] for head in heads))
        for each in product(tags, repeat=3)
    )
    valid, mended = [each for each in everything if not breaches(each)], 0
    for seed in range(40):
        parsed, opinion = random_parse(seed, 3, tags, labels)
        found = made_valid(parsed, opinion)
        assert score(found, opinion) == pytest.approx(max(score(v, opinion) for v in valid))
        mended += found is not parsed
    assert mended > 20


def test_the_rest_is_made_to_fit_what_is_given():
    chance, trees = np.random.default_rng(0), []
    for seed in range(60):
        other = made_valid(*random_parse(1000 + seed, 7))
        columns = other.tags, other.heads, other.labels
        given = other.annotated(
            *([x if chance.random() < 0.3 else None for x in c] for c in columns)
        )
        opinion = random_parse(seed, 7)[1]
        # Any tree that has what is given may be the start.
        start = other.annotated([tag or "PUNCT" for tag in given.tags], other.heads, other.labels)
        trees.append(found := made_valid(start, opinion, given))
        for name in ("tags", "heads", "labels"):
            pairs = zip(getattr(given, name), getattr(found, name), strict=True)
            assert all(wanted in (None, value) for wanted, value in pairs)
    assert not any(syntax_errors(trees))


def test_what_is_given_wins_over_the_rules_and_over_the_parsers_names():
    given = tree("w/NOUN/3/aux w/IDEO/_/my:own w/_/0 w w")
    parsed = tree("w/NOUN/3/aux w/IDEO/3/my:own w/VERB/0/root w/NOUN/3/obj w/NOUN/3/obj")
    found = made_valid(parsed, random_parse(0, 5)[1], given)
    assert (found.tags[:2], found.labels[:2]) == (["NOUN", "IDEO"], ["aux", "my:own"])
    assert [(each.word, each.rule) for each in breaches(found)] == [(0, "tag-and-relation")]
    assert made_valid(parsed, random_parse(0, 5)[1], parsed) is parsed


def test_a_tag_without_probability_is_never_chosen():
    opinion = random_parse(0, 2)[1]
    opinion.tags = Distribution.from_scores([{"VERB": 1, "AUX": 0}, {"VERB": 1}])
    found = made_valid(tree("w/VERB/2/aux w/VERB/0/root"), opinion, tree("w/_/2 w"))
    assert found.tags[0] == "VERB" and not breaches(found)


def test_features_follow_a_new_tag_and_the_rules_follow_them():
    opinion = random_parse(0, 2, ("AUX", "VERB"), ("aux", "dep", "root"))[1]
    opinion.tags = Distribution.from_scores([{"VERB": 0.6, "AUX": 0.4}, {"VERB": 1}])
    opinion.labels = lambda _: Distribution.from_scores([{"aux": 0.9, "dep": 0.1}, {"root": 1}])
    parsed, given = tree("w/VERB/2/aux w/VERB/0/root"), tree("w/_/2 w/_/0")
    for feature, label in (("Mood=Ind", "aux"), ("ExtPos=ADV", "dep")):
        opinion.completed = lambda tree, feature=feature: replace(tree, feats=[feature, "_"])
        found = made_valid(parsed, opinion, given)
        assert (found.feats[0], found.labels[0]) == (feature, label)


def test_a_real_parsers_trees_become_valid():
    from xparse import Parser

    parser = Parser.load(Path(__file__).parents[1] / "data/formats/export-v1")
    parsed = parser.parse(["El perro, que duerme, no come pan.", "¿Y tú, qué ves en la casa?"])
    assert any(syntax_errors(parsed))
    assert not any(syntax_errors(list(map(made_valid, parsed, parser.score(parsed)))))


def test_it_needs_no_torch():
    program = "import sys, xparse.check.valid, xparse.cli.check; sys.exit('torch' in sys.modules)"
    subprocess.run([sys.executable, "-c", program], check=True)
