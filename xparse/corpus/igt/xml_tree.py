"""XML elements with the lines they start on. Entities are refused, so nothing is fetched."""

from collections.abc import Callable, Iterator
from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from xparse.corpus.igt.example import Lines
from xparse.support.errors import InputError


class _Builder(TreeBuilder):
    def __init__(self, wanted: Callable[[Element], bool]) -> None:
        super().__init__()
        self.wanted, self.line = wanted, 1
        self.open_lines: list[int] = []
        self.finished: list[tuple[Element, int]] = []

    def start(self, tag: Any, attributes: Any) -> Element:
        self.open_lines.append(self.line)
        return super().start(tag.rpartition("}")[2], attributes)

    def end(self, tag: Any) -> Element:
        element, line = super().end(tag.rpartition("}")[2]), self.open_lines.pop()
        if self.wanted(element):
            self.finished.append((element, line))
        return element


def read_elements(
    lines: Lines, path: str, wanted: Callable[[Element], bool]
) -> Iterator[tuple[Element, int]]:
    """Stream the wanted elements. Each is emptied once the next is asked for."""
    builder = _Builder(wanted)
    parser = DefusedXMLParser(target=builder)
    skipped, has_begun = 0, False
    try:
        for builder.line, line in lines:
            if not has_begun and not line.strip():  # XML allows nothing before its declaration
                skipped += 1
                continue
            parser.feed((line if has_begun else line.lstrip()) + "\n")
            has_begun = True
            while builder.finished:
                yield builder.finished[0]
                builder.finished.pop(0)[0].clear()
        parser.close()
        yield from builder.finished
    except ParseError as error:
        cause = f"not well-formed XML: {ErrorString(error.code)}"
        raise InputError(cause, path, error.position[0] + skipped) from None
    except DefusedXmlException:
        cause = "the XML declares entities, which are not read; write their text in place"
        raise InputError(cause, path, builder.line) from None
