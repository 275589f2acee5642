"""The text together with all that has been decided about it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from xparse.corpus.sentence import Sentence
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.server.correcting.corpus.outline import Outline, Row, outline_of, revised
from xparse.server.correcting.drafts.fixing import as_draft, as_written
from xparse.server.correcting.stored.store import Store
from xparse.server.correcting.stored.tree_file import Entry, fingerprint, read_tree
from xparse.server.correcting.text import Task, bare
from xparse.support.errors import InputError

State = Literal["new", "begun", "finished", "changed", "unreadable"]
read_draft = lru_cache(maxsize=1 << 14)(read_tree)  # nothing changes a sentence in place


@dataclass(frozen=True)
class Opened:
    key: str
    draft: Sentence
    version: str | None  # of the draft, and of the file's tree that it began from
    shown: Sentence | None = None  # the tree that the page last had for it
    suggested: str | None = None  # and the first


class Corpus:
    """The caller holds the store."""

    def __init__(self, text: Sequence[Task], store: Store) -> None:
        self.store, self._read = store, text
        self._revisions: list[str] | None = None
        self._text: Sequence[Task] = text
        self._entries: list[Entry] | None = None
        self._outline, self._strays = Outline([]), set[str]()
        # Each tag with the features that it has had, and the relations, to offer them again.
        self.features: dict[str | None, set[str]] = {}
        self.usage: set[tuple[str | None, str]] = set()
        self.labels: set[str] = set()
        self._counted: set[str] = set()
        for task in text:
            self._count(task.given or task.sentence)

    @property
    def has_text(self) -> bool:
        return bool(self._read)

    @property
    def outline(self) -> Outline:
        store, drafts = self.store, self.store["drafts"]
        if (revisions := [*store["revisions"]]) != self._revisions:
            self._text = revised(self._read, store["revisions"].values())
            self._revisions, self._entries = revisions, None
        is_whole = self._strays <= drafts.keys() <= self._outline.places.keys()
        if self._entries is not store.entries or not is_whole:
            self._outline = outline_of(self._text, store.entries, drafts)
            self._strays = {r.key for r in self._outline.rows if r.task and not r.is_in_text}
            self._entries = store.entries
            for entry in store.entries:
                if entry.tree and entry.version not in self._counted:
                    self._counted.add(entry.version)
                    self._count(entry.tree)
        return self._outline

    def _count(self, tree: Sentence) -> None:
        self.labels.update(filter(None, tree.labels))
        for tag, features in zip(tree.tags, tree.feats, strict=True):
            if features != "_" and features not in self.features.setdefault(tag, set()):
                self.features[tag].add(features)
                self.usage.update((tag, item.partition("=")[0]) for item in features.split("|"))

    def row(self, key: str) -> Row:
        outline = self.outline
        if key not in outline.places:
            raise InputError("no longer has this sentence", self.store.trees.path)
        return outline.rows[outline.places[key]]

    def place(self, key: str, likely: int | None) -> int:
        """Of a repeated sentence, the place that the page names, if it still stands there."""
        rows = self.outline.rows
        is_there = likely is not None and 0 <= likely < len(rows) and rows[likely].key == key
        return likely or 0 if is_there else self.outline.places[self.row(key).key]

    def state(self, row: Row) -> State:
        has_draft = row.key in self.store["drafts"]
        if row.entry is None:
            return "begun" if has_draft else "new"
        if row.entry.fault:
            return "unreadable"
        if row.entry.is_finished:
            return "changed" if has_draft else "finished"
        return "begun" if has_draft or row.entry.teaches else "new"

    def unfinished(self) -> list[Row]:
        """Of the text, or of the file if there is no text."""
        rows = (row for row in self.outline.first_rows if row.is_in_text or not self.has_text)
        return [row for row in rows if self.state(row) not in ("finished", "unreadable")]

    def note(self, row: Row) -> str:
        notes = self.store["notes"]
        return notes.get(row.key) or notes.get(row.task.key if row.task else "", "")

    def version(self, row: Row, of_file: bool = False) -> str | None:
        """With `of_file`, as it would be if the draft had begun from the file's present tree."""
        stored = row.entry.version if row.entry and row.entry.tree else None
        if (saved := self.store["drafts"].get(row.key)) is None:
            return stored
        return f"{stored if of_file else saved['base']}:{fingerprint(saved['draft'])}"

    def decided(self, row: Row) -> Sentence:
        """The draft, or else the file's tree, or else the text's words."""
        if saved := self.store["drafts"].get(row.key):
            return read_draft(saved["draft"])
        return row.tree or row.task.sentence  # type: ignore[union-attr]

    def task(self, row: Row) -> Task:
        return row.task or Task(bare(as_written(self.decided(row))))

    def open(self, key: str, tokenizer: Tokenizer) -> Opened:
        row = self.row(key)
        if saved := self.store["drafts"].get(key):
            shown = read_tree(saved["tree"]) if saved["tree"] else None
            return Opened(key, self.decided(row), self.version(row), shown, saved["suggested"])
        if row.tree or not row.task:
            tree = self.decided(row)
            return Opened(key, as_draft(tree), self.version(row), tree)
        return Opened(key, row.task.divided_by(tokenizer), None, row.task.given)
