"""The text of a segment of TMX or XLIFF, without the codes of its original format."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from xparse.corpus.files.skipped import CODES, Skipped

_PAIRED_CODES = ("bpt", "ept", "it", "bx", "ex", "sc", "ec", "sm", "em", "ut")
_PLACEHOLDERS = ("ph", "x")
# Tags that were saved as text: OmegaT's `<f0>` and `<br1/>`, and those of HTML.
_TAGS = re.compile(
    r"(?:</?(?:[a-zA-Z]{1,8}\d{1,4}|[abipu]|br|em|strong|span|font|su[bp]|div|li|code)"
    r"(?:\s+[\w:-]+=(?:\"[^\"<>]*\"|'[^'<>]*'))*\s?/?>)+"
)
_BREAKS = re.compile(r"/>|</?(?:br\d*|p|div|li)\b")


def segment_text(segment: Element | None, skipped: Skipped, line: int) -> str:
    codes: list[str] = []

    def without_tags(found: re.Match[str]) -> str:
        codes.append(found[0])
        return " " * bool(_BREAKS.search(found[0]) and text[found.end() :][:1].isalnum())

    text = "" if segment is None else "".join(_pieces(segment, codes))
    plain = _TAGS.sub(without_tags, text)
    skipped.add(CODES, " ".join(codes), line)
    return plain


def _pieces(element: Element, codes: list[str]) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        if child.tag in _PLACEHOLDERS or child.tag in _PAIRED_CODES:
            codes += child.itertext()
            # A placeholder stands for a word or a line break, so the words beside it are two.
            yield " " * (child.tag in _PLACEHOLDERS and (child.tail or "")[:1].isalnum())
        else:
            yield from _pieces(child, codes)
            yield " " * (child.get("mtype") == "seg" and not child.tail)
        yield child.tail or ""
