"""The whole text behind the page: its order, revisions, searches and conventions."""

import random
import re

import pytest
from helpers.builders import tree
from helpers.serving import client_of, correcting, edit, finish, post, service_of

from xparse.adapt.data import AdaptationData
from xparse.corpus.igt.beside_text import glossed_examples
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.reader import read_sentences
from xparse.server.correcting.corpus.searching import Query, Search
from xparse.server.correcting.rounds import Adaptation

DOG = "el/DET/2/det perro/NOUN/3/nsubj duerme/VERB/0/root"
YES = "sí/INTJ/0/root"


def conllu(*texts):
    return "".join(tree(t).with_identity(f"s{n}").to_conllu() for n, t in enumerate(texts, 1))


@pytest.fixture
def files(tmp_path):
    def written(text, trees=None, name="text.conllu"):
        for file, content in ((name, text), ("trees.conllu", trees)):
            if content:
                (tmp_path / file).write_text(content, "utf-8")
        return text and tmp_path / name, tmp_path / "trees.conllu"

    return written


def listed(client):
    return [(text, state) for _, _, text, state, _ in client.get("/edit/text").json()]


def changed_everywhere(client, query, field, value):
    asked = {"query": query, "field": field, "value": value}
    return post(
        client, "convention", previewed=post(client, "convention", **asked)["mark"], **asked
    )


def test_breaks_outlast_a_restart_and_a_reordered_text(files):
    text, trees = files("Uno dos tres cuatro.\nCinco seis.\nSiete ocho.\n", name="text.txt")
    with correcting(text, trees) as client:
        finish(client, edit(client, post(client, "open", place=0), "cut", 2))
        edit(client, post(client, "open", place=2), "join")
    text.write_text("Nueve.\nCinco seis.\nSiete ocho.\nUno dos tres cuatro.\n")
    with correcting(text, trees) as client:
        assert listed(client) == [
            ("Nueve.", "new"),
            ("Cinco seis. Siete ocho.", "begun"),
            ("Uno dos", "finished"),
            ("tres cuatro.", "begun"),
        ]


def test_the_segmenter_learns_from_sentences_and_words_divided_on_the_page(files):
    names = ["Ana", "Eva", "Luz", "Sol", "Paz", "Mar", "Ida", "Noa"]
    text, trees = files("".join(f"{n} saledel mar; {n} lee.\n" for n in names), name="text.txt")
    service = service_of(text, trees)
    learner, client = service.session.learner, client_of(service)
    for place in range(0, 14, 2):
        opened = edit(client, post(client, "open", place=place), "cut", 4)
        finish(client, edit(client, opened, "split", 1, text="sale del"))
        finish(client, post(client, "open", place=place + 1))
    before = post(client, "open", place=14)
    data = AdaptationData.gather(service.first, [*read_sentences(trees)], (), None)
    learner.latest = Adaptation(data.start(service.first))
    after = post(client, "open", place=14)
    assert (len(before["view"]["words"]), before["breaks"]) == (7, [])
    assert (len(after["view"]["words"]), after["breaks"]) == (8, [5])


def test_glossed_and_plain_sentences_keep_their_order_and_all_their_analysis(files):
    rows = [
        ["ref 1", "tx hodi"],
        [
            "ref 2",
            "tx tekuna   mirilu",
            "mb teku -na mir   -i   =lu",
            "ge dog  -PL sleep -PST =too",
            "ps n    -sf v     -sf  =conj",
            "ft The dogs slept too.",
        ],
        ["ref 3", "tx karibu"],
    ]
    records = ("".join(f"\\{line}\n" for line in record) for record in rows)
    text, trees = files("\n".join(records), name="text.sfm")
    (example,) = glossed_examples(text, ReadOptions())
    with correcting(text, trees) as client:
        assert [row[0] for row in listed(client)] == ["hodi", "tekuna mirilu", "karibu"]
        finish(client, edit(client, post(client, "open", place=1), "tag", 1, text="VERB"))
    (stored,), given = read_sentences(trees), example.sentence
    assert given.range_lines() and "Tense=Past" in given.feats and "teku" in given.lemmas
    for column in ("forms", "lemmas", "xpos", "feats", "misc", "extra_lines"):
        assert getattr(stored, column) == getattr(given, column)
    assert set(given.comments) < set(stored.comments)


def test_joining_a_repeated_sentence_leaves_its_tree_to_the_other_place(files):
    with correcting(*files(conllu(YES, DOG, YES), conllu(YES, DOG))) as client:
        joined = edit(client, post(client, "open", place=1), "join")
        assert [word["fixed"]["head"] for word in joined["view"]["words"]] == [True] * 3 + [False]
        assert listed(client) == [("sí", "finished"), ("el perro duerme sí", "begun")]
        finish(client, joined)
        edit(client, post(client, "open", place=1), "cut", 3)
        assert listed(client) == [(t, "finished") for t in ("sí", "el perro duerme", "sí")]
        assert client.get("/edit/progress").json()["vanished"] == 0


def test_a_repetition_is_written_with_its_own_comments_and_glosses(files):
    first, second = (tree(YES).with_identity(name) for name in "ab")
    first.misc, second.misc = ["Gloss=yes"], ["Gloss=if"]
    second.comments.append("# speaker = Bo")
    with correcting(*files(first.to_conllu() + second.to_conllu()), keep=True) as client:
        finish(client, post(client, "next"))
        written = client.get("/edit/treebank").json()["conllu"]
    assert re.sub(r"sí\t\w+", "sí\t_", written) == first.to_conllu() + second.to_conllu()


def test_alone_a_treebank_keeps_the_place_of_a_withdrawn_tree(files):
    text, trees = files(None, first := conllu(YES, DOG, YES))
    with correcting(text, trees) as client:
        withdrawn = post(client, "withdraw", place=0)
        assert [each.has_tree for each in read_sentences(trees)] == [False, True, True]
        assert post(client, "next")["place"] == 0
        finish(client, withdrawn)
    assert trees.read_text("utf-8") == first


def test_a_draft_does_not_replace_an_editor_s_newer_tree_unasked(files):
    text, trees = files(None, conllu(DOG))
    with correcting(text, trees) as client:
        edit(client, post(client, "open", place=0), "tag", 1, text="PROPN")
        trees.write_text(edited := conllu(DOG.replace("nsubj", "obj")))
        opened = post(client, "open", place=0)
        sent = {"key": opened["key"], "version": opened["version"], "tree": opened["view"]["tree"]}
        refused = client.post("/edit/accept", json=sent)
        assert refused.status_code == 409 and trees.read_text() == edited
        assert [each["old"] for each in refused.json()["differences"]] == ["obj", "NOUN"]
        post(client, "accept", **sent | {"version": refused.json()["version"]})
        trees.write_text(edited := conllu(DOG.replace("nsubj", "iobj")))
        assert post(client, "step/undo")["left"] == 1 and trees.read_text() == edited


def test_an_older_copy_from_before_a_split_is_put_right(files):
    text, trees = files(None, older := conllu(f"{DOG} sí/INTJ/3/discourse"))
    with correcting(text, trees) as client:
        edit(client, post(client, "open", place=0), "cut", 3)
        newer = trees.read_text("utf-8")
        trees.write_text(older, "utf-8")
        assert [each["kind"] for each in client.get("/edit/vanished").json()] == [
            "returned",
            "lost",
            "lost",
        ]
        post(client, "vanished", restore=True)
        assert trees.read_text("utf-8") == newer
        trees.write_text(older, "utf-8")
        post(client, "vanished", restore=False)
    with correcting(text, trees) as client:
        assert client.get("/edit/progress").json()["vanished"] == 0


def test_a_finding_names_another_sentence_by_its_number_in_the_text(files):
    other = DOG.replace("nsubj", "obj")
    with correcting(*files(conllu(YES, DOG, YES, DOG), conllu(DOG, other))) as client:
        (line,) = [x for x in client.get("/edit/findings").json()["lines"] if "same" in x["rule"]]
        assert line["form"] == "perro" and "at sentence 2" in line["message"]
        assert post(client, "open", key=line["key"])["place"] == 3


def test_searches_against_a_plain_loop():
    chance = random.Random(1)
    for _ in range(200):
        forms, tags = chance.choices(["ab", "Ac", "b?", "[b"], k=5), chance.choices("NV", k=5)
        heads = [0, *(chance.randint(1, n) for n in range(1, 5))]
        sentence = tree(
            " ".join(f"{f}/{t}/{h}" for f, t, h in zip(forms, tags, heads, strict=True))
        )
        typed, wanted = chance.choice(
            [("a*", {"ab", "Ac"}), ("b? ac", {"b?", "Ac"}), ("not [b", {"ab", "Ac", "b?"})]
        )
        found = Search(Query(word={"form": typed}, head={"tag": "v"})).hits(sentence)
        assert found == [n for n in range(1, 5) if forms[n] in wanted and tags[heads[n] - 1] == "V"]


@pytest.mark.parametrize(
    ("query", "field", "value", "column", "wanted"),
    [
        ({"gloss": "pst"}, "gloss", "PFV", "misc", ["_", "Gloss=dog", "MGloss=sleep-3SG.PFV"]),
        ({"gloss": "3sg.pst"}, "gloss", "X", "misc", ["_", "Gloss=dog", "MGloss=sleep-X"]),
        ({"gloss": "PST"}, "features", "Tense=Past", "feats", ["_", "Case=Nom", "Tense=Past"]),
        ({"features": "nom"}, "features", "Case=", "feats", ["_"] * 3),
        ({"features": "Case"}, "tag", "VERB", "feats", ["_"] * 3),
        ({"lemma": "_", "tag": "VERB"}, "lemma", "dormir", "lemmas", ["_", "_", "dormir"]),
        ({"form": "*"}, "label", "dep", "labels", ["dep", "dep", "root"]),
        ({"label": "nsubj"}, "promote", "cop", "heads", [2, 0, 2]),
    ],
)
def test_conventions(files, query, field, value, column, wanted):
    given = tree(DOG).with_identity("1")
    given.misc[1:], given.feats[1] = ["Gloss=dog", "MGloss=sleep-3SG.PST"], "Case=Nom"
    text, trees = files(None, given.to_conllu())
    with correcting(text, trees) as client:
        changed_everywhere(client, {"word": query}, field, value)
    assert getattr(next(read_sentences(trees)), column) == wanted


def test_a_convention_reaches_trees_drafts_and_untouched_sentences_after_its_preview(files):
    texts = [DOG.replace("perro", noun) for noun in ("a", "b", "c")]
    text, trees = files(conllu(*texts), conllu(*texts[:2]))
    query = {"word": {"form": "el"}}
    with correcting(text, trees) as client:
        asked = {"query": query, "field": "tag", "value": "PRON"}
        mark = post(client, "convention", **asked)["mark"]
        edit(client, post(client, "open", place=1), "tag", 1, text="SYM")
        assert client.post("/edit/convention", json=asked | {"previewed": mark}).status_code == 400
        assert changed_everywhere(client, query, "tag", "PRON")["words"] == 3
        assert [each.tags[:2] for each in read_sentences(trees)] == [["PRON", "NOUN"]] * 2
        for place in (1, 2):
            finish(client, post(client, "open", place=place))
    assert [each.tags[0] for each in read_sentences(trees)] == ["PRON"] * 3
    assert list(read_sentences(trees))[1].tags[1] == "SYM"
