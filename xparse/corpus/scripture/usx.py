"""USX, the XML form of USFM."""

from collections.abc import Iterator

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.skipped import HEADINGS, METADATA, NOTES, Reason
from xparse.corpus.files.xml import Tag, read_events, without
from xparse.corpus.formats.passage import Passage
from xparse.corpus.scripture.paratext import project_of
from xparse.corpus.scripture.styles import Role, role_of
from xparse.corpus.scripture.verses import Events, Line, gather, verse_start


def read_usx(file: OpenFile) -> Iterator[Passage]:
    return gather(_events(file), file.skipped, project_of(file.path).versification)


def book_of(file: OpenFile) -> str | None:
    tags = (event for event in read_events(file) if isinstance(event, Tag))
    return next((tag.attributes.get("code") for tag in tags if tag.name == "book"), None)


def _aside(tag: Tag) -> Reason | None:
    is_note = role_of(tag.attributes.get("style", "")) in (Role.ASIDE, Role.NOTE_PART)
    is_aside = is_note if tag.name == "char" else tag.name in ("note", "figure", "sidebar")
    return NOTES if is_aside else None


def _events(file: OpenFile) -> Events:
    book, chapter, in_heading, in_book, line = "", "1", False, False, 1
    for event in without(file, _aside):
        if isinstance(event, Tag) and event.name == "book":
            in_book = not event.is_end
        if isinstance(event, str):
            if in_heading or in_book:
                file.skipped.add(METADATA if in_book else HEADINGS, event, line)
            else:
                yield event
        elif event.name in ("para", "cell", "optbreak"):
            if event.name == "para":
                role = role_of(event.attributes.get("style", ""))
                in_heading = role is Role.HEADING and not event.is_end
                yield Line(line := event.line)
            yield " "
        elif event.is_end:
            continue
        elif event.name in ("book", "chapter"):
            book = event.attributes.get("code", book)
            chapter = event.attributes.get("number", chapter)
            yield None
        elif event.name == "verse" and "number" in event.attributes:
            in_heading = False  # a psalm's title may be numbered as a verse
            yield verse_start(book, chapter, event.attributes["number"], file.name, event.line)
        elif event.name == "verse":
            yield None
