"""Putting new sentences in the place of old ones: after a split, a join or a respelling."""

import uuid
from collections import Counter
from collections.abc import Sequence

from xparse.corpus.sentence import Sentence
from xparse.server.correcting.corpus.corpus import Corpus
from xparse.server.correcting.corpus.decisions import base_of, draft_record, is_only_copy, replaced
from xparse.server.correcting.corpus.outline import Row, revised, revision
from xparse.server.correcting.drafts import fixing
from xparse.server.correcting.drafts.enhanced import in_step
from xparse.server.correcting.stored.journal import TREES, Change
from xparse.server.correcting.stored.tree_file import fingerprint, read_tree, text_key, with_own_id
from xparse.server.correcting.text import bare
from xparse.support.errors import InputError


def revise(
    corpus: Corpus,
    name: str,
    old: Sequence[Row],
    new: Sequence[Sentence],
    shown: Sequence[Sentence],
) -> str:
    """The old rows are neighbours. It returns the key of the first new sentence."""
    store, changes = corpus.store, []
    tasks = [row.task for row in old if row.task and row.is_in_text]
    if 0 < len(tasks) < len(old):
        raise InputError("only one of these sentences is in the text")
    staying: set[str] = set()
    if tasks:
        changes += store.change("revisions", uuid.uuid4().hex[:12], rule := revision(tasks, new))
        text = [row.task for row in corpus.outline.rows if row.task and row.is_in_text]
        staying = {task.key for task in revised(text, [rule])}
    # A sentence that the text repeats elsewhere keeps its tree.
    leaving = {row.key: row for row in old if row.key not in staying or is_only_copy(corpus, row)}
    parts = _Parts(corpus, leaving, is_in_text=bool(tasks))
    key, *_ = (parts.add(draft, tree) for draft, tree in zip(new, shown, strict=True))
    notes = filter(None, [store["notes"].get(key), *map(corpus.note, leaving.values())])
    noted = dict.fromkeys(leaving) | {key: " ".join(dict.fromkeys(notes)) or None}
    for kind, values in (("drafts", parts.drafts), ("notes", noted)):
        changes += [c for each, value in values.items() for c in store.change(kind, each, value)]
    store.do(name, old[0].key, parts.filed + changes, key)
    return key


class _Parts:
    """A whole tree that comes of a finished one goes to the file. The others become drafts.

    Where the file is the only text, it has to hold those as well.
    """

    def __init__(self, corpus: Corpus, leaving: dict[str, Row], is_in_text: bool) -> None:
        self.corpus, self.leaving, entries = corpus, leaving, corpus.store.entries
        stored = [row for row in leaving.values() if row.tree]
        if any(corpus.version(row) != corpus.version(row, of_file=True) for row in stored):
            raise InputError("the file's tree is newer than your draft; accept or discard it first")
        self.drafts: dict[str, dict[str, str | None] | None] = dict.fromkeys(leaving)
        self.filed = sorted((replaced(corpus, row, None) for row in stored), key=lambda c: -c.key)
        gone = {change.key for change in self.filed}
        self.was_finished = any(entries[place].is_finished for place in gone)
        self.had_trees = any(entries[place].teaches for place in gone)
        self.must_file = bool(gone) and not is_in_text
        self.place = min(gone, default=0)
        self.ids = {entry.sent_id for place, entry in enumerate(entries) if place not in gone}
        self.earlier = Counter(entry.text_key for entry in entries[: self.place] if entry.tree)

    def add(self, draft: Sentence, shown: Sentence) -> str:
        corpus, key = self.corpus, text_key(draft)
        is_repeated = key in corpus.outline.places and key not in self.leaving
        twin = corpus.row(key) if is_repeated else None
        is_whole = self.had_trees and fixing.is_complete(draft)
        if self.must_file or (is_whole and self.was_finished and not (twin and twin.tree)):
            draft = with_own_id(draft, self.ids)
            key, text = self._file(draft)
            if not is_whole:
                self.drafts[key] = draft_record(draft, shown, None, fingerprint(text))
        elif saved := self.drafts.get(key) or (twin and corpus.store["drafts"].get(key)):
            self._overlay(key, read_tree(saved["draft"] or ""), draft, saved["base"])
        elif twin and twin.tree:
            self._overlay(key, fixing.as_draft(twin.tree), draft, base_of(corpus, twin))
        else:
            self.drafts[key] = draft_record(draft, shown, None, None)
        return key

    def _file(self, draft: Sentence) -> tuple[str, str]:
        """Its key in the file, and its text."""
        tree, key = in_step(fixing.as_written(draft), draft), text_key(draft)
        text = (tree if self.had_trees else bare(tree.unannotated())).to_conllu()
        self.filed.append(Change(TREES, self.place, None, text))
        self.ids.add(tree.sent_id)
        self.earlier[key] += 1
        self.place += 1
        return f"{key}-{self.earlier[key]}" if self.earlier[key] > 1 else key, text

    def _overlay(self, key: str, own: Sentence, newer: Sentence, base: str | None) -> None:
        """The same text stands elsewhere too, and something is decided about it there."""
        if (draft := fixing.overlaid(own, newer)) != own:
            self.drafts[key] = draft_record(draft, None, None, base)
