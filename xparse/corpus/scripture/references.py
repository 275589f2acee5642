"""Verse references in their usual spellings, and the one id that stands for them all."""

import re
from functools import lru_cache
from typing import NamedTuple

from xparse.corpus.scripture.books import CODES, book_code, numbered_book
from xparse.corpus.tokenize.spacing import bare_name

DASHES = "-‐‑‒–—"
_VERSES = re.compile(
    rf"(\d{{1,3}})([a-z]?)(?:[{DASHES},](?:(\d{{1,3}})[.:])?(\d{{1,3}})[a-z]?)?", re.IGNORECASE
)
_REFERENCE = re.compile(r"(?:b\.)?(.{2,40}?)[ _.]{0,2}(\d{1,3})[.:_](\d[\w.:,‐-—-]{0,12})")
_NUMBERED = re.compile(r"(\d{1,2})(\d{3})(\d{3})")  # book, chapter and verse, as in 41001001


class Verse(NamedTuple):
    book: str
    chapter: int
    number: int


class Reference(NamedTuple):
    """A verse, a lettered part of one, or a range."""

    first: Verse
    last: Verse
    part: str = ""

    @property
    def id(self) -> str:
        first, last = self.first, self.last
        start = f"{first.book}.{first.chapter}.{first.number}{self.part}"
        if last == first:
            return start
        return f"{start}-{f'{last.chapter}.' * (last.chapter != first.chapter)}{last.number}"

    def verses(self) -> list[Verse]:
        """A range over a chapter's end is taken to hold one verse of the earlier chapter."""
        first, last = self.first, self.last
        if first == last:
            return [first]
        start = first.number if first.chapter == last.chapter else 1
        within = [last._replace(number=number) for number in range(start, last.number + 1)]
        return list(dict.fromkeys([first, *within]))


def reference(book: str, chapter: int, verses: str) -> Reference | None:
    """`verses` is as in `3`, `3a` or `3-4`."""
    if not (found := _VERSES.fullmatch(bare_name(verses))):
        return None
    first = Verse(book, chapter, int(found[1]))
    last = Verse(book, int(found[3] or chapter), int(found[4] or found[1]))
    return Reference(first, max(first, last), found[2].lower())


@lru_cache(maxsize=1 << 16)
def parse_reference(text: str, any_book: bool = False) -> Reference | None:
    """With `any_book`, a book whose name is not known keeps that name.

    >>> {parse_reference(text).id for text in ("MAT 1:1", "Matt.1.1", "b.MAT.1.1", "40001001")}
    {'MAT.1.1'}
    """
    text = bare_name(text)
    if numbered := _NUMBERED.fullmatch(text):
        book = numbered_book(int(numbered[1]))
        return reference(book, int(numbered[2]), numbered[3]) if book else None
    if not (found := _REFERENCE.fullmatch(text)):
        return None
    name = found[1].upper() if found[1].upper() in CODES else book_code(found[1])
    if name is None and any_book:
        name = "_".join(found[1].split())
    return reference(name, int(found[2]), found[3]) if name else None
