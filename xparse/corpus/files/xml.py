"""XML as a stream, with line numbers. Entities are refused, so nothing is fetched."""

from collections.abc import Callable, Container, Iterator
from typing import Any, NamedTuple, Protocol
from xml.etree.ElementTree import Element, ParseError, TreeBuilder
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from xparse.corpus.files.skipped import METADATA, Reason, Skipped
from xparse.support.errors import InputError

_DEEPEST = 200


class Source(Protocol):
    """A file, or a member of an archive."""

    name: str
    skipped: Skipped

    def pieces(self) -> Iterator[tuple[int, str]]: ...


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
        # The parser cuts text at entities and line ends.
        if self.ready and isinstance(self.ready[-1], str) and len(self.ready[-1]) < 1000:
            text = str(self.ready.pop()) + text
        self.ready.append(text)


def read_events(file: Source) -> Iterator[Tag | str]:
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


def without(file: Source, reason_of: Callable[[Tag], Reason | None]) -> Iterator[Tag | str]:
    """The events outside the elements for which there is a reason to leave them out."""
    depth, line, reason = 0, 1, METADATA
    for event in read_events(file):
        if isinstance(event, str):
            if depth:
                file.skipped.add(reason, event, line)
            else:
                yield event
        elif depth:
            depth += -1 if event.is_end else 1
        elif found := reason_of(event):
            depth, line, reason = 1, event.line, found
        else:
            yield event


def read_elements(
    file: Source, names: Container[str], outside: Callable[[list[str]], Reason] | None = None
) -> Iterator[tuple[Element, int]]:
    """Each outermost element of these names, with the line that it starts on.

    `outside` says what other text is, from the names of the elements round it. It is metadata
    by default.
    """
    return (found for found in read_outline(file, names, outside) if not isinstance(found, Tag))


def read_outline(
    file: Source, names: Container[str], outside: Callable[[list[str]], Reason] | None = None
) -> Iterator[Tag | tuple[Element, int]]:
    """As `read_elements`, with the tags that stand outside those elements."""
    builder, depth, line = TreeBuilder(), 0, 1
    around: list[str] = []
    for event in read_events(file):
        if isinstance(event, str):
            if depth:
                builder.data(event)
            elif not event.isspace():
                file.skipped.add(outside(around) if outside else METADATA, event, line)
        elif not depth and event.name not in names:
            around, line = around[:-1] if event.is_end else [*around, event.name], event.line
            yield event
        elif event.is_end:
            builder.end(event.name)
            if not (depth := depth - 1):
                yield builder.close(), event.line
                builder, line = TreeBuilder(), event.line
        else:
            builder.start(event.name, event.attributes)
            depth += 1


def text_beside(element: Element, read: Container[Element | None]) -> Iterator[str]:
    """All in an element but its parts that were read."""
    if element not in read:
        yield element.text or ""
        for child in element:
            yield from text_beside(child, read)
            yield child.tail or ""
