"""Random work on the page, with reloads and kills, against a plain model of what was decided.

`XPARSE_RANDOM_WORK="10 300"` runs ten seeds of 300 steps.
"""

import os
import random
from collections import Counter
from copy import deepcopy
from itertools import count

import pytest
from helpers.browsing import analysis, press, settled, visit
from helpers.builders import tree
from helpers.decided import Edits, Line, Model, Word
from helpers.serving import post

SEEDS, STEPS = map(int, os.environ.get("XPARSE_RANDOM_WORK", "1 30").split())


def observed(server):
    lines = []
    for place in range(len(server.client.get("/edit/text").json())):
        opened = post(server.client, "open", place=place)
        words = [
            {name: word[name] for name, is_fixed in word["fixed"].items() if is_fixed}
            | {"form": word["form"].replace(" ", "")}
            for word in opened["view"]["words"]
        ]
        decided = [tuple(map(word.get, ("form", "tag", "head", "label"))) for word in words]
        lines.append(
            (
                decided,
                [word.get("lemma") or ("_" if "lemma" in word else None) for word in words],
                opened["note"],
            )
        )
    stored = analysis(server.trees) if server.trees.exists() and server.trees.stat().st_size else []
    return lines, sorted([(w[0].replace(" ", ""), *w[1:]) for w in each] for each in stored)


EDITS = [
    *["tag", "head", "label", "accept"] * 3,
    *["lemma", "root", "free", "split", "merge", "merge", "respell", "cut", "cut", "join"],
    *["note", "withdraw", "withdraw", "convention"],
]
OTHERS = [*["u"] * 5, *["Shift+U"] * 3, "n", "n", "b", "[", "]", "reload", "new tab", "kill"]


def retag(page):
    press(page, "/")
    page.get_by_label("The word's tag").fill("NOUN")
    page.locator("#convention-field").select_option("tag")
    page.get_by_label("The new value").fill("X")
    press(page, "Enter", "Enter", "Escape")


def step(page, server, model, chance, fresh):
    """The name of what was done, and the model if it takes effect."""
    after, name = deepcopy(model), chance.choice(EDITS + OTHERS)
    if not page.locator("#sentence").is_visible():
        press(page, "f", "Enter")
    place = int(page.locator("#sentence-id").inner_text().split()[0]) - 1
    keys = [name]
    if name in EDITS:
        shown = post(server.client, "open", place=place)["view"]["words"]
        edits = Edits(after.lines, place, shown, chance, fresh)
        if (keys := getattr(edits, name)()) is None or after.summary() == model.summary():
            return None, model
        after.done, after.undone = [*model.done, model.lines], []
        page.locator("#diagram .form").nth(edits.index).click()
        press(page, "Escape")
    elif name in ("u", "Shift+U"):
        source, target = (after.done, after.undone)[:: 1 if name == "u" else -1]
        if not source:
            return None, model
        target.append(after.lines)
        after.lines = source.pop()
    elif name in ("reload", "new tab", "kill"):
        server.restart() if name == "kill" else None
        page.evaluate("sessionStorage.clear()") if name == "new tab" else None
        visit(page, server.url)
        return name, model
    server.fuse.value = chance.choice([1, 1, 2, 3, 4, 5]) if chance.random() < 0.25 else -1
    retag(page) if name == "convention" else press(page, *keys)
    if page.locator("#question").is_visible():
        page.get_by_role("button", name="Accept it anyway").click()
        settled(page)
    return name, after


@pytest.mark.parametrize("seed", range(SEEDS))
def test_no_decision_is_lost_or_changed(page, opened, seed):
    chance, tally = random.Random(seed), Counter()
    names = (f"{''.join(chance.choices('abdeilmnosu', k=4))}{n:02}" for n in count())
    texts = [[next(names) for _ in range(chance.randint(3, 6))] for _ in range(4)]
    model = Model([Line([*map(Word, forms)]) for forms in texts])
    server = opened("".join(tree(" ".join(t), str(n)).to_conllu() for n, t in enumerate(texts, 1)))
    while tally["steps"] < STEPS:
        name, after = step(page, server, model, chance, next(names))
        if name is None:
            continue
        tally.update(["steps", name])
        is_killed, server.fuse.value = server.fuse.value == 0, -1
        if is_killed:
            # Killed in mid-write and with no answer: the step was made whole, or not at all.
            server.restart()
            visit(page, server.url)
            after = model if observed(server) == model.summary() else after
            tally[f"killed in a write, {'not ' * (after is model)}made"] += 1
        model = after
        assert observed(server) == model.summary(), f"step {tally['steps']}: {name}"
        if page.locator("#sentence").is_visible():
            line = model.lines[int(page.locator("#sentence-id").inner_text().split()[0]) - 1]
            tags = page.locator("#diagram .tag.fixed").all_inner_texts()
            assert tags == [word.tag for word in line.words if word.tag]
            assert page.locator("#diagram .label.fixed").count() == sum(
                bool(w.label) for w in line.words
            )
    assert server.client.get("/edit/progress").json()["vanished"] == 0
    assert tally["accept"] and tally["u"] and any(name.startswith("killed") for name in tally)
    print(dict(tally))
