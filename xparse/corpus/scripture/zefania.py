"""Zefania XML."""

from collections.abc import Iterator

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.skipped import HEADINGS, METADATA, NOTES
from xparse.corpus.files.xml import Tag, without
from xparse.corpus.formats.passage import Passage
from xparse.corpus.scripture.books import book_code, numbered_book
from xparse.corpus.scripture.verses import Events, Line, gather, verse_start

_ASIDES = {
    **dict.fromkeys(("NOTE", "XREF", "REMARK", "MEDIA", "DIV"), NOTES),
    **dict.fromkeys(("CAPTION", "PROLOG"), HEADINGS),
    "INFORMATION": METADATA,
}


def read_zefania(file: OpenFile) -> Iterator[Passage]:
    return gather(_events(file), file.skipped)


def _book(tag: Tag) -> str:
    number, name = (tag.attributes.get(key, "").strip()[:40] for key in ("bnumber", "bname"))
    known = (number.isdecimal() and numbered_book(int(number))) or book_code(name)
    return known or "_".join(name.split()) or f"book{number}"


def _events(file: OpenFile) -> Events:
    book = chapter = ""
    for event in without(file, lambda tag: _ASIDES.get(tag.name.upper())):
        if isinstance(event, str):
            yield event
        elif (name := event.name.upper()) == "BIBLEBOOK":
            book = _book(event)
        elif name == "CHAPTER":
            chapter = event.attributes.get("cnumber", "")
            yield from [] if event.is_end else [Line(event.line)]
        elif name == "VERS" and not event.is_end:
            number, last = (event.attributes.get(key, "") for key in ("vnumber", "enumber"))
            verses = f"{number}-{last}" if last else number + event.attributes.get("aix", "")
            yield verse_start(book, chapter, verses, file.name, event.line)
        elif name in ("VERS", "BR"):
            yield None if name == "VERS" else " "
