"""CSV, TSV and workbooks with a column for each language."""

import logging
import re
import unicodedata
from collections.abc import Iterator

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.formats import plaintext
from xparse.corpus.formats.passage import Sides, Unit, with_distinct_ids
from xparse.corpus.scripture.books import book_code, numbered_book
from xparse.corpus.scripture.references import parse_reference
from xparse.corpus.scripture.verses import verse_start
from xparse.corpus.tables.layout import Table, cell, read_tables
from xparse.corpus.tables.rows import Row, find_delimiter
from xparse.support.errors import InputError
from xparse.support.spool import Spool

log = logging.getLogger(__name__)

SUFFIXES = (".csv", ".xlsx", ".xlsm")
_NUMBERED_ROW = re.compile(r'"?(?:[\w.:-]{0,40}|\d? ?\w{2,20} \d{1,3}:\d{0,2})[0-9]"?[,;][^\s0-9]')
_VERSE_COLUMNS = ("b|book[ _]?(name|number|id)?", "c|chapter|chap|ch", "v|verse|vs")


def is_sheet(file: OpenFile) -> bool:
    lines = [line for line in file.filled if line[0] != "#"]
    if file.suffix == ".csv":
        return not plaintext.has_ids(file.start)
    if not file.is_strict:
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
                sheet = table.sample[0].sheet if table.sample else ""
                log.warning("%s: the sheet %r has other columns, and is left out", file.name, sheet)
                continue
            if len(sides) == 1 and not names and table.sample and table.sample[0].sheet:
                # Perhaps only a cover sheet; it is used if no other has columns.
                aliases[sides[0]] = sides[0]
            else:
                names.update(dict.fromkeys(languages))
            aliases.update({str(i): side for i, side in enumerate(sides, 1)})
            aliases.update({side: side for side in sides})
            verse_columns = [table.column(pattern) for pattern in _VERSE_COLUMNS]
            for row in table.rows:
                _require_fit(row, table, file)
                sent_id = _row_id(row, id_column, verse_columns, file.name)
                yield Unit(row.line, sent_id, dict(zip(sides, row.cells, strict=False)))

    found = Spool(units())
    languages = list(names) or ([aliases["1"]] if "1" in aliases else [])
    if names:
        found = Spool(unit for unit in found if unit.sent_id or names.keys() & unit.texts)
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


def _row_id(
    row: Row, id_column: int | None, verse_columns: list[int | None], path: str
) -> str | None:
    def value(column: int | None) -> str:
        text = " ".join(unicodedata.normalize("NFKC", cell(row.cells, column)).split())
        return text.removesuffix(".0") if re.fullmatch(r"\d+\.0", text) else text

    if None not in verse_columns and any(map(value, verse_columns)):
        book, chapter, number = map(value, verse_columns)
        numbered = book.isdecimal() and len(book) < 3 and numbered_book(int(book))
        name = numbered or book_code(book) or "_".join(book.split())
        return verse_start(name, chapter, number, path, row.line).reference.id
    verse = None if (written := value(id_column)).isdecimal() else parse_reference(written)
    return verse.id if verse else written or None
