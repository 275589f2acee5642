"""What a document is made of, whichever program saved it."""

from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from xparse.corpus.files.skipped import Piece, Reason

MOST_COLUMNS = 1000
DELETED = Reason("deleted or hidden text")
PAGE_MARGINS = Reason("page headers and footers")
CONTENTS = Reason("tables of contents")


class TableRow(NamedTuple):
    table: int  # counted from 1
    cells: list[str | None]  # None continues the merged cell above


# A paragraph, a row, or text that is left out.
Block = str | TableRow | Piece
Blocks = Iterator[Block]


def left_out(reason: Reason, element: Element) -> Piece:
    """Its line is given later, when the paragraphs are counted."""
    return Piece(reason, "".join(_text(element)), 0)


def _text(element: Element) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        yield from _text(child)
        yield " " * (child.tag in ("p", "h", "creator", "date")) + (child.tail or "")


def count_of(value: str | None, most: int = MOST_COLUMNS) -> int:
    """Of an attribute that repeats or widens something."""
    return min(int(value[:9]), most) or 1 if value and value.isdecimal() else 1
