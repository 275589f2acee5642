"""The manual against the code."""

import re
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from xparse import Sentence, stages
from xparse.cli.main import COMMANDS
from xparse.corpus.supervision import Distribution, Supervision
from xparse.model.parser import SentenceScores
from xparse.pipeline.run_folder import flattened
from xparse.transfer.fusion import fuse_corpus
from xparse.transfer.word_order import _REMOTENESS

ROOT = Path(__file__).parents[1]
PAGES = {
    path: path.read_text(encoding="utf-8")
    for path in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]
}


def test_the_public_names_are_the_documented_ones():
    page = PAGES[ROOT / "docs" / "api.md"]
    assert [name for name in stages.__all__ if f"`{name}" not in page] == []


def test_every_command_and_setting_is_documented():
    text = "".join(PAGES.values())
    assert [name for name in COMMANDS if f"xparse {name}" not in text] == []
    keys = [key for key in flattened(asdict(stages.RunSettings())) if ".filters." not in key]
    assert [
        key for key in keys if f"`{key}" not in text and f"`.{key.split('.')[-1]}" not in text
    ] == []


def test_links_lead_somewhere():
    for path, text in PAGES.items():
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
            target = (path.parent / file).resolve() if file else path
            assert target.exists(), (path.name, file)
            if anchor:
                headings = re.findall(r"^#+ (.*)", PAGES[target], re.M)
                slugs = [
                    re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in headings
                ]
                assert anchor in slugs, (path.name, file, anchor)


def test_the_worked_sentence_is_what_fusion_gives():
    page = PAGES[ROOT / "docs" / "fusion.md"]
    rows = re.findall(r"^\| (\w+) \| (\w+) \| ([\d. |]+) \|$", page, re.M)
    words = list(dict.fromkeys(word for word, _, _ in rows))
    columns = np.zeros((4, len(words), 1 + len(words)))
    for word, head, figures in rows:
        columns[:, words.index(word), ["root", *words].index(head)] = figures.split("|")
    parser, votes, product, over_trees = columns
    projected = replace(Supervision.from_tree(Sentence.from_words(words)), heads=votes)
    names = Distribution.from_values(["dep"] * len(words))
    opinion = SentenceScores(np.log(parser + 1e-9), names, lambda _: names)
    exponent = stages.RunSettings().transfer.votes
    for projective, shown in ((False, product), (True, over_trees)):
        (fused,) = fuse_corpus([projected], lambda: [opinion], None, exponent, None, projective)
        np.testing.assert_allclose(fused.heads, shown, atol=0.0051)
        assert fused.sentence.heads == [4, 3, 4, 0]


def test_the_remoteness_table_is_the_codes():
    rows = re.findall(r"^\| (\d+) \| (.*)", PAGES[ROOT / "docs" / "languages.md"], re.M)
    shown = {name: int(rank) for rank, cell in rows for name in re.findall(r"`(\w+)`", cell)}
    assert shown == _REMOTENESS


def test_the_readme_repeats_rows_of_the_results():
    results = "".join(text for path, text in PAGES.items() if path.parent.name == "results")
    rows = re.findall(r"(?:\| \d+\.\d ){3,}", PAGES[ROOT / "README.md"])
    assert rows and [row for row in rows if row not in results] == []
