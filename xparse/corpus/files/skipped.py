"""The account that a reader keeps of the text that it leaves out."""

import logging
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import NamedTuple

import regex

log = logging.getLogger(__name__)

_WORD = regex.compile(r"[\p{L}\p{M}]+")
_LINES_SHOWN, _EXAMPLE_CHARACTERS = 5, 60


class Reason(NamedTuple):
    """With `advice`, it is text that the user may miss, and is warned of."""

    what: str
    advice: str = ""


# What the formats mark as no part of the text.
METADATA = Reason("metadata")
HEADINGS = Reason("headings")
NOTES = Reason("notes")
COMMENTS = Reason("comments")
CODES = Reason("codes")
ANALYSIS = Reason("glosses and other annotation")
AS_LINES = "read every line with --format lines"


class Piece(NamedTuple):
    reason: Reason
    text: str
    line: int
    path: str = ""


@dataclass
class Listing:
    """What was left out of the files that were read to their end."""

    letters: Counter[str] = field(default_factory=Counter)  # by kind
    pieces: list[Piece] | None = None


_listing: ContextVar[Listing | None] = ContextVar("listing", default=None)


@contextmanager
def listing(with_pieces: bool = False) -> Iterator[Listing]:
    """Outside this, only the text that is warned of is counted."""
    token = _listing.set(found := Listing(pieces=[] if with_pieces else None))
    try:
        yield found
    finally:
        _listing.reset(token)


def letter_count(text: str) -> int:
    return sum(map(str.isalpha, text))


def shortened(text: str) -> str:
    text = " ".join(text[: 20 * _EXAMPLE_CHARACTERS].split())
    return text if len(text) <= _EXAMPLE_CHARACTERS else text[:_EXAMPLE_CHARACTERS] + "…"


@dataclass
class _Loss:
    example: str
    letters: int = 0
    lines: dict[int, None] = field(default_factory=dict)  # the first few


class Skipped:
    """Of one file. A file may be read several times, and is reported on once."""

    def __init__(self, path: str) -> None:
        self.path, self._is_reported = path, False
        self.restart()

    def restart(self) -> None:
        self._losses: dict[Reason, _Loss] = {}
        self._listing, self._pieces = _listing.get(), list[Piece]()

    def add(self, reason: Reason, text: str, line: int) -> None:
        if not (reason.advice or self._listing) or not (count := letter_count(text)):
            return
        if self._listing and self._listing.pieces is not None:
            self._pieces.append(Piece(reason, " ".join(text.split()), line, self.path))
        if reason not in self._losses:
            self._losses[reason] = _Loss(shortened(text))
        loss = self._losses[reason]
        loss.letters += count
        if len(loss.lines) <= _LINES_SHOWN:
            loss.lines[line] = None

    def add_rest(
        self, reason: Reason, whole: Iterable[str], kept: Iterable[str], line: int
    ) -> None:
        """The words of `whole` that `kept` lacks, where a reader picks and does not drop."""
        if reason.advice or self._listing:
            words = Counter(_WORD.findall(" ".join(whole))) - Counter(_WORD.findall(" ".join(kept)))
            self.add(reason, " ".join(words.elements()), line)

    def report(self) -> None:
        if self._is_reported:
            return
        self._is_reported = True
        if self._listing and self._listing.pieces is not None:
            self._listing.pieces += sorted(self._pieces, key=lambda piece: piece.line)
        for reason, loss in self._losses.items():
            if self._listing:
                self._listing.letters[reason.what] += loss.letters
            if reason.advice:
                self._warn(reason, loss)

    def _warn(self, reason: Reason, loss: _Loss) -> None:
        first, *later = loss.lines
        more = ", ".join(map(str, later[: _LINES_SHOWN - 1]))
        more += " and more" * (len(later) >= _LINES_SHOWN)
        log.warning(
            "%s:%d: left out %s, such as %r (%s letters%s); %s."
            " `xparse convert --skipped` lists all that is left out",
            *(self.path, first, reason.what, loss.example, f"{loss.letters:,}"),
            *(more and f", also at line {more}", reason.advice),
        )
