"""Any series of changes leaves a draft that decodes to a valid tree of the same text."""

import random
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from helpers.builders import tree
from helpers.serving import MODEL

from xparse import InputError, Parser
from xparse.corpus.formats.conll import parse_conll
from xparse.parsing.constraints import require_consistent
from xparse.server.correcting.drafts import fixing, regrouping, sentences
from xparse.server.correcting.drafts.actions import Action, applied
from xparse.server.correcting.views import Viewer

START = """# sent_id = 1
# text = alpha, du gamma-delta epsilon.
1	alpha	a	_	_	Case=Nom	_	_	0:root	Gloss=A|SpaceAfter=No
2	,	_	_	_	_	_	_	1:punct	_
3-4	du	_	_	_	_	_	_	_	_
3	de	_	_	_	Case=Acc	_	_	5:case	_
4	le	_	_	_	Case=Dat	_	_	5:det	Gloss=B
4.1	x	_	_	_	_	_	_	1:conj	_
5	gamma	_	_	_	_	_	_	4.1:obj	SpaceAfter=No
6	-	_	_	_	_	_	_	5:punct	SpaceAfter=No
7	delta	_	_	_	_	_	_	5:flat	_
7.1	y	_	_	_	_	_	_	4.1:conj	_
8	epsilon	_	_	_	_	_	_	7.1:obj	SpaceAfter=No
9	.	_	_	_	_	_	_	1:punct	_
"""


def read(text):
    return next(parse_conll(enumerate(text.split("\n"), 1), "draft"))


def random_change(draft, chance):
    word = chance.randrange(len(draft))
    form = draft.forms[word]
    cut = chance.randrange(len(form))
    asked = chance.choice(
        [
            *[{"action": "head", "head": chance.randint(0, len(draft))}] * 4,
            *[{"action": "label", "text": chance.choice(["obj", "det", "root"])}] * 3,
            {"action": chance.choice(["split", "multiword"]), "text": f"{form[:cut]} {form[cut:]}"},
            {"action": "split", "text": "p q r", "heir": cut},
            *({"action": name} for name in ("merge", "merge", "group", "ungroup", "confirm")),
        ]
    )
    return Action(word=word, **asked)


def test_random_changes_against_ud_s_validator(tmp_path):
    parser, chance, trees, viewer = Parser.load(MODEL), random.Random(1), [], Viewer()
    for number in range(30):
        view = viewer.view(parser, given := read(START.replace("= 1", f"= {number}")))
        if number % 2:  # with the text's own enhanced graph
            view = viewer.view(parser, given, view.tree)
        for _ in range(chance.randint(1, 16)):
            try:
                draft, before = applied(random_change(view.draft, chance), *view[:2], ())
            except InputError:
                continue
            assert require_consistent(read(draft.to_conllu())) == draft
            view = viewer.view(parser, draft, before)
            for column in ("heads", "labels"):
                pairs = zip(getattr(draft, column), getattr(view.tree, column), strict=True)
                assert all(fixed in (None, found) for fixed, found in pairs)
            assert view.tree.surface_text() == "alpha, du gamma-delta epsilon."
        trees.append(view.tree.to_conllu())
        with suppress(InputError):
            word = chance.randrange(len(view.tree))
            drafts, shown = (sentences.cut(each, word) for each in view[:2])
            parts = [viewer.view(parser, *pair) for pair in zip(drafts, shown, strict=True)]
            whole = viewer.view(parser, *map(sentences.joined, parts[0][:2], parts[1][:2])).tree
            assert whole.forms == view.tree.forms and whole.range_lines() == view.tree.range_lines()
            trees += [
                *(p.tree.to_conllu() for p in parts),
                whole.to_conllu().replace("a\n", "c\n", 1),
            ]
    assert len(trees) > 80
    (tmp_path / "trees.conllu").write_text("".join(trees))
    command = [Path(sys.executable).with_name("udvalidate"), "--lang", "ud", "--level", "2"]
    done = subprocess.run([*command, tmp_path / "trees.conllu"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[:2000]


def test_suggestions_obey_ud_s_rules_unless_told_otherwise():
    parser, chance = Parser.load(MODEL), random.Random(1)
    words = ["la", "de", ",", "niña", "y", "lee", "que", "no"]
    drafts = [tree(" ".join(chance.choices(words, k=8))) for _ in range(15)]
    faulty = [
        sum(bool(Viewer(valid).view(parser, draft).drawn["objections"]) for draft in drafts)
        for valid in (True, False)
    ]
    assert faulty[0] == 0 < faulty[1]


def test_a_split_at_a_morpheme_boundary_divides_the_glosses():
    draft = tree("nikaona/VERB/0/root")
    draft.misc = ["Gloss=see|MGloss=1SG=PST-see-IND|MSeg=ni=ka-ona-∅"]
    assert regrouping.split(draft, 0, "ni kaona", True).misc == [
        "MSeg=ni|MGloss=1SG",
        "Gloss=see|MGloss=PST-see-IND|MSeg=ka-ona-∅",
    ]
    assert regrouping.split(draft, 0, "nik aona", True).misc == ["_", *draft.misc]


def test_the_newest_change_wins():
    draft = tree("a/_/2/det b/_/3/nsubj c/_/0/root")
    assert fixing.with_head(draft, 0, 0).heads == [0, 3, None]
    turned = fixing.with_head(draft, 1, 1)
    assert (turned.heads, turned.labels) == ([None, 1, 0], [None, "nsubj", "root"])
    assert fixing.with_label(draft, 2, "obj").labels[2] == "obj"


@pytest.mark.parametrize(
    ("typed", "as_multiword", "tokens"),
    [("al pha", False, ["al", "pha"]), ("al pha", True, ["alpha"]), ("a la", False, ["alpha"])],
)
def test_splitting_and_merging_again(typed, as_multiword, tokens):
    split = regrouping.split(read(START), 0, typed, as_multiword)
    assert split.forms[:2] == typed.split()
    assert [form for form, _ in split.tokens()][: len(tokens)] == tokens
    assert regrouping.merged(split, 0) == read(START)
