"""Random work on the page, with reloads and kills, against a plain model of what was decided.

`XPARSE_RANDOM_WORK="10 300"` runs ten seeds of 300 steps.
"""

import os
import random
from collections import Counter
from copy import deepcopy
from dataclasses import dataclass, field
from itertools import count

import pytest
from helpers.browsing import analysis, press, settled, visit
from helpers.builders import tree
from helpers.serving import post

SEEDS, STEPS = map(int, os.environ.get("XPARSE_RANDOM_WORK", "1 70").split())
ROOT = "the root"


@dataclass(eq=False)
class Word:
    form: str
    tag: str | None = None
    head: object = None  # a word, ROOT, or None while it is the parser's to choose
    label: str | None = None
    lemma: str | None = None


@dataclass
class Line:
    words: list
    note: str = ""
    accepted: list | None = None

    def decided(self):
        number = {None: None, ROOT: 0} | {word: n for n, word in enumerate(self.words, 1)}
        return [(w.form, w.tag, number[w.head], w.label) for w in self.words]

    def is_whole(self):
        return all(None not in word for word in self.decided())


@dataclass
class Model:
    lines: list
    done: list = field(default_factory=list)
    undone: list = field(default_factory=list)

    def summary(self):
        lines = [(x.decided(), [w.lemma for w in x.words], x.note) for x in self.lines]
        return lines, sorted(line.accepted for line in self.lines if line.accepted)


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


class Edits:
    """Each changes the model and returns the keys that do the same, or None if it cannot."""

    def __init__(self, lines, place, shown, chance, fresh):
        self.lines, self.place, self.shown = lines, place, shown
        self.chance, self.fresh = chance, fresh
        self.line, self.words = lines[place], lines[place].words
        self.index = chance.randrange(len(self.words))
        self.word = self.words[self.index]

    def tag(self):
        self.word.tag = self.chance.choice(["NOUN", "VERB", "ADJ", "PRON"])
        return "t", f":{self.word.tag}", "Enter"

    def lemma(self):
        self.word.lemma = self.fresh
        return "l", f":{self.fresh}", "Enter"

    def root(self):
        for other in self.words:
            other.head, other.label = (
                (None, None) if other.head is ROOT else (other.head, other.label)
            )
        self.word.head, self.word.label = ROOT, "root"
        return ("0",)

    def head(self):
        above = head = self.chance.choice(self.words)
        while above not in (None, ROOT, self.word):
            above = above.head
        if above is self.word or self.word.head is ROOT:
            return None
        self.word.head = head
        return *str(self.words.index(head) + 1), "Enter"

    def label(self):
        if not (head := self.shown[self.index]["head"]):
            return None
        self.word.head, self.word.label = self.words[head - 1], self.chance.choice(["obj", "amod"])
        return "r", f":{self.word.label}", "Enter"

    def free(self):
        self.word.tag = self.word.head = self.word.label = None
        return ("Delete",)

    def split(self):
        if len(form := self.word.form) < 6 or " " in self.shown[self.index]["form"]:
            return None
        self.words.insert(self.index, Word(form[:2]))
        self.word.form = form[2:]
        return "s", "Control+a", f":{form[:2]} {form[2:]}", "Enter"

    def merge(self):
        pair = self.words[self.index : self.index + 2]
        if len(pair) < 2 or not (pair[0].head is pair[1] or pair[1].head is pair[0]):
            return None
        lower, higher = pair if pair[0].head is pair[1] else pair[::-1]
        higher.form = pair[0].form + pair[1].form
        higher.tag, higher.lemma = higher.tag or lower.tag, higher.lemma or lower.lemma
        self.words.remove(lower)
        for other in self.words:
            other.head = higher if other.head is lower else other.head
        return ("m",)

    def _revised(self, old, new):
        was_accepted = any(line.accepted for line in old)
        new[0].note = " ".join(line.note for line in old if line.note)
        for line in new:
            line.accepted = line.decided() if was_accepted and line.is_whole() else None
        self.lines[self.place : self.place + len(old)] = new

    def respell(self):
        self.word.form = self.fresh
        self._revised([self.line], [Line(self.words)])
        return "w", f":{self.fresh}", "Enter"

    def cut(self):
        parts = self.words[: self.index], self.words[self.index :]
        if min(map(len, parts)) < 2:
            return None
        for part in parts:
            loose = [word for word in part if word.head not in (None, ROOT, *part)]
            is_forced = len(loose) == 1 and all(word.head not in (None, ROOT) for word in part)
            for word in loose:
                word.head, word.label = (ROOT, "root") if is_forced else (None, None)
        self._revised([self.line], [*map(Line, parts)])
        return ("x",)

    def join(self):
        if len(pair := self.lines[self.place : self.place + 2]) < 2 or len(self.words) > 6:
            return None
        words = pair[0].words + pair[1].words
        for word in [word for word in words if word.head is ROOT][1:]:
            word.head = word.label = None
        self._revised(pair, [Line(words)])
        return ("j",)

    def note(self):
        self.line.note = self.fresh
        return "c", f":{self.fresh}", "Enter"

    def accept(self):
        for word, shown in zip(self.words, self.shown, strict=True):
            word.head = self.words[shown["head"] - 1] if shown["head"] else ROOT
            word.tag, word.label, word.lemma = shown["tag"], shown["label"], shown["lemma"] or "_"
        self.line.accepted = self.line.decided()
        return ("Enter",)

    def withdraw(self):
        was_accepted, self.line.accepted = self.line.accepted, None
        return ("Shift+W",) if was_accepted else None

    def convention(self):
        for line in self.lines:
            for word in line.words:
                word.tag = "X" if word.tag == "NOUN" else word.tag
            if line.accepted:
                line.accepted = [
                    (f, "X" if t == "NOUN" else t, *arc) for f, t, *arc in line.accepted
                ]
        return ()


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
