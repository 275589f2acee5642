"""CSV, TSV and workbooks with a column for each language."""

import calendar
import logging
import re
import unicodedata
from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.skipped import METADATA, Reason
from xparse.corpus.formats import plaintext
from xparse.corpus.formats.passage import Sides, Unit, spoken, with_distinct_ids
from xparse.corpus.scripture.books import book_code, numbered_book
from xparse.corpus.scripture.references import parse_reference
from xparse.corpus.scripture.verses import verse_start
from xparse.corpus.tables.layout import Table, cell, read_tables
from xparse.corpus.tables.rows import Row, find_delimiter
from xparse.corpus.tokenize.spacing import bare_name
from xparse.support.errors import InputError
from xparse.support.spool import Spool

log = logging.getLogger(__name__)

SUFFIXES = (".csv", ".xlsx", ".xlsm")
_NUMBERED_ROW = re.compile(r'"?(?:[\w.:-]{0,40}|\d? ?\w{2,20} \d{1,3}:\d{0,2})[0-9]"?[,;][^\s0-9]')
_VERSE_COLUMNS = ("b|book[ _]?(name|number|id)?", "c|chapter|chap|ch", "v|verse|vs")
_MONTHS = [name.lower() for name in calendar.month_abbr]
# What a spreadsheet makes of the verses `3-4`, and then shows or saves.
_DATE = re.compile(
    r"(\d\d?)[- ]([A-Za-z]{3})(?:[- ]\d{2,4})?|([A-Za-z]{3})-(\d\d)"
    r"|\d{4}[-/](\d\d)[-/](\d\d)|(\d\d?)/(\d\d?)/\d{2,4}|(\d\d)\.(\d\d)\.\d{4}"
)
_OTHER_COLUMNS = Reason(
    "sheets or tables that have other columns",
    "give them the same headings, or a file of their own",
)
_NO_COLUMN = Reason("cells to the right of the columns", "give their column a heading")


def is_sheet(file: OpenFile) -> bool:
    lines = [line for line in file.filled if line[0] != "#"]
    if file.suffix == ".csv":
        return not plaintext.has_ids(file.start)
    if not file.is_strict or plaintext.has_list(file.start):
        return False
    if find_delimiter([line for _, line in file.start]) == "\t":
        columned = sum("\t" in line for line in lines)
        return 2 * columned > len(lines) and not plaintext.has_ids(file.start)
    return 2 * sum(bool(_NUMBERED_ROW.match(line)) for line in lines) > len(lines)


def read_sheet(file: OpenFile) -> Sides:
    names: dict[str, None] = {}
    aliases: dict[str, str] = {}

    def units() -> Iterator[Unit]:
        for table in read_tables(file):
            sides = _column_names(table)
            id_column = table.id_column()
            languages = [s for i, s in enumerate(sides) if i != id_column and table.is_language(i)]
            if names and not names.keys() & languages:
                for row in table.rows:
                    file.skipped.add(_OTHER_COLUMNS, " ".join(row.cells), row.line)
                continue
            if len(sides) == 1 and not names and table.sample and table.sample[0].sheet:
                # Perhaps only a cover sheet; it is used if no other has columns.
                aliases[sides[0]] = sides[0]
            else:
                names.update(dict.fromkeys(languages))
            aliases.update({str(i): side for i, side in enumerate(sides, 1)})
            aliases.update({side: side for side in sides})
            ids, speaker = _Ids(table, file.name), table.column("speakers?|participant")
            for row in table.rows:
                _require_fit(row, table, file)
                file.skipped.add(_NO_COLUMN, " ".join(row.cells[len(sides) :]), row.line)
                texts = dict(zip(sides, row.cells, strict=False))
                yield Unit(row.line, ids.of(row), texts, "", spoken(cell(row.cells, speaker)))

    def in_languages(units: Iterable[Unit]) -> Iterator[Unit]:
        for unit in units:
            if unit.sent_id or names.keys() & unit.texts:
                yield unit
            else:  # of a cover sheet
                file.skipped.add(METADATA, " ".join(unit.texts.values()), unit.line)

    found = Spool(units())
    languages = list(names) or ([aliases["1"]] if "1" in aliases else [])
    if names:
        found = Spool(in_languages(found))
    if 2 * sum(unit.sent_id is not None for unit in found) > len(found):
        identified = (unit._replace(sent_id=unit.sent_id or f"row-{unit.line}") for unit in found)
        found = Spool(with_distinct_ids(identified))
    return Sides(found, languages, aliases=aliases)


def _column_names(table: Table) -> list[str]:
    names = [table.name(column) for column in range(table.width)]
    return [f"{n} ({i + 1})" if n in names[:i] else n for i, n in enumerate(names)]


def _require_fit(row: Row, table: Table, file: OpenFile) -> None:
    """In CSV, a cell too many is a comma that was not quoted, and has shifted the others."""
    width = len(table.header) or table.width
    if len(row.cells) > width and not row.sheet:
        cause = f"the row has {len(row.cells)} cells for {width} columns; is a quote missing?"
        raise InputError(cause, file.name, row.line)


class _Ids:
    """The ids of a table's rows, which are asked for in order."""

    def __init__(self, table: Table, path: str) -> None:
        self.path, self.column = path, table.id_column()
        self.verse_columns = [table.column(pattern) for pattern in _VERSE_COLUMNS]
        self.book = self.chapter = ""
        self.dates = 0

    def of(self, row: Row) -> str | None:
        book, chapter, verses = (_value(row, column) for column in self.verse_columns)
        if None not in self.verse_columns and (book or chapter or verses):
            # They are often written only where they change.
            self.book, self.chapter = book, chapter = book or self.book, chapter or self.chapter
            if meant := _range_behind(_as_date(verses)):
                self._warn(row, f"the verse {verses!r} became a date, and is read as {meant}")
            numbered = book.isdecimal() and len(book) < 3 and numbered_book(int(book))
            name = numbered or book_code(book) or "_".join(book.split())
            return verse_start(name, chapter, meant or verses, self.path, row.line).reference.id
        written = _value(row, self.column)
        if _range_behind(written):
            self._warn(row, f"the id {written!r} is a date, and may have been typed as a range")
        verse = None if written.isdecimal() else parse_reference(written)
        return verse.id if verse else written or None

    def _warn(self, row: Row, cause: str) -> None:
        self.dates += 1
        if self.dates <= 5:
            log.warning("%s:%d: %s; format the column as text", self.path, row.line, cause)


def _value(row: Row, column: int | None) -> str:
    text = " ".join(bare_name(unicodedata.normalize("NFKC", cell(row.cells, column))).split())
    return text.removesuffix(".0") if re.fullmatch(r"\d+\.0", text) else text


def _as_date(verse: str) -> str:
    """A date whose cell is made a number again shows as a count of days."""
    is_days = re.fullmatch("[3-5][0-9]{4}", verse)
    return str(date(1899, 12, 30) + timedelta(int(verse))) if is_days else verse


def _range_behind(text: str) -> str | None:
    """A range counts upwards, whichever of its numbers became the month."""
    if not (found := _DATE.fullmatch(text)):
        return None
    parts = [part.lower() for part in found.groups() if part]
    if not all(part.isdecimal() or part in _MONTHS for part in parts):
        return None
    first, last = sorted(int(part) if part.isdecimal() else _MONTHS.index(part) for part in parts)
    return f"{first}-{last}"
