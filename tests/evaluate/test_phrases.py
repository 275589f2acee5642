from itertools import product

import pytest

from xparse.bilingual.brackets.penn import parse_penn
from xparse.evaluate.phrases import compare_phrases, score_phrases


def trees(*texts):
    """With `(w w)` written `w`."""
    return list(parse_penn(enumerate(t.replace("w", "(w w)") for t in texts), ""))


def test_the_outermost_bracket_and_unary_nodes_do_not_count():
    gold = trees("(ROOT (S (X (NP-SBJ w w)) (VP (V w) (PP w w))))")
    system = trees("(Y (NP w w) (Z w (Q (R w) w)))", "(Y (Z w w w) (PP w w))", "(Y w (Z w w) w w)")
    rows = [score_phrases(gold, [each]) for each in system]
    assert [(row["gold"], row["system"]) for row in rows] == [(3, 3), (3, 2), (3, 1)]
    assert [row["precision"] for row in rows] == [100, 50, 0]
    assert [row["labelled_recall"] for row in rows] == pytest.approx([100 / 3, 100 / 3, 0])
    assert [row["crossing"] for row in rows] == [0, 1, 1]
    assert score_phrases(gold, trees("(S w w w w w)"))["precision"] is None


def test_the_p_value_is_that_of_all_swaps():
    right, half, wrong = trees("(S (A w w) (B w w))", "(S (A w w) w w)", "(S w (A w (A w w)))")
    gold, system, other = [right] * 6, [right, half] * 3, [wrong] * 4 + [half, right]

    def lead(swaps):
        rows = (
            row[::step] for row, step in zip(zip(system, other, strict=True), swaps, strict=True)
        )
        first, second = (score_phrases(gold, side)["precision"] for side in zip(*rows, strict=True))
        return abs(first - second)

    leads = list(map(lead, product((1, -1), repeat=6)))
    found = compare_phrases(gold, system, other)["comparison"]["precision"]
    assert found["difference"] == pytest.approx(leads[0])
    assert found["p"] == pytest.approx(sum(x >= leads[0] - 1e-9 for x in leads) / 64, abs=0.015)
