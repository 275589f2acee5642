"""From a reader's stream of verse starts and pieces of text to passages."""

from collections.abc import Iterator
from typing import NamedTuple

from xparse.corpus.files.skipped import Reason, Skipped
from xparse.corpus.formats.passage import Passage
from xparse.corpus.scripture.references import Reference, reference
from xparse.corpus.scripture.versification import Versification, renumbered
from xparse.corpus.tokenize.spacing import bare_name
from xparse.support.errors import InputError

_OUTSIDE = Reason("text that is in no verse", "put it into a verse, or mark it as a heading")


class Start(NamedTuple):
    line: int
    reference: Reference


class Line(NamedTuple):
    """Where the text that follows stands."""

    number: int


class Quote(NamedTuple):
    """A quotation mark, which may stand just outside the verse that it belongs to."""

    mark: str
    closes: bool


# None ends a verse.
Events = Iterator[Start | Line | Quote | str | None]


def verse_start(book: str, chapter: str, verses: str, path: str, line: int) -> Start:
    chapter = bare_name(chapter).strip()
    if not book:
        raise InputError("the verse is in no known book", path, line)
    if not (chapter.isdecimal() and len(chapter) < 4):
        raise InputError(f"expected a chapter number, found {chapter[:20]!r}", path, line)
    if not (found := reference(book, int(chapter), verses.strip())):
        raise InputError(f"expected a verse number, found {verses[:20]!r}", path, line)
    return Start(line, found)


def gather(
    events: Events, skipped: Skipped, versification: Versification | None = None
) -> Iterator[Passage]:
    """Neighbours that have one id, as a mapping may make them, are one passage."""
    verse: Passage | None = None
    pieces: list[str] = []
    is_open, line, opening = False, 1, ""
    for event in events:
        if isinstance(event, str):
            if is_open:
                pieces.append(event)
            else:
                skipped.add(_OUTSIDE, event, line)
        elif isinstance(event, Line):
            line = event.number
        elif isinstance(event, Start):
            sent_id, is_open = renumbered(event.reference, versification or {}).id, True
            if verse and verse.sent_id != sent_id:
                yield verse._replace(text="".join(pieces))
                verse, pieces = None, []
            verse = verse or Passage(event.line, sent_id, "")
            pieces.append(f" {opening}")
            line, opening = event.line, ""
        elif event is None:
            is_open = False
        elif is_open:
            pieces.append(event.mark)
        elif event.closes:
            pieces = ["".join(pieces).rstrip(), event.mark]
        else:
            opening += event.mark
    if verse:
        yield verse._replace(text="".join(pieces))
