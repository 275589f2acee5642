"""Word's WordprocessingML, as it reads with all changes accepted.

`python-docx` is not used: it passes over tracked insertions, content controls and text boxes
without a word, and its XML parser is not under our limits.
"""

import logging
import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element

from xparse.corpus.files.archives import Member, member_names
from xparse.corpus.files.office.blocks import (
    CONTENTS,
    DELETED,
    PAGE_MARGINS,
    Block,
    Blocks,
    TableRow,
    count_of,
    left_out,
)
from xparse.corpus.files.skipped import CODES, COMMENTS, NOTES, Piece
from xparse.corpus.files.xml import Tag, read_elements, read_outline

log = logging.getLogger(__name__)

BODY = re.compile(r"word/document\d*\.xml")
_OTHER_PARTS = {"(?:foot|end)notes": NOTES, "comments": COMMENTS, "(?:head|foot)er": PAGE_MARGINS}
# `Fallback` repeats a text box for older programs, and `rt` is a ruby's reading.
_LEFT_OUT = {
    "del": DELETED,
    "moveFrom": DELETED,
    "instrText": CODES,
    "Fallback": CODES,
    "rt": NOTES,
}
_CHARACTERS = {
    "tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-", "softHyphen": "\xad",
}  # fmt: skip


def read_docx(path: Path, name: str) -> Blocks:
    members = member_names(path)
    body = Member(path, next(filter(BODY.fullmatch, members)), name)
    reader, table = _Reader(), 0
    for found in read_outline(body, ("p", "tr")):
        if not isinstance(found, Tag):
            yield from (
                reader.row(found[0], table) if found[0].tag == "tr" else reader.block(found[0])
            )
        elif found.name == "tbl" and not found.is_end:
            table += 1
        elif found.name == "altChunk" and not found.is_end:
            log.warning("%s embeds another file, which is left out; save it again in Word", name)
    yield from [reader.unfinished] if reader.unfinished else []
    for member in members:
        for part, reason in _OTHER_PARTS.items():
            if re.fullmatch(rf"word/{part}\d*\.xml", member):
                paragraphs = read_elements(Member(path, member, name), ("p",))
                yield from (left_out(reason, paragraph) for paragraph, _ in paragraphs)


def _value(element: Element, path: str, default: str = "") -> str | None:
    found = element.find(path)
    return None if found is None else found.get("val", default)


class _Reader:
    def __init__(self) -> None:
        self.unfinished = ""  # of a paragraph whose end was deleted

    def block(self, element: Element) -> Blocks:
        """The paragraphs in it. Those of a text box follow the one that the box is tied to."""
        if element.tag != "p":
            yield from (block for child in element for block in self.block(child))
        elif re.fullmatch(r"(?i)toc ?\d", _value(element, "pPr/pStyle") or ""):
            yield left_out(CONTENTS, element)
        else:
            others: list[Block] = []
            text, self.unfinished = self.unfinished + "".join(_text(element, others)), ""
            if any(element.find(f"pPr/rPr/{tag}") is not None for tag in ("del", "moveFrom")):
                self.unfinished = text
            else:
                yield text
            yield from others

    def row(self, row: Element, table: int) -> Blocks:
        if row.find("trPr/del") is not None:
            yield left_out(DELETED, row)
            return
        before = _value(row, "trPr/gridBefore")
        cells: list[str | None] = [""] * (count_of(before) if before not in (None, "0") else 0)
        for cell in _cells(row):
            reader = _Reader()
            blocks = [*reader.block(cell), reader.unfinished]
            yield from (block for block in blocks if isinstance(block, Piece))
            text = "\n".join(block for block in blocks if isinstance(block, str)).strip()
            continues = _value(cell, "tcPr/vMerge", "continue") == "continue" and not text
            cells.append(None if continues else text)
            cells += [""] * (count_of(_value(cell, "tcPr/gridSpan")) - 1)
        yield TableRow(table, cells)


def _cells(element: Element) -> Iterator[Element]:
    """A content control may lie between a row and its cells."""
    for child in element:
        yield from [child] if child.tag == "tc" else _cells(child)


def _text(element: Element, others: list[Block]) -> Iterator[str]:
    for child in element:
        is_hidden = _value(child, "rPr/vanish", "1") in ("1", "true", "on")
        if child.tag in ("pPr", "rPr"):
            continue
        if reason := DELETED if is_hidden else _LEFT_OUT.get(child.tag):
            others.append(left_out(reason, child))
        elif child.tag == "t":
            yield (child.text or "").replace("\n", " ")
        elif child.tag == "txbxContent":
            others += _Reader().block(child)
        elif child.tag == "sym" and re.fullmatch(
            "(?i)[0-9a-cef][0-9a-f]{3}", child.get("char", "")
        ):
            yield chr(max(int(child.get("char", ""), 16), 32))
        elif child.get("type") in ("page", "column"):
            yield " "
        else:
            others.append(Piece(CODES, child.text or "", 0))
            yield _CHARACTERS.get(child.tag, "")
            yield from _text(child, others)
