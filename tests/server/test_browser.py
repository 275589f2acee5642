"""The page in a real browser, against a real server on loopback."""

import pytest
from helpers.browsing import analysis, press, settled
from helpers.serving import MODEL, Server
from playwright.sync_api import expect

HOSTILE = "<img/src=x/onerror=window.ran=1>"


@pytest.fixture
def serve():
    servers = []

    def start(*arguments, **options):
        servers.append(Server(MODEL, *arguments, **options))
        return servers[-1]

    yield start
    for server in servers:
        if server.process.returncode is None:
            assert "Traceback" not in server.kill()


def conllu(forms, comments="", misc="_"):
    rows = (f"{n}\t{form}\tl{n}\t_\t_\t_\t_\t_\t_\t{misc}\n" for n, form in enumerate(forms, 1))
    return f"{comments}{''.join(rows)}\n"


def test_mouse_and_keyboard_across_a_kill(page, serve, tmp_path):
    text, trees = tmp_path / "text.conllu", tmp_path / "trees.conllu"
    text.write_text(conllu(["la", "niña", "lee"], "# sent_id = a\n# note = mine\n"), "utf-8")
    arguments = "--text", text, "--trees", trees, "--token", "secret"
    server = serve(*arguments)
    page.goto(server.url)
    word, label, tag = (page.locator(f"#diagram .{name}").nth for name in ("form", "label", "tag"))

    def pick(control, name):
        control.click()
        page.locator("#options b").get_by_text(name, exact=True).click()
        settled(page)

    word(2).click()
    page.get_by_role("button", name="Root 0").click()
    for dependent, head in ((0, 1), (1, 2)):
        settled(page)
        word(dependent).click()
        word(head).click()
    settled(page)
    for index, (name, relation) in enumerate([("DET", "det"), ("NOUN", "nsubj"), ("VERB", None)]):
        pick(tag(index), name)
        if relation:
            pick(page.locator("#diagram .label.chosen"), relation)
    expect(label(0)).to_contain_class("fixed")
    page.get_by_role("button", name="Accept Enter").click()
    expect(page.locator("#all-done")).to_be_visible()
    server.kill()
    by_mouse = [("la", "DET", 2, "det"), ("niña", "NOUN", 3, "nsubj"), ("lee", "VERB", 0, "root")]
    assert analysis(trees) == [by_mouse]
    assert "# note = mine\n" in trees.read_text("utf-8") and "\tl2\t" in trees.read_text("utf-8")

    with text.open("a") as stream:
        stream.write(conllu(["sale", "del", "ca", "sa"], "# sent_id = b\n"))
    server = serve(*arguments, port=server.port)
    page.reload()
    expect(page.locator("#text")).to_have_text("sale del ca sa")
    settled(page)
    press(page, "0", "t", ":verb", "Enter", "ArrowRight", "s", "Control+a", ":de el", "Enter")
    press(page, "End", "ArrowLeft", "m")
    expect(page.locator("#diagram .form")).to_have_text(["sale", "de", "el", "ca sa"])
    press(page, "u")
    expect(page.locator("#diagram .form")).to_have_count(5)
    press(
        page,
        "Shift+U",
        "End",
        "h",
        "Home",
        "Enter",
        "r",
        ":obl:arg",
        "Enter",
        "t",
        ":noun",
        "Enter",
    )
    press(page, "ArrowLeft", "4", "Enter", "r", ":det", "Enter", "t", ":det", "Enter")
    press(page, "ArrowLeft", "4", "Enter", "r", ":case", "Enter", "t", ":det", "Enter")
    page.keyboard.press("Enter")
    expect(page.locator("#question")).to_contain_text("case does not go with DET")
    press(page, "Enter")
    press(page, "t", ":adp", "Enter")

    # The work outlasts both the server and the page.
    server.kill()
    press(page, "Enter")
    expect(page.locator("#notices")).to_contain_text("does not answer")
    serve(*arguments, port=server.port)
    page.reload()
    settled(page)
    press(page, "Enter")
    by_keys = [
        ("sale", "VERB", 0, "root"),
        ("de", "ADP", 4, "case"),
        ("el", "DET", 4, "det"),
        ("ca sa", "NOUN", 1, "obl:arg"),
    ]
    assert analysis(trees) == [by_mouse, by_keys]
    assert "2-3\tdel\t" in trees.read_text("utf-8")
    expect(page.locator("#curve circle")).to_have_count(2)

    page.keyboard.press("f")
    press(page, ":nina", "Enter")
    press(page, "Home", "ArrowRight", "r", ":obj", "Enter", "Enter")
    assert analysis(trees) == [[by_mouse[0], ("niña", "NOUN", 3, "obj"), by_mouse[2]], by_keys]


def test_text_stays_text_and_long_or_arabic_sentences_fit(page, opened):
    spaced = "<img onerror=window.ran=1 src=x>"
    comments = f"# sent_id = {HOSTILE}\n# text_en = {spaced}\n"
    forms = [spaced, *["والكتابة"] * 79]
    opened(conllu(forms, comments, f"Gloss={HOSTILE[:12]}") + conllu([spaced, "b"]))
    if page.locator("#diagram .form").count() != 80:
        press(page, "n")
    words = page.locator("#diagram .form")
    expect(words.first).to_have_text(spaced)
    expect(page.locator("#translations")).to_have_text(spaced)
    expect(page.locator("#diagram .gloss").first).to_have_text(HOSTILE[:12])
    boxes = words.evaluate_all("all => all.map(word => word.getBoundingClientRect().toJSON())")
    assert boxes[0]["left"] > boxes[1]["left"]
    assert all(box["left"] >= 0 and box["right"] <= 1024 for box in boxes)
    press(page, "ArrowLeft")
    expect(page.locator(".word.chosen .number")).to_have_text("2")
    press(page, "Home", "r")
    expect(page.locator("#picker-title")).to_contain_text(spaced)
    press(page, "Escape", "n")
    expect(words).to_have_count(2)
    press(page, "b")
    expect(words).to_have_count(80)
    press(page, "c", f":{spaced}", "Enter", "f")
    expect(page.locator("#text-panel .note").first).to_have_text(spaced)
    press(page, "Escape", "Shift+F")
    expect(page.locator("#search-panel .context b")).to_have_text([spaced] * 2)
    assert page.locator("img").count() == 0 and page.evaluate("window.ran") is None


def test_without_a_text_it_draws_what_is_typed(page, serve):
    page.goto(serve().url)
    page.locator("#typed-text").fill(f"La niña lee. El perro duerme.\n{HOSTILE}")
    expect(page.locator("#drawings .diagram")).to_have_count(3)
    expect(page.locator("#drawings .diagram").first.locator(".arc")).to_have_count(4)
    expect(page.locator("#drawings pre").last).to_contain_text(HOSTILE)
    assert page.locator("img").count() == 0
