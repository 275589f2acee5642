"""In a browser: the ways in which a decision could be lost or changed unseen."""

from helpers.browsing import analysis, press, settled, visit
from helpers.builders import tree
from playwright.sync_api import expect

from xparse.corpus.reader import read_sentences

GIRL = "la/DET/2/det niña/NOUN/3/nsubj lee/VERB/0/root unlibro/NOUN/3/obj nuevo/ADJ/4/amod"
DOG = "el/DET/2/det perro/NOUN/3/nsubj duerme/VERB/0/root"
CAT = "un/DET/2/det gato/NOUN/3/nsubj come/VERB/0/root"


def conllu(*texts):
    return "".join(tree(t).with_identity(f"s{n}").to_conllu() for n, t in enumerate(texts, 1))


def go(page, number):
    press(page, "f", f":{number}", "Enter")


def fixed(page, part):
    return page.locator(f"#diagram .{part}.fixed")


def arcs(page):
    """Each word's form, tag, relation and head, as a screen reader is told them."""
    return page.locator("#diagram .form").evaluate_all("all => all.map(word => word.ariaLabel)")


def test_fixes_outlast_a_skip_the_tab_and_the_server(page, opened):
    server = opened(conllu(GIRL, DOG))
    go(page, 1)
    press(page, "t", ":sym", "Enter", "4", "Enter", "End", "0")
    decided = arcs(page)
    press(page, "n", "n")
    go(page, 1)
    assert arcs(page) == decided
    press(page, "n")
    server.restart()
    other = page.context.new_page()
    page.close()
    visit(other, server.url)
    assert arcs(other) == decided
    expect(fixed(other, "tag")).to_have_text(["SYM"])
    expect(fixed(other, "arc")).to_have_count(2)
    press(other, "u")
    expect(other.locator("#moved")).to_contain_text("Undone: the head of nuevo")
    expect(fixed(other, "arc")).to_have_count(1)


def test_one_part_of_a_split_or_merged_word_inherits_its_arcs(page, opened):
    opened(trees=conllu(GIRL))
    go(page, 1)
    press(page, "End", "ArrowLeft", "s", ":", "Control+a", ":un libro", "Enter")
    assert arcs(page)[4:] == ["5. libro, NOUN, obj, head 3", "6. nuevo, ADJ, amod, head 5"]
    expect(fixed(page, "arc")).to_have_count(5)
    press(page, "u", "s", "Control+a", ":un libro")
    page.get_by_label("Its arcs go to").select_option("un")
    page.get_by_role("button", name="Split", exact=True).click()
    settled(page)
    assert arcs(page)[3::2] == ["4. un, NOUN, obj, head 3", "6. nuevo, ADJ, amod, head 4"]
    press(page, "u", "Home", "m")
    assert arcs(page)[0] == "1. la niña, NOUN, nsubj, head 2"
    expect(fixed(page, "arc")).to_have_count(4)


def test_a_relation_fixes_its_head_and_what_moves_is_shown(page, opened):
    opened(conllu(GIRL))
    before = arcs(page)
    root, word = (
        next(n for n, a in enumerate(before) if a.endswith("head 0") == r) for r in (1, 0)
    )
    press(page, *["ArrowRight"] * word, "r", ":dislocated", "Enter")
    expect(fixed(page, "arc")).to_have_count(1)
    kept = arcs(page)[word].split(", ")[2:]
    assert kept == ["dislocated", before[word].split(", ")[3]]
    before = arcs(page)
    press(page, "Home", *["ArrowRight"] * (new_root := max({0, 1, 2, 3, 4} - {root, word})), "0")
    after = arcs(page)
    assert after[word].split(", ")[2:] == kept
    moved = [n for n in range(5) if before[n][-1] != after[n][-1] and n != new_root]
    assert root in moved
    expect(page.locator("#diagram .arc.moved")).to_have_count(len(moved))
    expect(page.locator("#moved")).to_contain_text(f"{tree(GIRL).forms[root]} head none →")


def test_a_head_out_of_range_accepts_nothing_and_accepting_can_be_taken_back(page, opened):
    server = opened(conllu(DOG, CAT), keep=True)
    go(page, 1)
    for digits in ("9", "37"):
        press(page, *digits, "Enter")
        expect(page.locator("#hint")).to_contain_text(f"There is no word {digits}")
        press(page, "Escape")
    assert not server.trees.exists() and arcs(page)[0].endswith("head 2")
    press(page, "Enter")
    accepted = server.trees.read_text()
    expect(page.locator("#text")).to_have_text("un gato come")
    press(page, "u")
    expect(page.locator("#text")).to_have_text("el perro duerme")
    assert server.trees.read_text() == ""
    press(page, "Shift+U")
    assert server.trees.read_text() == accepted == conllu(DOG)
    press(page, "Shift+W")
    assert server.trees.read_text() == ""
    expect(page.locator("#sentence-id")).to_contain_text("begun")
    expect(fixed(page, "arc")).to_have_count(3)


def test_an_older_version_from_an_editor_is_noticed_and_a_mended_typo_is_not(page, opened):
    server = opened(conllu(DOG, CAT), older := conllu(DOG))
    go(page, 1)
    press(page, "ArrowRight", "r", ":obj", "Enter", "Enter")
    server.kill()
    server.trees.write_text(older.replace("duerme\t_", "duerme\tdormir"))
    server.start()
    visit(page, server.url)
    page.get_by_role("button", name="Show what was lost").click()
    expect(page.locator("#question td")).to_have_text(
        ["perro\u200e (2)", "relation", "nsubj", "obj"]
    )
    press(page, "Enter")
    expect(page.locator("#notices")).to_be_empty()
    (back,) = read_sentences(server.trees)
    assert (back.labels[1], back.lemmas[2]) == ("obj", "dormir")

    server.trees.write_text(server.trees.read_text().replace("perro", "pero"))
    visit(page, server.url)
    press(page, "f")
    expect(page.locator("#text-panel .words-of")).to_have_text(["el pero duerme", "un gato come"])
    expect(page.locator("#counts")).to_have_text("1 tree, 1 to go")
    expect(page.locator("#notices")).to_be_empty()


def test_deps_and_features_follow_the_head_and_the_tag(page, opened):
    given = tree(GIRL).with_identity("s1")
    given.deps = ["2:det", "3:nsubj", "0:root", "3:obj", "4:amod|3:xcomp"]
    given.feats[4], given.deps[3] = "Degree=Pos|Number=Sing", "3:obj:x"
    server = opened(trees=given.to_conllu())
    go(page, 1)
    press(page, "End", "2", "Enter", "r", ":nmod", "Enter", "t", ":noun", "Enter")
    expect(page.locator("#moved")).to_contain_text("Degree=Pos → none")
    press(page, "Enter")
    (stored,) = read_sentences(server.trees)
    assert stored.deps == [*given.deps[:4], "2:nmod"]
    assert stored.feats == [*"____", "Number=Sing"]


def test_two_tabs_are_shown_how_they_differ(page, opened):
    server = opened(conllu(DOG), keep=True)
    visit(other := page.context.new_page(), server.url)
    press(other, "ArrowRight", "t", ":propn", "Enter")
    press(page, "Enter")
    expect(page.locator("#question-title")).to_contain_text("Another tab")
    expect(page.locator("#question td")).to_contain_text(["perro", "tag", "PROPN", "NOUN"])
    press(page, "Enter")
    expect(fixed(page, "tag")).to_have_text(["DET", "PROPN", "VERB"])
    press(page, "Enter")
    press(other, "t", ":pron", "Enter")
    expect(other.locator("#question-title")).to_contain_text("The file has another tree")
    other.get_by_role("button", name="Replace it with mine").click()
    settled(other)
    press(other, "Enter")
    assert [word[1] for word in analysis(server.trees)[0]] == ["DET", "PRON", "VERB"]


def test_a_half_typed_sentence_does_not_block_a_start(page, opened):
    half = conllu(DOG).replace("\tVERB\t_\t_\t0\troot\t_\t_", "\tVE")
    server = opened(conllu(DOG, CAT), half, keep=True)
    expect(page.locator("#notices")).to_contain_text("trees.conllu:5")
    expect(page.locator("#text")).to_have_text("un gato come")
    press(page, "Enter")
    expect(page.locator("#all-done")).to_be_visible()
    assert server.trees.read_text() == half + conllu(DOG, CAT).removeprefix(conllu(DOG))


def test_back_returns_the_way_that_one_came(page, opened):
    opened(conllu(DOG, CAT, GIRL), conllu(DOG))
    way = [page.locator("#text").inner_text()]
    press(page, "n")
    way.append(page.locator("#text").inner_text())
    go(page, 1)
    expect(page.locator("#sentence-id")).to_contain_text("finished")
    for text in reversed(way):
        press(page, "b")
        expect(page.locator("#text")).to_have_text(text)
    assert len(set(way)) == 2
    go(page, 1)
    press(page, "Enter")
    expect(page.locator("#text")).to_have_text(way[0])
