"""One text, its file of trees and its parser: what is next, what is accepted, and how it goes."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from xparse.corpus.sentence import Sentence
from xparse.model.constraints import require_consistent
from xparse.model.export import require_replaceable, save_parser
from xparse.model.parser import Parser
from xparse.server.correcting.learner import Learner
from xparse.server.correcting.record import RECENT_WORDS, curve, with_record
from xparse.server.correcting.rounds import Adaptation
from xparse.server.correcting.shortlist import shortlist
from xparse.server.correcting.tree_file import Entry, TreeFile, text_key
from xparse.support.cache import digest
from xparse.support.errors import InputError

_WORDS_RANKED_AT_ONCE = 1_500  # the page waits for these, when the learner's list is used up
_MOST_POINTS = 400


@dataclass(frozen=True)
class Opened:
    key: str
    draft: Sentence
    version: str | None  # of its tree in the file


class AnnotationSession:
    def __init__(self, learner: Learner, trees: TreeFile, export: Path) -> None:
        self.learner, self.trees, self.export = learner, trees, export
        self.tasks = learner.setup.tasks
        self._offered: set[str] = set()
        self._shortlist: Sequence[str] = ()

    @property
    def parser(self) -> Parser:
        return self.learner.latest.parser

    def entries(self) -> list[Entry]:
        """The file's sentences as they are now."""
        return [entry for entry in self.trees.entries() if entry.tree]

    def start_learning(self) -> None:
        """Submit the file's trees to the learner, which trains if they have changed."""
        entries = self.entries()
        self.learner.submit(
            [e for e in entries if e.tree and (e.tree.has_tree or any(e.tree.tags))]
        )

    def next(self) -> Opened | None:
        """One offered before, and so skipped or open in another tab, comes after the rest."""
        entries = self.entries()
        finished = {entry.key for entry in entries if entry.is_finished}
        if not (unfinished := [key for key in self.tasks if key not in finished]):
            return None
        if self._offered.issuperset(unfinished):
            self._offered.clear()
        keys = dict.fromkeys(key for key in unfinished if key not in self._offered)
        ranked = [key for key in (*self.learner.latest.shortlist, *self._shortlist) if key in keys]
        if not ranked:
            trees = [entry.tree for entry in entries if entry.tree]
            ranked = shortlist(self.parser, self.tasks, keys, trees, _WORDS_RANKED_AT_ONCE)
            self._shortlist = ranked
        self._offered.add(ranked[0])
        return self.open(ranked[0])

    def prepare(self) -> None:
        """Start on the file's trees, and rank the first sentences before anyone waits for them."""
        self.start_learning()
        self.next()
        self._offered.clear()

    def open(self, key: str) -> Opened:
        if (entry := self.trees.find(key)) and entry.tree:
            return Opened(key, entry.tree, entry.version)
        if key not in self.tasks:
            raise InputError("no longer has this sentence", self.trees.path)
        return Opened(key, self.tasks[key].divided_by(self.parser.tokenizer), None)

    def accept(self, opened: Opened, suggested: Sentence | None) -> None:
        """Only a sentence that the parser had no tree for counts towards the curve."""
        tree = require_consistent(opened.draft)
        if any(None in column for column in (tree.tags, tree.heads, tree.labels)):
            raise InputError("every word needs a tag, a head and a relation")
        if text_key(tree) != opened.key.partition("-")[0]:
            raise InputError("the tree is not that of this sentence; reload the page")
        tree = with_record(tree, suggested) if suggested else tree
        self.trees.store(opened.key, tree, opened.version)
        self.start_learning()

    def save(self) -> Adaptation:
        if not self.entries():
            raise InputError("the parser has nothing to learn from yet; accept a tree first")
        require_replaceable(self.export)
        self.start_learning()
        if (adaptation := self.learner.caught_up()) is None:
            raise InputError(f"the parser could not be adapted: {self.learner.failure}")
        save_parser(adaptation.parser, self.export)
        return adaptation

    def progress(self) -> dict[str, Any]:
        try:
            entries, vanished = self.entries(), len(self.trees.vanished())
            faults = [str(entry.fault) for entry in self.trees.entries() if entry.fault]
        except InputError as fault:
            entries, vanished, faults = [], 0, [str(fault)]
        if self.learner.failure:
            faults.append(f"The parser could not be adapted: {self.learner.failure}")
        trees = [entry.tree for entry in entries if entry.tree]
        points = curve(trees)
        return {
            "identity": digest([self.trees.path.resolve()]),
            "file": self.trees.path.name,
            "sentences": len(trees),
            "words": sum(map(len, trees)),
            "left": len(self.tasks.keys() - {e.key for e in entries if e.is_finished}),
            "learnedWords": self.learner.latest.words,
            "isLearning": self.learner.is_busy,
            "curve": [p._asdict() for p in points[:: -1 - len(points) // _MOST_POINTS][::-1]],
            "recentWords": RECENT_WORDS,
            "vanished": vanished,
            "faults": faults[:3],
        }
