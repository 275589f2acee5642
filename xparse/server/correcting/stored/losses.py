"""Noticing that an editor has saved an older copy over what was decided on the page.

For each tree that the page wrote, the journal has its text and the cells that it superseded.
A tree that has such a cell again was reverted. Any other difference is an edit, and is left alone.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from typing import Any, NamedTuple

from xparse.server.correcting.stored.journal import TREES, Change
from xparse.server.correcting.stored.tree_file import Entry

_LEAST_LIKENESS = 0.6


class Loss(NamedTuple):
    name: str  # in the journal
    found: Entry | None
    wanted: Entry | None
    change: Change  # that puts it back


def name_of(entry: Entry) -> str:
    return f"{entry.text_key} {entry.sent_id}"


def _row_cells(line: str) -> list[str]:
    number, form, *values = line.split("\t")
    return [f"{number} {form} {column} {value}" for column, value in enumerate(values, 3)]


def _cells(lines: Iterable[str]) -> set[str]:
    return {cell for line in lines if "\t" in line and line[0] != "#" for cell in _row_cells(line)}


def written_by(
    pairs: Iterable[tuple[Entry | None, Entry | None]], written: Mapping[str, Any]
) -> dict[str, Any]:
    """What to add to `written` when the first of each pair is replaced by the second."""
    news: dict[str, Any] = {}
    for old, new in pairs:
        if old and old.tree and not (new and name_of(new) == name_of(old)):
            news[name_of(old)], old = {"tree": None, "superseded": []}, None
        if new and new.tree:
            before, after = (set(each.text.split("\n")) if each else set() for each in (old, new))
            earlier = written.get(name_of(new), {}).get("superseded", ())
            cells = {*earlier, *_cells(before - after)} - _cells(
                after if earlier else after - before
            )
            news[name_of(new)] = {"tree": new.text, "superseded": sorted(cells)}
    return news


def id_stem(sent_id: str | None) -> str:
    """Without the number that the file may have added."""
    return re.sub(r"_\d+$", "", sent_id or "")


def is_respelled(text: str, other: str) -> bool:
    return SequenceMatcher(None, text, other, False).ratio() >= _LEAST_LIKENESS


def losses(entries: Sequence[Entry], written: Mapping[str, Any]) -> Iterator[Loss]:
    present = {entry.text for entry in entries}
    doubted = {name: saved for name, saved in written.items() if saved["tree"] not in present}
    if not doubted:
        return
    places = {name_of(entry): n for n, entry in enumerate(entries) if entry.tree}
    # Those that the page did not write may be its own under a new id, or with a typo mended.
    others = [(entries[n], n) for name, n in places.items() if name not in written]
    by_key, by_id = {e.text_key: n for e, n in others}, {e.sent_id: n for e, n in others}
    half_typed = {entry.key for entry in entries if entry.fault}
    for name, saved in doubted.items():
        key, place = name.partition(" ")[0], places.get(name)
        if saved["tree"] is None:
            if place is not None:
                yield Loss(
                    name, entries[place], None, Change(TREES, place, entries[place].text, None)
                )
            continue
        wanted = Entry.of(saved["tree"])
        place = by_key.get(key) if place is None else place
        if place is None and (namesake := by_id.get(wanted.sent_id)) is not None:
            place = namesake if is_respelled(wanted.surface, entries[namesake].surface) else None
        if place is None:
            if key not in half_typed:
                yield Loss(name, None, wanted, Change(TREES, len(entries), None, wanted.text))
        elif (superseded := set(saved["superseded"])) & _cells(entries[place].text.split("\n")):
            found = entries[place]
            mended = _mended(found, wanted, superseded)
            yield Loss(name, found, mended, Change(TREES, place, found.text, mended.text))


def _mended(found: Entry, wanted: Entry, superseded: set[str]) -> Entry:
    """The editor's own changes stay, if they make a tree together with the page's."""
    rows = {line.partition("\t")[0]: line.split("\t") for line in wanted.text.split("\n")}
    lines = []
    for line in found.text.split("\n"):
        columns = line.split("\t")
        if len(columns) > 1 and line[0] != "#":
            if columns[0] not in rows:
                return wanted
            for column, cell in enumerate(_row_cells(line), 2):
                if cell in superseded:
                    if rows[columns[0]][1] != columns[1]:
                        return wanted
                    columns[column] = rows[columns[0]][column]
        lines.append("\t".join(columns))
    mended = Entry.of("\n".join(lines))
    is_whole = mended.tree and wanted.tree and len(mended.tree) == len(wanted.tree)
    return mended if is_whole else wanted
