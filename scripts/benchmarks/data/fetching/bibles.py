"""Recipes for a New Testament: a line for each verse, with its id and a tab in front."""

import re
from collections.abc import Iterator
from pathlib import Path

from scripts.benchmarks.data.fetching.manifest import Entry
from scripts.benchmarks.data.fetching.upstream import Upstream
from xparse.corpus.bibles import verses
from xparse.corpus.files.lines import read_lines
from xparse.corpus.formats.passage import Passage

_TITLE_LINES = 3
# A comma stands before a number that is no verse's.
_VERSE_NUMBER = re.compile(r"(?<![,\d])([1-9][0-9]*)")


def _books(entry: Entry, upstream: Upstream) -> list[Path]:
    return [upstream.file(entry, path) for path in verses.book_paths(entry.path)]


def new_testament(entry: Entry, upstream: Upstream) -> str:
    """As `bible:NAME` makes it."""
    return verses.new_testament(entry.recipe, _books(entry, upstream))


def _numbered_passages(path: Path) -> Iterator[Passage]:
    chapter, verse = "", 0
    for number, line in read_lines(path):
        if number <= _TITLE_LINES or line.startswith("_"):
            continue
        if line.strip().isdecimal():
            chapter, verse = line.strip(), 0
            continue
        for place, piece in enumerate(_VERSE_NUMBER.split(line.removeprefix("."))):
            if place % 2:
                verse += 1  # counted, as a few numbers are mistyped
            else:
                text = re.sub(r",(?=\d)", "", piece)
                yield Passage(number, f"{path.stem}.{chapter}.{verse}", text)


def numbered_text(entry: Entry, upstream: Upstream) -> str:
    """The Thai files: a chapter's number has a line, `_` begins a heading and `.` an indent."""
    books = _books(entry, upstream)
    return verses.verse_lines(each for book in books for each in _numbered_passages(book))
