"""The user's table of what a dictionary's word classes stand for."""

import re
from pathlib import Path

from xparse.corpus.tables.rows import read_rows
from xparse.corpus.ud import UPOS
from xparse.support.errors import InputError

_NO_TAG = ("_", "-")
_HEADER = re.compile(r".\s(u?pos|tags?|ud)\b", re.IGNORECASE)


def read_class_map(path: str | Path, encoding: str | None = None) -> dict[str, tuple[str, ...]]:
    """By the name in lower case. A class that is to be left out has no tags."""
    classes: dict[str, tuple[str, ...]] = {}
    rows = [row for row in read_rows(path, encoding) if not row.cells[0].startswith("#")]
    # What stands above a header is a title.
    top = next((i for i, row in enumerate(rows[:3]) if _HEADER.search(" ".join(row.cells))), -1)
    for row in rows[top + 1 :]:
        name, tags = _entry([cell for cell in row.cells if cell])
        if not (name and tags):
            expected = f"expected a word class and then _ or some of {', '.join(UPOS)}"
            raise InputError(expected, path, row.line)
        name = " ".join(name.casefold().split())
        classes[name] = tuple(sorted({*classes.get(name, ()), *tags} - {*_NO_TAG}))
    if not classes:
        raise InputError("maps no word class; expected rows such as `ideo<TAB>ADV`", path, 1)
    return classes


def _entry(cells: list[str]) -> tuple[str, list[str]]:
    """Cells after the tags are remarks. Typed with spaces, a name ends before its first tag."""
    known = {*UPOS, *_NO_TAG}
    if len(cells) == 1:
        words = cells[0].split()
        end = next((i for i, word in enumerate(words) if i and word.rstrip(",") in known), -1)
        cells = [" ".join(words[:end]), " ".join(words[end:])]
    tags: list[str] = []
    for cell in cells[1:]:
        if not known.issuperset(found := re.findall(r"[^\s,;/|]+", cell.upper())):
            break
        tags += found
    return cells[0], tags
