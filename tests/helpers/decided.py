"""A plain model of what a user has decided on the page, and the keys that decide it."""

from dataclasses import dataclass, field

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
