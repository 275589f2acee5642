import math
import re
from dataclasses import replace
from pathlib import Path

import pytest

from xparse.report.contents import Basis, RunReport
from xparse.report.verdict import ADAPTED_LAS_RANGES, LAS_RANGES, verdict_of

PAGES = (Path(__file__).parents[2] / "docs" / "results").glob("*.md")
RESULTS = "".join(page.read_text(encoding="utf-8") for page in PAGES)
BASIS = Basis("both", encoder_is_good=False, has_own_text=True)
REPORT = RunReport("run", target_words=200_000, basis=BASIS)


def cells(marker, label):
    block = RESULTS.partition(f"<!-- {marker} -->")[2]
    return re.search(rf"^\| {re.escape(label)} \| (.*)", block, re.M)[1].split(" | ")[:8]


def rounded_outwards(values):
    scores = list(map(float, values))
    return 5 * math.floor(min(scores) / 5), 5 * math.ceil(max(scores) / 5)


@pytest.mark.parametrize(
    ("reads", "is_good", "label"),
    [
        (True, True, "`transformer`"),
        (False, True, "`chars`, with `align.encoder`"),
        (False, False, "`chars`, with `align.encoder`"),
    ],
)
def test_the_ranges_are_those_of_the_benchmark(reads, is_good, label):
    pairs = zip(
        cells("low-resource-dev", label), cells("low-resource-choice", "`auto` chose"), strict=True
    )
    scores = [score for score, kind in pairs if (kind == "transformer") == is_good]
    assert LAS_RANGES[reads, is_good] == rounded_outwards(scores)


@pytest.mark.parametrize("size", ADAPTED_LAS_RANGES)
def test_so_are_the_ranges_after_adapting(size):
    scores = cells("adapt-dev", f"{size} words: `xparse adapt`")
    assert ADAPTED_LAS_RANGES[size] == rounded_outwards(scores)


def test_the_expectation_follows_what_the_run_had():
    def expected(**changes):
        return verdict_of(replace(REPORT, basis=replace(BASIS, **changes))).expectation

    assert expected().startswith("Expect 40% to 60%") and "less" not in expected()
    assert "less, without an encoder or data.text" in expected(
        encoder_is_good=None, has_own_text=False
    )
    assert "%" not in expected(reads_encoder=True) + expected(is_from_base=True)
    assert "500 corrected words" in expected(corrected_words=900)
    assert "23%" in verdict_of(replace(REPORT, scores={"test": {"LAS": 23.4}})).expectation
