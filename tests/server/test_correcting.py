"""Accepting trees: the file, the order of sentences, and learning."""

import os
from concurrent.futures import ThreadPoolExecutor

import pytest
from helpers.builders import tree
from helpers.serving import MODEL, correcting, eventually, finish, post

from xparse import Parser
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.reader import read_sentences
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.server.correcting.record import count_of, curve, with_record
from xparse.server.correcting.text import read_tasks
from xparse.server.drawing import translations

LINES = ["La niña lee.", "El perro duerme.", "Un gato come."]
OTHER = tree("otra/DET/2/det cosa/NOUN/0/root", "1")


@pytest.fixture
def text(tmp_path):
    (tmp_path / "text.txt").write_text("\n".join([*LINES, LINES[0]]), "utf-8")
    return tmp_path / "text.txt"


@pytest.fixture
def trees(tmp_path):
    return tmp_path / "trees.conllu"


def accept(client, opened, view=None, **more):
    sent = {"key": opened["key"], "version": opened["version"], "anyway": True}
    sent |= {"tree": (view or opened["view"])["tree"], "suggested": opened["view"]["tree"]}
    return client.post("/edit/accept", json=sent | more)


def changed(client, view, **change):
    return post(client, "change", draft=view["draft"], tree=view["tree"], **change)


def test_each_text_is_offered_once_and_a_skipped_one_last(text, trees):
    with correcting(text, trees) as client:
        skipped, seen = post(client, "next"), []
        while opened := post(client, "next"):
            seen.append(opened["view"]["text"])
            assert accept(client, opened).status_code == 200
    assert sorted(seen) == sorted(LINES) and seen[-1] == skipped["view"]["text"]
    with correcting(text, trees) as client:
        assert post(client, "next") is None
        assert len(client.get("/edit/progress").json()["curve"]) == 3


def test_choices_are_ranked_and_complete(text, trees):
    with correcting(text, trees) as client:
        word = post(client, "next")["view"]["words"][0]
    names, chances = zip(*word["choices"]["tag"], strict=True)
    assert names[0] == word["tag"] and len(names) >= 17 and sorted(chances)[::-1] == list(chances)
    assert "vocative" in dict(word["choices"]["label"])


def test_a_second_tab_overwrites_nothing_unasked(text, trees):
    with correcting(text, trees) as client:
        opened = post(client, "next")
        first, second = (
            changed(client, opened["view"], action="tag", word=0, text=t) for t in "XY"
        )
        assert accept(client, opened, first).status_code == 200
        assert accept(client, opened, first).status_code == 200
        refused = accept(client, opened, second)
        assert refused.status_code == 409 and [t.tags[0] for t in read_sentences(trees)] == ["X"]
        assert accept(client, opened, second, **refused.json()).status_code == 200
    assert [each.tags[0] for each in read_sentences(trees)] == ["Y"]
    history = read_sentences(trees.with_name("trees.conllu.history"), ReadOptions("conllu"))
    assert {each.tags[0] for each in history} == {"X", "Y"}


def test_edits_from_outside_are_kept_even_if_faulty(text, trees):
    with correcting(text, trees) as client:
        opened = post(client, "next")
        foreign = f"{OTHER.to_conllu()}1\thalf typed\n\n# a last remark"
        trees.write_bytes(b"\xef\xbb\xbf" + foreign.replace("\n", "\r\n").encode())
        trees.chmod(0o600)
        assert accept(client, opened).status_code == 200
        assert "trees.conllu:5" in client.get("/edit/progress").json()["faults"][0]
    written = trees.read_text("utf-8")
    assert written.startswith(foreign) and opened["view"]["text"] in written
    assert trees.stat().st_mode & 0o777 == 0o600
    with correcting(text, trees) as client:
        assert ":5: expected 10" in client.get("/edit/progress").json()["faults"][0]


def test_trees_that_an_editor_saved_over_can_be_put_back(text, trees):
    with correcting(text, trees) as client:
        accept(client, post(client, "next"))
        trees.write_text(OTHER.to_conllu())
        assert client.get("/edit/progress").json()["vanished"] == 1
        post(client, "vanished", restore=True)
        assert client.get("/edit/progress").json()["vanished"] == 0
    assert len({each.sent_id for each in read_sentences(trees)}) == 2


def test_many_servers_on_one_file_lose_nothing(tmp_path, trees):
    def write(writer):
        text = tmp_path / f"{writer}.conllu"
        text.write_text("".join(tree(f"{writer * 9}{n}", "same").to_conllu() for n in range(5)))
        with correcting(text, trees) as client:
            while opened := post(client, "next"):
                post(client, "note", key=opened["key"], text=writer)
                assert accept(client, opened).status_code == 200

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(write, "abc"))
    assert len({each.sent_id for each in read_sentences(trees)}) == 15
    with correcting(None, trees) as client:
        assert sorted(row[4] for row in client.get("/edit/text").json()) == sorted("abc" * 5)


def test_a_failed_write_leaves_the_file_and_keeps_the_draft(text, trees, monkeypatch):
    trees.write_text(OTHER.to_conllu())
    with correcting(text, trees) as client:
        opened = post(client, "next")
        opened = changed(client, opened["view"], key=opened["key"], action="tag", word=0, text="X")
        with monkeypatch.context() as patch:
            patch.setattr(os, "replace", lambda *_: (_ for _ in ()).throw(OSError("full")))
            assert "full" in accept(client, opened).text
        assert trees.read_text() == OTHER.to_conllu()
        again = post(client, "open", key=opened["key"])
        assert (again["state"], again["view"]["draft"]) == ("begun", opened["view"]["draft"])
        assert client.get("/edit/progress").json()["vanished"] == 0
    assert opened["view"]["text"] in trees.with_name("trees.conllu.history").read_text("utf-8")


@pytest.mark.parametrize(
    "rewrite",
    [
        lambda t: t.replace("\troot\t", "\t_\t"),
        lambda t: t.replace("\t0\t", "\t9\t"),
        lambda t: t + t,
        lambda t: OTHER.to_conllu(),
        lambda t: f"# a\rb\n{t}",
    ],
)
def test_what_is_not_this_sentence_s_tree_is_refused(text, trees, rewrite):
    with correcting(text, trees) as client:
        opened = post(client, "next")
        assert accept(client, opened, tree=rewrite(opened["view"]["tree"])).status_code == 400
    assert not trees.exists()


def test_a_tree_against_the_guidelines_needs_a_second_word(text, trees):
    with correcting(text, trees) as client:
        opened = post(client, "next")
        view = changed(client, opened["view"], action="label", word=0, text="aux")
        view = changed(client, view, action="tag", word=0, text="NOUN")
        refused = accept(client, opened, view, anyway=False)
    assert refused.status_code == 422 and "needs the tag AUX" in refused.text
    assert not trees.exists()


def test_the_enhanced_graph_of_the_same_arcs_and_other_columns_stay(tmp_path, trees):
    rows = [
        "# sent_id = e",
        "# text = a b",
        "1\ta\tA\tX\tx1\tF=G\t0\troot\t0:root\tGloss=one",
        "1.1\tc\t_\t_\t_\t_\t_\t_\t1:conj\t_",
        "2\tb\tB\tX\tx2\t_\t1\tdep\t1.1:obj\tMine=2",
    ]
    (tmp_path / "t.conllu").write_text("\n".join(rows))
    with correcting(tmp_path / "t.conllu", trees) as client:
        fixed = [word["fixed"] for word in post(client, "next")["view"]["words"]]
        assert not any(each[field] for each in fixed for field in ("tag", "head", "label"))
    with correcting(tmp_path / "t.conllu", trees, keep=True) as client:
        finish(client, post(client, "next"))
    assert trees.read_text().split("\n") == [*rows, "", ""]


def test_it_learns_in_the_background_and_saves_the_parser(text, trees):
    model = MODEL.with_name("export-v1-transformer")
    before = (model / "model.safetensors").read_bytes()
    with correcting(text, trees, model, learns=True) as client:
        opened = post(client, "next")
        view = opened["view"]
        for word in range(3):
            view = changed(client, view, action="tag", word=word, text="SYM")
        accept(client, opened, view)
        assert client.get("/edit/progress").json()["isLearning"]
        eventually(lambda: client.get("/edit/progress").json()["learnedWords"] == 4)
        assert post(client, "save")["words"] == 4
        served = client.post("/process?tokenizer&tagger&parser", data={"data": view["text"]}).json()
        assert post(client, "next")["view"]["words"]
    adapted = Parser.load(trees.with_name("adapted"))
    assert "SYM" in adapted.vocabulary.tags and "SYM" not in Parser.load(model).vocabulary.tags
    tags = [line.split("\t")[3] for line in served["result"].split("\n") if "\t" in line]
    assert tags == adapted.parse(view["text"])[0].tags
    assert adapted.card["adapted to"][-1]["words of plain text"] == 8
    assert (model / "model.safetensors").read_bytes() == before


def test_the_curve_counts_heads_and_relations_across_a_split():
    suggested = tree("a/X/3/nsubj bc/X/3/obj d/X/0/root e/X/3/obl f/X/3/punct")
    final = tree("a/Y/4/nsubj:pass b/X/3/det c/X/4/obj d/X/0/root e/X/4/obj f/X/4/punct")
    recorded = with_record(final, suggested)
    assert recorded.metadata("suggested_right") == "3/6"
    assert curve(map(count_of, [OTHER, recorded, with_record(OTHER, OTHER)])) == [
        (8, 50, 50),
        (10, 100, 62.5),
    ]


@pytest.mark.parametrize(
    ("name", "content", "side", "glosses"),
    [
        ("a.txt", "ni-ka-ona mbwa\n1SG-PST-see dog\n'I saw a dog'\n", None, ["1SG-PST-see", "dog"]),
        ("a.sfm", "\\tx nikaona mbwa\n\\ge I.saw dog\n\\ft I saw a dog\n", None, ["I.saw", "dog"]),
        ("a.csv", "swahili,french,english\nnikaona mbwa,Un chien,I saw a dog\n", "swahili", None),
    ],
)
def test_glosses_and_translations_are_shown(tmp_path, name, content, side, glosses):
    (tmp_path / name).write_text(content)
    (task,) = read_tasks(str(tmp_path / name), ReadOptions(side=side), Tokenizer()).values()
    assert task.sentence.forms == ["nikaona", "mbwa"]
    assert translations(task.sentence) == ["I saw a dog"]
    assert [task.sentence.misc_value(word, "Gloss") for word in (0, 1)] == (glosses or [None] * 2)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--text", "text.txt"], "go together"),
        (["--trees", "t.conllu"], "does not exist"),
        (["--text", "text.txt", "--trees", "text.txt"], "would destroy it"),
        (["--text", "text.txt", "--trees", "notes.txt"], "notes.txt:1: expected 10"),
        (["--text", "text.txt", "--trees", "t.conllu", "-o", MODEL], "would destroy it"),
        (["--text", "text.txt", "--trees", "new/t.conllu", "-o", "new"], "would be lost"),
        (["--text", "text.txt", "--trees", MODEL / "t.conllu"], "would destroy it"),
    ],
)
def test_the_command_refuses_to_endanger_a_file(cli, text, monkeypatch, arguments, cause):
    monkeypatch.chdir(text.parent)
    text.with_name("notes.txt").write_text("my notes")
    outcome = cli("serve", MODEL, *arguments)
    assert outcome.status == 2 and cause in outcome.err
