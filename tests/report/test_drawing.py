import random

import pytest
from helpers.builders import tree

from xparse.report.drawing import draw_tree


def test_crossing_arcs_unattached_words_and_control_characters():
    assert draw_tree(tree("a/X/3/x b/X/4/y c/X/0/root d/X/3/z \x1b")).splitlines() == [
        "  ┌──── x     X  a",
        "  │ ┌── y     X  b",
        "──┼─│── root  X  c",
        "  └─┴── z     X  d",
        "?────── _     _  \ufffd",
    ]


def follow_line(rows, row):
    """The head that a reader finds by tracing the word's line."""
    column = next(c for c, mark in enumerate(rows[row]) if mark in "┌├└─")
    if column == 0:
        return 0
    top = next(r for r in range(row, -1, -1) if rows[r][column] in "┌┬")
    return 1 + next(r for r in range(top, len(rows)) if rows[r][column] in "┬┼┴")


@pytest.mark.parametrize("seed", range(20))
def test_the_heads_can_be_read_back(seed):
    generator = random.Random(seed)
    order = generator.sample(range(1, 13), 12)
    head_of = {word: generator.choice(order[:n] or [0]) for n, word in enumerate(order)}
    heads = [head_of[word] for word in range(1, 13)]
    rows = draw_tree(tree(" ".join(f"w/X/{head}/dep" for head in heads))).splitlines()
    assert [follow_line(rows, row) for row in range(12)] == heads
