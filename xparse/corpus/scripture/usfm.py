"""USFM, the markup of Paratext.

The markers' meanings come from `usfmtc`. Its parser is not used: it copies the rest of the file at
every marker, so that its time grows with the square of a book's length.
"""

import logging
import re
from collections.abc import Iterator
from pathlib import Path

from xparse.corpus.files.lines import declared_encoding, first_bytes
from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.skipped import CODES as MARKUP
from xparse.corpus.files.skipped import HEADINGS, NOTES, Reason
from xparse.corpus.formats.passage import Passage
from xparse.corpus.scripture.books import CODES
from xparse.corpus.scripture.paratext import project_files, project_of
from xparse.corpus.scripture.styles import Role, role_of
from xparse.corpus.scripture.verses import Events, Line, Start, gather, verse_start
from xparse.corpus.tokenize.spacing import visible
from xparse.support.errors import InputError

log = logging.getLogger(__name__)

SUFFIXES = (".usfm", ".sfm", ".ptx")
# A marker with its number if it has one, or else with the space that belongs to it.
_MARKER = re.compile(
    r"\\(?:(?P<numbered>[cv]|id)(?:[ \t\xa0\u200b]+|(?=\d))(?P<number>\w[\w,‐-—-]*)\.?"
    r"|\+?(?P<name>[A-Za-z][A-Za-z0-9_-]*+|(?=\*))(?:(?P<closes>\*)|[ \t]?))"
)
_ATTRIBUTES = re.compile(r'\|(?:\s*[\w-]+\s*=\s*["“][^"”]*["”]?)+')
_LANGUAGE = re.compile(r"\s*[a-z]{2,3}(?:-\w+)*\s*")
_WITH_PLAIN_ATTRIBUTE = ("w", "rb", "jmp", "ref", "k", "wg", "wh", "wa", "wl", "")
_NOTES = ("f", "fe", "ef", "efe", "x", "ex")
_UNCLOSED = Reason(
    "notes that never close, and so may hold the rest of their verse",
    "close each with its marker, such as \\f*",
)
_AFTER_HEADING = Reason(
    "lines that go on after a heading", "put \\p before them if they belong to the verse"
)
_VERSE = re.compile(r"\\v ?\d")


def is_usfm(file: OpenFile) -> bool:
    """Toolbox has markers too, and may be called `.sfm`, but numbers no verses."""
    if file.suffix == ".usfm":
        return True
    begins = any(re.match(r"\\(id +[0-9A-Z]{3}\b|c +\d+\s*$)", line) for line in file.filled[:5])
    if begins and file.is_regular and "settings.xml" in project_files(file.path):
        return True  # front matter has no verses
    has_books_markers = any(
        _VERSE.search(line) or re.match(r"\\(toc|mt)", line) for line in file.filled
    )
    return has_books_markers and (begins or file.suffix in SUFFIXES)


def book_of(file: OpenFile) -> str | None:
    """By its `\\id` line, or else by the file's name."""
    for line in file.filled[:20]:
        if found := re.match(r"\\id\s+(\w{3})", line):
            return found[1].upper()
    return _book_in_name(file)


def _book_in_name(file: OpenFile) -> str | None:
    name = file.path.name.upper()
    return min((code for code in CODES if code in name), key=name.index, default=None)


def begins_as_book(path: Path) -> bool:
    return first_bytes(path, 20).removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"\\id ")


def project_encoding(path: Path) -> str | None:
    """The code page that a book or its project declares."""
    is_book = path.name.lower().removesuffix(".gz").endswith(SUFFIXES) or begins_as_book(path)
    return declared_encoding(path, project_of(path).encoding) if is_book else None


def read_usfm(file: OpenFile) -> Iterator[Passage]:
    return gather(_Scanner(file).events(), file.skipped, project_of(file.path).versification)


class _Scanner:
    def __init__(self, file: OpenFile) -> None:
        self.file, self.book, self.chapter = file, _book_in_name(file), "1"
        self.heading: str | None = None  # the marker of the paragraph that is left out
        self.line = self.heading_line = self.aside_line = 1
        self.asides: list[str] = []
        self.aside_text: list[str] = []  # what it is depends on whether the aside closes
        self.in_sidebar = self.in_verse = False
        self.unknown: dict[str, int] = {}

    def events(self) -> Events:
        held: list[str] = []  # since the last marker, if attributes may go on in the next line
        for number, written in self.file.lines():
            self.line, line, place, is_bare = number, visible(written), 0, False
            yield Line(self.line)
            for marker in _MARKER.finditer(line):
                yield self._text("".join([*held, line[place : marker.start()]]), marker)
                yield from self._handle_marker(marker)
                held, place, is_bare = [], marker.end(), not line[marker.end() :][:200].strip()
            if held or ("|" in line[place:] and not self.heading):
                held.append(line[place:] + " ")
            else:
                yield self._text(line[place:] + " ", None)
            self.heading_line += is_bare and self.heading_line == self.line
            # A remark ends with its line, and so does a bare `\s5`, which only marks a chunk.
            if self.heading == "rem" or (self.heading == "s5" and is_bare):
                self.heading = None
        yield self._text("".join(held), None)
        self._end_asides(is_closed=False)
        for name, number in self.unknown.items():
            log.warning(
                "%s:%d: \\%s is no USFM marker; its text is kept", self.file.name, number, name
            )

    def _text(self, text: str, following: re.Match[str] | None) -> str:
        closed = following["name"] if following and following["closes"] else None
        # A note's caller has no text of its own unless it is closed.
        if self.asides in (["fm"], ["efm"]) and closed not in self.asides:
            self.asides = []
        if self.asides:
            self.aside_text.append(text)
        elif self.heading or self.in_sidebar:
            goes_on = self.in_verse and self.line > self.heading_line and not self.in_sidebar
            self.file.skipped.add(_AFTER_HEADING if goes_on else HEADINGS, text, self.line)
        else:
            text = self._without_attributes(text, closed) if "|" in text else text
            for space in ("~", "//"):
                text = text if space[0] in self.file.letters else text.replace(space, " ")
            return text
        return ""

    def _without_attributes(self, text: str, closed: str | None) -> str:
        """A bar is also a letter in some languages, and a full stop in others."""
        start, end = text.rindex("|"), len(text)
        if found := _ATTRIBUTES.search(text):
            start, end = found.start(), found.end() if closed is None else end
        elif closed not in _WITH_PLAIN_ATTRIBUTE and not (
            closed == "tl" and text[:start].strip() and _LANGUAGE.fullmatch(text, start + 1)
        ):
            return text
        self.file.skipped.add(MARKUP, text[start:end], self.line)
        return text[:start] + text[end:]

    def _end_asides(self, is_closed: bool) -> None:
        is_harmless = is_closed or self.heading or self.in_sidebar
        text, self.asides, self.aside_text = "".join(self.aside_text), [], []
        self.file.skipped.add(NOTES if is_harmless else _UNCLOSED, text, self.aside_line)

    def _handle_marker(self, marker: re.Match[str]) -> Events:
        kind, name, line = marker["numbered"], marker["name"], self.line
        if kind:
            self._end_asides(is_closed=False)
            self.in_sidebar, self.in_verse = False, kind == "v"
            self.heading = kind if kind == "id" else None
            if kind == "id":
                self.book, self.chapter = marker["number"][:3].upper(), "1"
            elif kind == "c":
                self.chapter = marker["number"]
            yield self._verse(marker["number"], line) if kind == "v" else None
        elif name in ("c", "v"):
            raise InputError(f"expected a number after \\{name}", self.file.name, line)
        elif marker["closes"]:
            # The wrong marker closes a note too, unless it is that of a note inside it.
            if self.asides and (name == self.asides[0] or name in {*_NOTES} - {*self.asides}):
                self._end_asides(is_closed=True)
            elif name in self.asides:
                del self.asides[self.asides.index(name) :]
        elif (role := role_of(name)) in (Role.PARAGRAPH, Role.HEADING):
            self._end_asides(is_closed=False)
            self.heading, self.heading_line = name if role is Role.HEADING else None, line
            self.in_sidebar = name == "esb" or (self.in_sidebar and name != "esbe")
            yield " "
        elif role is Role.ASIDE or (role is Role.NOTE_PART and not self.asides):
            if name in _NOTES and self.asides and self.asides[0] == name:  # notes do not nest
                self._end_asides(is_closed=False)
            self.aside_line = self.aside_line if self.asides else line
            self.asides = [*self.asides[:8], name]
        elif role is Role.UNKNOWN and len(self.unknown) < 5:
            self.unknown.setdefault(name, line)

    def _verse(self, number: str, line: int) -> Start:
        if self.book is None:
            raise InputError("name the book in a first line such as \\id MRK", self.file.name, line)
        return verse_start(self.book, self.chapter, number.rstrip(",-"), self.file.name, line)
