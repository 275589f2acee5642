"""OpenDocument texts and spreadsheets."""

import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element

from xparse.corpus.files.archives import Member, member_names
from xparse.corpus.files.office.blocks import (
    CONTENTS,
    DELETED,
    MOST_COLUMNS,
    PAGE_MARGINS,
    Block,
    Blocks,
    TableRow,
    count_of,
    left_out,
)
from xparse.corpus.files.skipped import COMMENTS, METADATA, NOTES, Piece
from xparse.corpus.files.xml import Tag, read_elements, read_outline
from xparse.support.errors import InputError

BODY = "content.xml"
_LEFT_OUT = {
    "note": NOTES, "ruby-text": NOTES, "annotation": COMMENTS, "tracked-changes": DELETED,
    "hidden-text": DELETED, "table-of-content": CONTENTS, "alphabetical-index": CONTENTS,
    "desc": METADATA, "binary-data": METADATA, "number": METADATA,
}  # fmt: skip
_CHARACTERS = {"s": " ", "tab": "\t", "line-break": "\n"}
_PARAGRAPHS = ("p", "h")
_MOST_REPEATED_ROWS = 100


def read_odf(path: Path, name: str) -> Blocks:
    members, table = member_names(path), 0
    if (manifest := "META-INF/manifest.xml") in members:
        for _ in read_elements(Member(path, manifest, name), ("encryption-data",)):
            raise InputError("has a password; save it without one", name)
    for found in read_outline(Member(path, BODY, name), (*_PARAGRAPHS, "table-row", *_LEFT_OUT)):
        if isinstance(found, Tag):
            table += found.name == "table" and not found.is_end
        elif found[0].tag == "table-row":
            yield from _rows(found[0], table)
        else:
            yield from _blocks(found[0])
    if "styles.xml" in members:
        pages = read_elements(Member(path, "styles.xml", name), ("master-page",))
        yield from (left_out(PAGE_MARGINS, page) for page, _ in pages)


def _blocks(element: Element) -> Blocks:
    """The paragraphs in it. Those of a frame follow the one that the frame is tied to."""
    if reason := _LEFT_OUT.get(element.tag):
        yield left_out(reason, element)
    elif element.tag in _PARAGRAPHS:
        others: list[Block] = []
        yield "".join(_text(element, others)).strip(" ")
        yield from others
    else:
        yield from (block for child in element for block in _blocks(child))


def _text(element: Element, others: list[Block]) -> Iterator[str]:
    """Only elements make tabs and line breaks; those in the XML are spaces."""
    yield re.sub(r"[ \t\r\n]+", " ", element.text or "")
    for child in element:
        is_shape = child.tag == "frame" or "anchor-type" in child.attrib
        if is_shape or child.tag in _LEFT_OUT or child.tag in _PARAGRAPHS:
            others += _blocks(child)
        else:
            yield _CHARACTERS.get(child.tag, "") * count_of(child.get("c"), 80)
            yield from _text(child, others)
        yield re.sub(r"[ \t\r\n]+", " ", child.tail or "")


def _rows(row: Element, table: int) -> Blocks:
    cells: list[str | None] = []
    spanned = 0  # how many of the covered cells to come belong to one in this row
    for cell in row:
        blocks = list(_blocks(cell))
        yield from (block for block in blocks if isinstance(block, Piece))
        text = "\n".join(block for block in blocks if isinstance(block, str)).strip()
        for _ in range(count_of(cell.get("number-columns-repeated"))):
            if len(cells) >= MOST_COLUMNS and not text:
                break
            if cell.tag == "covered-table-cell":
                cells.append(text or ("" if spanned else None))
                spanned = max(spanned - 1, 0)
            else:
                cells.append(text)
                spanned = count_of(cell.get("number-columns-spanned")) - 1
    while cells and cells[-1] == "":
        cells.pop()
    repeats = count_of(row.get("number-rows-repeated"), _MOST_REPEATED_ROWS) if any(cells) else 1
    yield from [TableRow(table, cells)] * repeats
