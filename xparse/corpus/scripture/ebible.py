"""The eBible corpus: a verse a line, with the references in `vref.txt`."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from xparse.corpus.files.lines import read_lines
from xparse.corpus.files.opened import OpenFile
from xparse.corpus.formats.passage import Passage
from xparse.corpus.formats.plaintext import RANGE, positional_passages
from xparse.corpus.scripture.references import Reference, parse_reference
from xparse.corpus.scripture.versification import original_verses
from xparse.support.errors import InputError

VREF = "vref.txt"
_LINES = 41_899
_LINES_BEFORE_MATTHEW = 23_213


def vref_of(path: Path) -> Path | None:
    """Beside the text, or where the corpus keeps it."""
    if path.name.lower() == VREF or not path.name.lower().removesuffix(".gz").endswith(".txt"):
        return None
    places = path.with_name(VREF), path.absolute().parent.parent / "metadata" / VREF
    return next((place for place in places if place.is_file()), None)


def is_ebible(file: OpenFile) -> bool:
    """Another text may lie beside a `vref.txt`, so the lines must show it too."""
    if not file.is_regular or file.path.name.lower() == VREF:
        return False
    vref = vref_of(file.path)
    expected = sum(bool(line.strip()) for _, line in read_lines(vref)) if vref else _LINES
    count = last = blank = ranges = tabs = 0
    for count, line in islice(file.lines(), 2 * expected + 100):
        last = count if line.strip() else last
        blank, tabs = blank + (not line.strip()), tabs + ("\t" in line.strip())
        ranges += line.strip() == RANGE
    if not last or 2 * tabs > count - blank:
        return False
    is_like_it = bool(ranges) or blank > count / 5
    if last <= expected <= count:
        return bool(vref) or is_like_it
    # An editor has dropped the empty lines at the end, or lines are lost.
    begins_late = last > _LINES_BEFORE_MATTHEW and blank > count / 2 and count < expected + 100
    return begins_late or bool(vref and ranges)


def _references(file: OpenFile) -> list[Reference]:
    if not (vref := vref_of(file.path)):
        return [Reference(verse, verse) for verse in original_verses()]
    found = []
    for number, line in read_lines(vref):
        if verse := parse_reference(line.strip(), any_book=True):
            found.append(verse)
        elif line.strip():
            raise InputError("expected a reference such as MAT 1:1", vref, number)
    return found


def read_ebible(file: OpenFile) -> Iterator[Passage]:
    references, count, last = _references(file), 0, 0
    for count, line in file.lines():
        last = count if line.strip() else last
    books = [each.first.book for each in references[max(last - 1, 0) : last + 1]]
    # One line too many or too few would give every later verse the wrong id.
    if last > len(references) or (count != len(references) and books[:1] == books[1:]):
        cause = f"has {count:,} lines, but {VREF} has {len(references):,}; is a line lost or added?"
        raise InputError(cause, file.name)
    for passage in positional_passages(file.lines()):
        if passage.text.strip():
            first, end = (references[passage.line - 1 + i] for i in (0, passage.places - 1))
            verses = first._replace(last=end.last) if end.last.book == first.last.book else first
            yield Passage(passage.line, verses.id, passage.text)
