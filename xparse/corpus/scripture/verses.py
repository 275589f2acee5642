"""From a reader's stream of verse starts and pieces of text to passages."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from xparse.corpus.formats.passage import Passage
from xparse.corpus.scripture.references import Reference, reference
from xparse.corpus.scripture.versification import Versification, renumbered
from xparse.support.errors import InputError


class Start(NamedTuple):
    line: int
    reference: Reference


# None ends a verse. Text outside all verses is dropped.
Events = Iterator[Start | str | None]


def verse_start(book: str, chapter: str, verses: str, path: str, line: int) -> Start:
    chapter = chapter.strip()
    if not book:
        raise InputError("the verse is in no known book", path, line)
    if not (chapter.isdecimal() and len(chapter) < 4):
        raise InputError(f"expected a chapter number, found {chapter[:20]!r}", path, line)
    if not (found := reference(book, int(chapter), verses.strip())):
        raise InputError(f"expected a verse number, found {verses[:20]!r}", path, line)
    return Start(line, found)


def gather(
    events: Iterable[Start | str | None], versification: Versification | None = None
) -> Iterator[Passage]:
    """Neighbours that have one id, as a mapping may make them, are one passage."""
    verse: Passage | None = None
    pieces: list[str] = []
    is_open = False
    for event in events:
        if isinstance(event, Start):
            sent_id, is_open = renumbered(event.reference, versification or {}).id, True
            if verse and verse.sent_id != sent_id:
                yield verse._replace(text="".join(pieces))
                verse, pieces = None, []
            verse = verse or Passage(event.line, sent_id, "")
            pieces.append(" ")
        elif event is None:
            is_open = False
        elif is_open:
            pieces.append(event)
    if verse:
        yield verse._replace(text="".join(pieces))
