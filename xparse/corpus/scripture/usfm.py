"""USFM, the markup of Paratext.

The markers' meanings come from `usfmtc`. Its parser is not used: it copies the rest of the file at
every marker, so that its time grows with the square of a book's length.
"""

import logging
import re
from collections.abc import Iterator

from xparse.corpus.files.lines import declared_encoding
from xparse.corpus.files.opened import OpenFile
from xparse.corpus.formats.passage import Passage
from xparse.corpus.scripture.books import CODES
from xparse.corpus.scripture.paratext import project_of
from xparse.corpus.scripture.styles import Role, role_of
from xparse.corpus.scripture.verses import Events, Start, gather, verse_start
from xparse.support.errors import InputError

log = logging.getLogger(__name__)

SUFFIXES = (".usfm", ".sfm", ".ptx")
# A marker with its number if it has one, or else with the space that belongs to it.
_MARKER = re.compile(
    r"\\(?:(?P<numbered>[cv]|id)(?:[ \t\xa0]+|(?=\d))(?P<number>\w[\w,‐-—\u200e\u200f-]*)\.?"
    r"|\+?(?P<name>[A-Za-z][A-Za-z0-9_-]*+|(?=\*))(?:(?P<closes>\*)|[ \t]?))"
)
_ATTRIBUTES = re.compile(r'\|\s*[\w-]+\s*=\s*["“]')
_WITH_PLAIN_ATTRIBUTE = ("w", "rb", "jmp", "ref", "k", "wg", "wh", "wa", "wl", "")
_VERSE = re.compile(r"\\v ?\d")


def is_usfm(file: OpenFile) -> bool:
    """Toolbox has markers too, and may be called `.sfm`, but numbers no verses."""
    if file.suffix == ".usfm":
        return True
    begins = any(re.match(r"\\(id +[0-9A-Z]{3}\b|c +\d+\s*$)", line) for line in file.filled[:5])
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


def in_project_encoding(file: OpenFile) -> OpenFile:
    if file.encoding or file.suffix not in SUFFIXES:
        return file
    if encoding := declared_encoding(file.path, project_of(file).encoding):
        return OpenFile(file.path, encoding, file.name, file.is_strict, file.owner)
    return file


def read_usfm(file: OpenFile) -> Iterator[Passage]:
    return gather(_Scanner(file).events(), project_of(file).versification)


class _Scanner:
    def __init__(self, file: OpenFile) -> None:
        self.file, self.book, self.chapter = file, _book_in_name(file), "1"
        self.heading: str | None = None  # the marker of the paragraph that is left out
        self.asides: list[str] = []
        self.in_sidebar = False
        self.unknown: dict[str, int] = {}

    def events(self) -> Events:
        for number, line in self.file.lines():
            place, is_bare = 0, False
            for marker in _MARKER.finditer(line):
                yield self._text(line[place : marker.start()], marker)
                yield from self._handle_marker(marker, number)
                place, is_bare = marker.end(), not line[marker.end() :][:200].strip()
            yield self._text(line[place:] + " ", None)
            # A remark ends with its line, and so does a bare `\s5`, which only marks a chunk.
            if self.heading == "rem" or (self.heading == "s5" and is_bare):
                self.heading = None
        for name, number in self.unknown.items():
            log.warning(
                "%s:%d: \\%s is no USFM marker; its text is kept", self.file.name, number, name
            )

    def _text(self, text: str, following: re.Match[str] | None) -> str:
        if self.heading or self.asides or self.in_sidebar:
            return ""
        if "|" in text:  # which is a letter in some languages, and a full stop in others
            if found := _ATTRIBUTES.search(text):
                text = text[: found.start()]
            elif following and following["closes"] and following["name"] in _WITH_PLAIN_ATTRIBUTE:
                text = text.rpartition("|")[0]
        return text.replace("~", " ").replace("//", " ")

    def _handle_marker(self, marker: re.Match[str], line: int) -> Events:
        kind, name = marker["numbered"], marker["name"]
        if kind:
            self.asides, self.in_sidebar = [], False
            self.heading = None if kind == "v" else kind
            if kind == "id":
                self.book, self.chapter = marker["number"][:3].upper(), "1"
            elif kind == "c":
                self.chapter = marker["number"]
            yield self._verse(marker["number"], line) if kind == "v" else None
        elif name in ("c", "v"):
            raise InputError(f"expected a number after \\{name}", self.file.name, line)
        elif marker["closes"]:
            if name in self.asides:
                del self.asides[self.asides.index(name) :]
        elif (role := role_of(name)) in (Role.PARAGRAPH, Role.HEADING):
            self.asides, self.heading = [], name if role is Role.HEADING else None
            self.in_sidebar = name == "esb" or (self.in_sidebar and name != "esbe")
            yield " "
        elif role is Role.ASIDE or (role is Role.NOTE_PART and not self.asides):
            self.asides = [*self.asides[:8], name]
        elif role is Role.UNKNOWN and len(self.unknown) < 5:
            self.unknown.setdefault(name, line)

    def _verse(self, number: str, line: int) -> Start:
        if self.book is None:
            raise InputError("name the book in a first line such as \\id MRK", self.file.name, line)
        return verse_start(self.book, self.chapter, number.rstrip(",-"), self.file.name, line)
