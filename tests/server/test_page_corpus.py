"""In a browser: working through a whole text."""

from pathlib import Path
from xml.etree import ElementTree

from helpers.browsing import analysis, press, settled
from helpers.builders import tree
from playwright.sync_api import expect

from xparse.corpus.reader import read_sentences

DOG = "el/DET/2/det perro/NOUN/3/nsubj duerme/VERB/0/root"
CAT = "un/DET/2/det gato/NOUN/3/nsubj come/VERB/0/root"
YES = "sí/INTJ/0/root"


def conllu(*texts):
    return "".join(tree(t).with_identity(f"s{n}").to_conllu() for n, t in enumerate(texts, 1))


def downloaded(page, key):
    with page.expect_download() as download:
        press(page, key)
    return Path(download.value.path())


def test_the_text_in_order_with_notes_and_its_treebank(page, opened):
    opened(conllu(YES, DOG, YES, CAT), keep=True)
    press(page, "o", "f", ":2", "Enter")
    expect(page.locator("#neighbours button")).to_have_text(["[sí", "sí]"])
    press(page, "c", ":ask the speaker", "Enter", "Enter")
    expect(page.locator("#sentence-id")).to_contain_text("3 of 4")
    press(page, "Enter", "t", ":pron", "Enter", "f")
    expect(page.locator("#text-panel .state")).to_have_text([*["finished"] * 3, "begun"])
    page.get_by_label("Which sentences").select_option("note")
    expect(page.locator("#text-panel .item")).to_have_text(
        ["2s2finishedel perro duermeask the speaker"]
    )
    page.locator("#text-panel .item").click()
    expect(page.locator("#note")).to_have_text("ask the speaker")
    assert downloaded(page, "Shift+O").read_text("utf-8") == conllu(YES, DOG, YES)


def test_splitting_joining_and_respelling_in_a_treebank(page, opened):
    both = f"{DOG} un/DET/5/det gto/NOUN/6/nsubj come/VERB/3/parataxis"
    server = opened(trees=(first := conllu(both, YES)))
    press(page, "f", "Enter", *["ArrowRight"] * 3, "x", "]", "ArrowRight", "w", ":gato", "Enter")
    words = [[tuple(w.split("/")) for w in text.split()] for text in (DOG, CAT, YES)]
    assert [[(f, t, str(h), r) for f, t, h, r in s] for s in analysis(server.trees)] == words
    stored = list(read_sentences(server.trees))
    assert [(s.sent_id, s.metadata("text")) for s in stored[:2]] == [
        ("s1a", "el perro duerme"),
        ("s1b", "un gato come"),
    ]
    press(page, "j", "End", "3", "Enter", "r", ":discourse", "Enter", "Enter")
    assert analysis(server.trees)[1][2:] == [
        ("come", "VERB", 0, "root"),
        ("sí", "INTJ", 3, "discourse"),
    ]
    press(page, *"u" * 6)
    assert server.trees.read_text("utf-8") == first


def test_interlinear_rows_lemmas_and_features(page, opened):
    given = tree("nikaona/VERB/0/root mbwa/NOUN/1/obj").with_identity("1")
    given.misc = ["Gloss=see|MGloss=1SG-PST-see|MSeg=ni-ka-ona", "Gloss=dog"]
    given.comments += ["# speaker = Bo", "# start_ms = 65400", "# text_en = I saw a dog"]
    server = opened(given.to_conllu(), keep=True)
    expect(page.locator("#sentence-id")).to_contain_text("Bo · 1:05")
    expect(page.locator(".word").first).to_contain_text("ni-ka-ona1SG-PST-seesee")
    press(page, "l", ":ona", "Enter", "e", ":past", "Enter", "e", ":Person=1 Number=Sing", "Enter")
    press(page, "e", ":sing", "Enter")
    expect(page.locator(".word .features").first).to_have_text("1 Past")
    page.locator(".word .gloss").last.click()
    press(page, ":hound", "Enter", "Shift+T", ":I saw a hound", "Enter", "Enter")
    given.lemmas[0], given.feats[0], given.misc[1] = "ona", "Person=1|Tense=Past", "Gloss=hound"
    given.comments[-1] = "# text_en = I saw a hound"
    (stored,) = read_sentences(server.trees)
    stored.lemmas[1] = "_"  # which is the parser's to suggest
    assert stored == given


def test_a_convention_is_previewed_changed_and_undone_and_findings_open_their_word(page, opened):
    server = opened(trees=(first := conllu(DOG, CAT, YES, DOG.replace("perro", "león"))))
    press(page, "/")
    page.get_by_label("The word's relation").fill("det")
    page.get_by_label("The head's form").fill("not gato")
    expect(page.locator("#search-panel .summary")).to_contain_text("2 words in 2 sentences")
    press(page, "Shift+Enter", "Tab", ":aux", "Enter")
    expect(page.locator("#search-panel .change")).to_have_text(["det → aux"] * 2)
    assert server.trees.read_text("utf-8") == first
    page.get_by_label("Change this one").first.click()
    page.get_by_role("button", name="Change 1 word").click()
    settled(page)
    assert [words[0][3] for words in analysis(server.trees)] == ["det", "det", "root", "aux"]

    press(page, "v")
    page.locator("#check-panel .item").filter(has_text="aux needs the tag AUX").click()
    expect(page.locator("#text")).to_have_text("el león duerme")
    expect(page.locator(".word.chosen.faulty .form")).to_have_text("el")
    press(page, "u")
    assert server.trees.read_text("utf-8") == first


def test_a_long_sentence_shows_all_its_arcs_and_makes_figures(page, opened):
    clauses = (
        f"el/DET/{n + 2}/det perro/NOUN/{n + 3}/nsubj duerme/VERB/3/conj a&b_{{c/PRON/{n + 3}/obl"
        for n in range(0, 40, 4)
    )
    opened(trees=conllu(" ".join(clauses).replace("3/conj", "0/root", 1)))
    press(page, "f", "Enter", "End", "ArrowLeft")
    rows = page.locator("#diagram .row").count()
    assert rows > 1 and page.locator("#diagram .arc.chosen").count() == rows
    press(page, "z")
    parts = page.locator("#diagram :is(.form, .label)")
    boxes = parts.evaluate_all("all => all.map(part => part.getBoundingClientRect().toJSON())")
    assert len(boxes) == 80 and page.locator("#diagram .arc path").count() == 39
    assert all(
        b["left"] > 0 and b["right"] < 1024 and b["top"] > 0 and b["bottom"] < 570 for b in boxes
    )

    texts = [
        each.text for each in ElementTree.parse(downloaded(page, "Shift+S")).iterfind("{*}text")
    ]
    assert (texts.count("a&b_{c"), texts.count("conj"), len(texts)) == (10, 9, 120)
    latex = downloaded(page, "Shift+X").read_text()
    assert latex.count(r"\depedge") == 39 and "]{3}{39}{conj}" in latex and "]{3}{root}" in latex
    assert r"duerme \& a\char38{}b\_\{c \& el" in latex
