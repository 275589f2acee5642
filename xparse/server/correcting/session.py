"""One text, its trees and its parser: what is next, what the parser learns, and how it goes."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from xparse.model.export import require_replaceable, save_parser
from xparse.model.parser import Parser
from xparse.server.correcting.corpus.corpus import Corpus
from xparse.server.correcting.learner import Learner
from xparse.server.correcting.record import RECENT_WORDS, curve
from xparse.server.correcting.rounds import Adaptation
from xparse.server.correcting.shortlist import shortlist
from xparse.server.correcting.stored.tree_file import Entry, fingerprint
from xparse.support.errors import InputError

# Ranked at the start, and while the page waits because the learner's list is used up.
_WORDS_RANKED_AHEAD, _WORDS_RANKED_AT_ONCE = 1_500, 100
_MOST_POINTS = 400


class AnnotationSession:
    def __init__(self, learner: Learner, corpus: Corpus, export: Path) -> None:
        self.learner, self.corpus, self.store, self.export = learner, corpus, corpus.store, export
        self._offered: set[str] = set()
        self._shortlist: Sequence[str] = ()
        self._submitted: list[Entry] | None = None
        self._summary: tuple[object, object, dict[str, Any]] = None, None, {}

    @property
    def parser(self) -> Parser:
        return self.learner.latest.parser

    def start_learning(self) -> None:
        """Submit the file's trees in the text's order, which shows where its sentences end."""
        with self.store.held():
            if self._submitted is not self.store.entries:
                self._submitted, rows = self.store.entries, self.corpus.outline.first_rows
                self.learner.submit([r.entry for r in rows if r.entry and r.entry.teaches])

    def next(self, most_words: int = _WORDS_RANKED_AT_ONCE) -> str | None:
        """One offered before, and so skipped or open in another tab, comes after the rest."""
        if not (unfinished := {row.key: row for row in self.corpus.unfinished()}):
            return None
        if self._offered.issuperset(unfinished):
            self._offered.clear()
        keys = dict.fromkeys(key for key in unfinished if key not in self._offered)
        ranked = [key for key in (*self.learner.latest.shortlist, *self._shortlist) if key in keys]
        if not ranked:
            trees = [entry.tree for entry in self.store.entries if entry.tree and entry.teaches]
            tasks = {key: self.corpus.task(unfinished[key]) for key in keys}
            ranked = self._shortlist = shortlist(self.parser, tasks, keys, trees, most_words)
        self._offered.add(ranked[0])
        return ranked[0]

    def following(self, place: int) -> int | None:
        """The next unfinished sentence in the text's order, from its start again if need be."""
        keys, rows = {row.key for row in self.corpus.unfinished()}, self.corpus.outline.rows
        places = (n % len(rows) for n in range(place + 1, place + 1 + len(rows)))
        return next((n for n in places if rows[n].key in keys), None)

    def last_worked_on(self) -> str | None:
        done = self.store.journal.done
        return done[-1].after_key if done and done[-1].after_key in self.store["drafts"] else None

    def prepare(self) -> None:
        """Start on the file's trees, and rank the first sentences before anyone waits for them."""
        self.start_learning()
        with self.store.held():
            self.next(_WORDS_RANKED_AHEAD)
        self._offered.clear()
        self.progress()

    def save(self) -> Adaptation:
        with self.store.held():
            if not any(entry.teaches for entry in self.store.entries):
                raise InputError("the parser has nothing to learn from yet; accept a tree first")
        require_replaceable(self.export)
        self.start_learning()
        if (adaptation := self.learner.caught_up()) is None:
            raise InputError(f"the parser could not be adapted: {self.learner.failure}")
        save_parser(adaptation.parser, self.export)
        return adaptation

    def _counts(self) -> dict[str, Any]:
        """The page asks often, so they are worked out only when a draft or a tree comes or goes."""
        entries, rest = self.store.entries, ([*self.store["drafts"]], len(self.store["written"]))
        if self._summary[0] is not entries or self._summary[1] != rest:
            counts = [entry.count for entry in entries if entry.teaches]
            points, states = (
                curve(counts),
                Counter(map(self.corpus.state, self.corpus.unfinished())),
            )
            losses = self.store.losses()
            self._summary = entries, rest, {
                "sentences": len(counts),
                "words": sum(words for words, _ in counts),
                "left": states.total(),
                "begun": states["begun"] + states["changed"],
                "curve": [p._asdict() for p in points[:: -1 - len(points) // _MOST_POINTS][::-1]],
                "vanished": len(losses),
                "faults": [str(entry.fault) for entry in entries if entry.fault],
            }  # fmt: skip
        return self._summary[2]

    def progress(self) -> dict[str, Any]:
        try:
            with self.store.held():
                counts = self._counts()
        except InputError as fault:
            counts = {"sentences": 0, "words": 0, "left": 0, "begun": 0, "vanished": 0, "curve": []}
            counts |= self._summary[2] | {"faults": [str(fault)]}
        failure = (
            self.learner.failure and f"The parser could not be adapted: {self.learner.failure}"
        )
        return counts | {
            "identity": fingerprint(ascii(self.store.trees.path.resolve())),
            "file": self.store.trees.path.name,
            "learnedWords": self.learner.latest.words,
            "isLearning": self.learner.is_busy,
            "recentWords": RECENT_WORDS,
            "faults": [*counts["faults"][:3], *filter(None, [failure])],
        }
