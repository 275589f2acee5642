import math
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from helpers.builders import tree

from xparse.corpus.aligned import AlignedSentence, AlignedSource
from xparse.corpus.supervision import Supervision
from xparse.report.checks import Level, run_checks
from xparse.report.contents import HELD_OUT, Basis, RunReport, Sample, SourceSummary
from xparse.report.page import write_report

SOURCE = SourceSummary("en", 2000, 0.8, agreement=0.8)
GOOD = RunReport(
    "run",
    sources=[SOURCE, replace(SOURCE, name="fr")],
    dropped={"few links": 10},
    kept_sentences=1990,
    attached=0.98,
    confidence=0.85,
    curves={"main": {"train_loss": [(1, 2.0), (2, 1.0)], "dev_LAS": [(1, 50), (2, 70)]}},
    scores={HELD_OUT: {"UAS": 85.0}},
)


@pytest.fixture
def page(tmp_path):
    def render(report):
        write_report(report, tmp_path / "report.html")
        text = (tmp_path / "report.html").read_text("utf-8")
        return ElementTree.fromstring(text[text.index("<body>") : text.index("</html>")])

    return render


def sample(first, second, name="en"):
    target = tree(f"{first}/NOUN/2/nsubj {second}/VERB/0/root ?")
    projected = Supervision.from_tree(target)
    projected.heads[0] = [0.3, 0, 0.4, 0.3]
    source = Supervision.from_tree(tree("it/PRON/2/nsubj rains/VERB/0/root"))
    return Sample(AlignedSentence(target, (AlignedSource(name, source, np.eye(2, 3)),)), projected)


def test_a_good_run_passes(page):
    assert {check.level for check in run_checks(GOOD)} == {Level.GOOD}
    body = page(GOOD)
    assert body.find(".//p[@class='verdict good']") is not None
    assert len(body.findall(".//polyline")) == 2


@pytest.mark.parametrize(
    ("change", "topic"),
    [
        ({"kept_sentences": 10}, "Amount of text"),
        ({"dropped": {"few links": 90_000}}, "Filters"),
        ({"sources": [replace(SOURCE, coverage=0.05)]}, "Word links"),
        ({"sources": [SOURCE, replace(SOURCE, name="fr", mismatched=1900)]}, "Sentence pairs"),
        ({"sources": [replace(SOURCE, agreement=0.05)] * 2}, "Agreement"),
        ({"attached": 0.1}, "Projected trees"),
        ({"confidence": math.nan}, "Certainty"),
        ({"scores": {HELD_OUT: {"UAS": 10.0}}}, "Consistency"),
        ({"curves": {"main": {"train_loss": [(1, 2.0), (2, math.inf)]}}}, "Training (main)"),
        ({"curves": {"main": {"train_loss": [(1, 2.0), (2, 2.0)]}}}, "Training (main)"),
    ],
)
def test_a_fault_opens_the_page_with_advice(page, change, topic):
    first = page(replace(GOOD, **change)).find(".//li")
    assert (first.get("class"), first.findtext("strong")) == ("problem", topic)
    assert first.findtext("div/p").startswith("What to do: ")


def test_unfinished_training_is_a_warning():
    (check,) = run_checks(RunReport("", curves={"a": {"dev_LAS": [(e, 5 * e) for e in range(8)]}}))
    assert check.level is Level.WARNING


def test_an_empty_report_claims_nothing(page):
    assert not page(RunReport("run", curves={"main": {}}, scores={"dev": {}})).findall("section")


def test_samples_show_links_and_mark_doubt(page):
    body = page(RunReport("run", samples=[sample("es", "regnet")]))
    assert [arc.findtext("text") for arc in body.findall(".//g[@class='arc uncertain']")] == [
        "nsubj 40%"
    ]
    assert len(body.findall(".//line[@class='link']")) == 2
    assert len(body.findall(".//text[@class='unattached']")) == 1


@pytest.mark.parametrize(
    ("words", "mirrored"), [(("es", "regnet"), False), (("גשם", "יורד"), True)]
)
def test_words_run_in_their_scripts_direction(page, words, mirrored):
    body = page(RunReport("run", samples=[sample(*words)]))
    places = [float(word.get("x")) for word in body.findall(".//text[@class='word']")]
    assert len(places) == 3 and places == sorted(places, reverse=mirrored)


def test_users_text_stays_text(page):
    text = '"><script>&amp;'
    report = RunReport(
        text,
        settings={text: text},
        sources=[replace(SOURCE, name=text)],
        dropped={text: 9},
        kept_sentences=1,
        curves={text: {"train_loss": [(1, 1.0)]}},
        scores={text: {text: 1.0}},
        samples=[sample(text, "a<b", text)],
    )
    body = page(report)
    assert body.find(".//script") is None
    assert [word.text for word in body.findall(".//text[@class='word']")] == [text, "a<b", "?"]


@pytest.mark.parametrize(("regime", "projects"), [("both", True), ("supervised", False)])
def test_a_low_held_out_score_is_blamed_on_projection_only_if_there_was_one(regime, projects):
    report = RunReport("run", scores={HELD_OUT: {"UAS": 10.0}}, basis=Basis(regime))
    (check,) = run_checks(report)
    assert ("projected" in check.finding + check.advice) == projects
