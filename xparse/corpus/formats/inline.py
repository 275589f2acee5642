"""The text of a segment of TMX or XLIFF, without the codes of its original format."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

_PAIRED_CODES = ("bpt", "ept", "it", "bx", "ex", "sc", "ec", "sm", "em", "ut")
_PLACEHOLDERS = ("ph", "x")


def segment_text(segment: Element | None) -> str:
    return "" if segment is None else "".join(_pieces(segment))


def _pieces(element: Element) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        if child.tag in _PLACEHOLDERS:
            # It stands for a word or a line break, so the words beside it are two.
            yield " " * (child.tail or "")[:1].isalnum()
        elif child.tag not in _PAIRED_CODES:
            yield from _pieces(child)
        yield child.tail or ""
