"""The file of drafts, notes and undo steps beside the trees."""

import shutil
from pathlib import Path

import pytest
from helpers.serving import correcting, post

from xparse import InputError
from xparse.server.correcting.stored import journal
from xparse.server.correcting.stored.store import Store

FIRST_FORMAT = Path(__file__).parents[1] / "data" / "formats" / "page-v1"


@pytest.fixture
def folder(tmp_path):
    return Path(shutil.copytree(FIRST_FORMAT, tmp_path / "work"))


@pytest.mark.parametrize(
    "saved",
    [
        lambda data: data,
        lambda data: b"\xef\xbb\xbf" + data.replace(b"\n", b"\r\n"),
        lambda data: data.rstrip(),
        lambda data: data + b'{"move": "do", "step": ["the no',
    ],
)
def test_format_1_opens_whole_and_can_be_undone(folder, saved):
    work, trees = folder / "trees.conllu.work", folder / "trees.conllu"
    work.write_bytes(saved(work.read_bytes()))
    with correcting(folder / "text.txt", trees) as client:
        assert [row[2:] for row in client.get("/edit/text").json()] == [
            ["La niña lee.", "finished", ""],
            ["El perro duerme", "begun", "ask the speaker"],
            ["un gato come.", "begun", ""],
        ]
        word = post(client, "open", place=1)["view"]["words"][1]
        assert (word["tag"], word["lemma"], word["fixed"]["tag"]) == ("PROPN", "can", True)
        assert client.get("/edit/progress").json()["vanished"] == 0
        assert post(client, "step/redo")["name"] == "the head of El"
    with correcting(folder / "text.txt", trees) as client:
        names = [post(client, "step/undo")["name"] for _ in range(6)]
        assert names[-2:] == ["splitting the sentence", "accepting the tree"]
        assert [row[3] for row in client.get("/edit/text").json()] == ["new", "new"]
    assert trees.read_text() == ""


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"xparse_work": 1', '"xparse_work": 2', "upgrade xparse"),
        ('"move"', "move", r"work:2: is dam"),
    ],
)
def test_a_newer_or_damaged_journal_is_refused_and_left_alone(folder, old, new, cause):
    work = folder / "trees.conllu.work"
    work.write_text(content := work.read_text("utf-8").replace(old, new, 1), "utf-8")
    with pytest.raises(InputError, match=cause):
        Store(folder / "trees.conllu")
    assert work.read_text("utf-8") == content


def test_shortening_it_loses_nothing_for_this_server_or_another(tmp_path, monkeypatch):
    monkeypatch.setattr(journal, "_SLACK_BYTES", 0)
    stores = [Store(tmp_path / "t.conllu") for _ in range(2)]
    for number in range(40):
        with (store := stores[number % 3 % 2]).held():
            store.do("a note", "", store.change("notes", str(number % 7), str(number)))
    assert len(store.journal.path.read_text().splitlines()) < 30
    for number in reversed(range(40)):
        with (store := stores[number % 2]).held():
            assert store["notes"][str(number % 7)] == str(number)
            store.undo("undo")
    assert store["notes"] == {}
