"""The text in order, as the user has split and joined it, with each sentence's tree."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from xparse.corpus.sentence import Sentence
from xparse.server.correcting.drafts import sentences
from xparse.server.correcting.drafts.fixing import as_written
from xparse.server.correcting.stored.losses import id_stem, is_respelled
from xparse.server.correcting.stored.tree_file import Entry, read_tree
from xparse.server.correcting.text import Task, bare


class Row(NamedTuple):
    key: str
    task: Task | None  # None for a sentence that only the file of trees has
    entry: Entry | None = None
    is_in_text: bool = True

    @property
    def shown(self) -> Entry | Task:
        """What has the row's text: its tree, if there is one."""
        return self.entry if self.entry and self.entry.tree else self.task  # type: ignore[return-value]

    @property
    def sent_id(self) -> str | None:
        return (self.task or self.shown).sent_id

    @property
    def tree(self) -> Sentence | None:
        return self.entry.tree if self.entry else None


@dataclass(frozen=True)
class Outline:
    rows: Sequence[Row]

    @cached_property
    def places(self) -> dict[str, int]:
        """Where each key first stands."""
        return {self.rows[n].key: n for n in reversed(range(len(self.rows)))}

    @cached_property
    def first_rows(self) -> list[Row]:
        return [row for n, row in enumerate(self.rows) if self.places[row.key] == n]


def revision(old: Iterable[Task], new: Iterable[Sentence]) -> dict[str, list[str]]:
    """As the journal has it: wherever the old sentences follow each other, the new ones stand."""
    return {
        "old": [task.key for task in old],
        "new": [bare(as_written(s)).to_conllu() for s in new],
    }


@lru_cache(maxsize=1 << 14)
def _task_of(conllu: str) -> Task:
    return Task(bare(as_written(read_tree(conllu))))


def revised(text: Sequence[Task], revisions: Iterable[Mapping[str, Any]]) -> list[Task]:
    tasks, keys = list(text), [task.key for task in text]
    for each in revisions:
        old, place, is_first = each["old"], 0, True
        while (place := _index(keys, old[0], place)) >= 0:
            span = slice(place, place + len(old))
            if keys[span] != old:
                place += 1
                continue
            new = [*map(_task_of, each["new"])]
            if not is_first:
                new = [_repeated(task, n, len(new), tasks[span]) for n, task in enumerate(new)]
            tasks[span], keys[span] = new, [task.key for task in new]
            place, is_first = place + len(new), False
    return tasks


def _index(keys: list[str], key: str, start: int) -> int:
    try:
        return keys.index(key, start)
    except ValueError:
        return -1


def _repeated(task: Task, part: int, parts: int, old: Sequence[Task]) -> Task:
    """With the id, the speaker and the times of this place in the text."""
    comments = old[0].sentence.comments
    if parts > 1:
        comments = sentences.part_comments(old[0].sentence, part)
    elif len(old) > 1:
        comments = sentences.joined_comments(old[0].sentence, old[1].sentence)
    return Task(sentences.with_own_text(replace(task.sentence, comments=comments)))


def outline_of(
    text: Sequence[Task], entries: Sequence[Entry], drafts: Mapping[str, Any]
) -> Outline:
    """Trees and drafts that the text lacks come after it."""
    found = {e.key: e for e in entries if e.fault} | {e.key: e for e in entries if e.tree}
    seen: Counter[str] = Counter()
    rows = []
    for task in text:
        seen[key := task.key] += 1
        if seen[key] > 1 and f"{key}-{seen[key]}" in found:
            key = f"{key}-{seen[key]}"
        rows.append(Row(key, task, found.get(key)))
    used = {row.key for row in rows}
    others = [entry for entry in entries if entry.tree and entry.key not in used]
    if rows and others and (mended := _respelled(rows, others)):
        rows = [
            row._replace(key=e.key, entry=e) if (e := mended.get(row.key)) else row for row in rows
        ]
        used = {row.key for row in rows}
    rows += [Row(entry.key, None, entry, False) for entry in others if entry.key not in used]
    for key in sorted(drafts.keys() - used - {entry.key for entry in others}):
        rows.append(Row(key, _task_of(drafts[key]["draft"]), found.get(key), False))
    return Outline(rows)


def _respelled(rows: Sequence[Row], others: Sequence[Entry]) -> dict[str, Entry]:
    """A typo that was mended in only one of the two files leaves the id and most of the letters."""
    waiting = {id_stem(row.sent_id): row for row in rows if row.entry is None}
    pairs = ((waiting.get(id_stem(e.sent_id)), e) for e in others if e.sent_id)
    return {row.key: e for row, e in pairs if row and is_respelled(row.shown.surface, e.surface)}
