import random
from difflib import SequenceMatcher
from math import exp

import pytest
from scipy.optimize import brentq

from xparse.lemmas.edits import shared_stem
from xparse.lemmas.headwords import Headwords
from xparse.lemmas.loglinear import _PENALTY, Choice, fitted


def words(rng, count):
    return ["".join(rng.choices("abc", k=rng.randint(1, 6))) for _ in range(count)]


def test_the_shared_stem_is_the_longest():
    rng = random.Random(0)
    for form, lemma in zip(words(rng, 300), words(rng, 300), strict=True):
        here, there, size = shared_stem(form, lemma)
        assert size == SequenceMatcher(None, form, lemma).find_longest_match().size
        assert form[here : here + size] == lemma[there : there + size]


def test_headwords_are_found_as_in_a_plain_table():
    rng = random.Random(0)
    pairs = list(zip(words(rng, 200), rng.choices(words(rng, 30), k=200), strict=True))
    entries = [(form, headword, ("NOUN",)) for form, headword in pairs]
    headwords = Headwords().extended(entries[:100]).extended(entries[100:])
    for word in words(rng, 500):
        expected = {headword for form, headword in pairs if word in (form, headword)}
        assert {headword for headword, _ in headwords.of(word)} == expected


def test_the_fitted_weight_is_where_the_slope_is_zero():
    def choice(is_right, weight):
        return Choice([["a"], []], [[0], [1]], [is_right, not is_right], weight)

    weights = fitted([choice(True, 7), choice(False, 2)], {"a": -1, "unused": 3})
    best = brentq(lambda w: 9 / (1 + exp(-w)) - 7 + _PENALTY * (w + 1), -5, 5)
    assert weights == pytest.approx({"a": best, "unused": 3}, abs=0.01)
