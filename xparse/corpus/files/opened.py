"""A file that is about to be read, and the start by which its format is known."""

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import chain
from pathlib import Path

from xparse.corpus.files.lines import (
    declared_encoding,
    display_name,
    is_regular,
    read_pieces,
    whole_lines,
)
from xparse.corpus.files.office.document import OfficeDocument, is_document
from xparse.corpus.files.skipped import Skipped
from xparse.corpus.tokenize.spacing import bare_name

Lines = Iterator[tuple[int, str]]

_START_LINES = 300
_START_CHARACTERS = 2_000_000
# A New Testament in eBible's layout begins with 23,000 empty lines.
_MOST_BLANK_LINES = 50_000
_PROLOG = re.compile(r"(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*(?:\[.*?\])?\s*>)*+", re.S | re.I)
_ROOT = re.compile(r"<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)(?:\s|/?>)")


class OpenFile:
    """With `is_strict` off, the user has named the format, and no other is looked for.

    The lines of a Word or OpenDocument file are its paragraphs.
    """

    def __init__(
        self,
        path: str | Path,
        encoding: str | None = None,
        name: str | None = None,
        is_strict: bool = True,
        owner: object = None,
        letters: str = "",
        side: str | None = None,
    ) -> None:
        self.owner = owner  # keeps an unpacked archive in being
        self.path, self.name, self.is_strict = Path(path), name or display_name(path), is_strict
        self.encoding = encoding or declared_encoding(path)
        self.is_regular = is_regular(path)
        self.suffix = Path(self.name.lower().removesuffix(".gz")).suffix
        self.letters, self.side = letters, side  # as the user names them
        self.skipped = Skipped(self.name)

    @cached_property
    def document(self) -> OfficeDocument | None:
        return OfficeDocument(self.path, self.name) if is_document(self.path) else None

    def _read(self, skipped: Skipped) -> Lines:
        if self.document:
            return ((n, f"{line}\n") for n, line in self.document.lines(skipped, with_tables=False))
        return read_pieces(self.path, self.encoding, self.name)

    @cached_property
    def _begun(self) -> tuple[list[tuple[int, str]], Lines]:
        pieces = self._read(Skipped(self.name))
        first, filled, size = [], 0, 0
        for number, piece in pieces:
            first.append((number, piece))
            filled, size = filled + bool(piece.strip()), size + len(piece)
            if filled >= _START_LINES or size > _START_CHARACTERS or number > _MOST_BLANK_LINES:
                break
        # A folder may have more files than can be open at once.
        return first, iter(()) if self.is_regular else pieces

    @cached_property
    def start(self) -> list[tuple[int, str]]:
        """The first lines, blank ones too, without invisible marks."""
        return [(number, bare_name(piece.removesuffix("\n"))) for number, piece in self._begun[0]]

    @cached_property
    def filled(self) -> list[str]:
        """The first lines that are not blank, trimmed."""
        return [line.strip() for _, line in self.start if line.strip()]

    @cached_property
    def root(self) -> str | None:
        """The name of the first element, if the file begins as XML does."""
        if not self.filled or self.filled[0][0] != "<":
            return None
        text = "\n".join(self.filled) + "\n"
        found = _ROOT.match(text, prolog.end() if (prolog := _PROLOG.match(text)) else 0)
        return found[1] if found else None

    def pieces(self) -> Lines:
        """From the start. Stdin gives them only once."""
        # As a generator it holds on to the file, and so to its owner, until the last line.
        if self.is_regular:
            yield from self._read(self.skipped)
        else:
            yield from chain(*self._begun)

    def lines(self) -> Lines:
        return whole_lines(self.pieces(), self.name)
