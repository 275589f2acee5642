"""USX, the XML form of USFM."""

from collections.abc import Iterator

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.xml import Tag, read_events, without
from xparse.corpus.formats.passage import Passage
from xparse.corpus.scripture.paratext import project_of
from xparse.corpus.scripture.styles import Role, role_of
from xparse.corpus.scripture.verses import Events, gather, verse_start


def read_usx(file: OpenFile) -> Iterator[Passage]:
    return gather(_events(file), project_of(file).versification)


def book_of(file: OpenFile) -> str | None:
    tags = (event for event in read_events(file) if isinstance(event, Tag))
    return next((tag.attributes.get("code") for tag in tags if tag.name == "book"), None)


def _is_aside(tag: Tag) -> bool:
    if tag.name == "char":
        return role_of(tag.attributes.get("style", "")) in (Role.ASIDE, Role.NOTE_PART)
    return tag.name in ("note", "figure", "sidebar")


def _events(file: OpenFile) -> Events:
    book, chapter, in_heading = "", "1", False
    for event in without(read_events(file), _is_aside):
        if isinstance(event, str):
            yield "" if in_heading else event
        elif event.name in ("para", "cell", "optbreak"):
            if event.name == "para":
                role = role_of(event.attributes.get("style", ""))
                in_heading = role is Role.HEADING and not event.is_end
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
