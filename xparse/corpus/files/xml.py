"""XML as a stream, with line numbers. Entities are refused, so nothing is fetched."""

from collections.abc import Callable, Container, Iterator
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, ParseError, TreeBuilder
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from xparse.corpus.files.opened import OpenFile
from xparse.support.errors import InputError

_DEEPEST = 200


class Tag(NamedTuple):
    """An element's start or end, without namespaces. An end has the attributes of its start."""

    name: str
    attributes: dict[str, str]
    line: int
    is_end: bool = False


class _Events:
    def __init__(self, path: str) -> None:
        self.path, self.line = path, 1
        self.open: list[Tag] = []
        self.ready: list[Tag | str] = []

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if len(self.open) >= _DEEPEST:
            raise InputError(f"the XML is nested over {_DEEPEST} deep", self.path, self.line)
        plain = {key.rpartition("}")[2]: value for key, value in attributes.items()}
        self.open.append(Tag(name.rpartition("}")[2], plain, self.line))
        self.ready.append(self.open[-1])

    def end(self, _: str) -> None:
        self.ready.append(self.open.pop()._replace(is_end=True))

    def data(self, text: str) -> None:
        self.ready.append(text)


def read_events(file: OpenFile) -> Iterator[Tag | str]:
    events: Any = _Events(file.name)
    parser = DefusedXMLParser(target=events)
    skipped, has_begun = 0, False
    try:
        for events.line, piece in file.pieces():
            if not has_begun and not piece.strip():  # XML allows nothing before its declaration
                skipped += 1
                continue
            parser.feed(piece if has_begun else piece.lstrip())
            has_begun = True
            yield from events.ready
            events.ready.clear()
        parser.close()
        yield from events.ready
    except ParseError as error:
        cause = f"not well-formed XML: {ErrorString(error.code)}"
        raise InputError(cause, file.name, error.position[0] + skipped) from None
    except DefusedXmlException:
        cause = "the XML declares entities, which are not read; write their text in place"
        raise InputError(cause, file.name, events.line) from None


def without(events: Iterator[Tag | str], is_left_out: Callable[[Tag], bool]) -> Iterator[Tag | str]:
    """The events outside the elements that are left out."""
    depth = 0
    for event in events:
        if isinstance(event, Tag) and (depth or is_left_out(event)):
            depth += -1 if event.is_end else 1
        elif not depth:
            yield event


def read_elements(file: OpenFile, names: Container[str]) -> Iterator[tuple[Element, int]]:
    """Each outermost element of these names, with the line that it starts on."""
    return (found for found in read_outline(file, names) if not isinstance(found, Tag))


def read_outline(file: OpenFile, names: Container[str]) -> Iterator[Tag | tuple[Element, int]]:
    """As `read_elements`, with the tags that stand outside those elements."""
    builder, depth = TreeBuilder(), 0
    for event in read_events(file):
        if isinstance(event, str):
            if depth:
                builder.data(event)
        elif not depth and event.name not in names:
            yield event
        elif event.is_end:
            builder.end(event.name)
            if not (depth := depth - 1):
                yield builder.close(), event.line
                builder = TreeBuilder()
        else:
            builder.start(event.name, event.attributes)
            depth += 1
