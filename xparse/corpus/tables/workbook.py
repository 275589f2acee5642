"""An Excel workbook's cells, as the spreadsheet shows them."""

import calendar
import datetime
import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from typing import IO, Any

from xparse.corpus.files.office.blocks import MOST_COLUMNS
from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.skipped import Reason
from xparse.support.errors import InputError

_HIDDEN = Reason("hidden sheets")
_TOO_WIDE = Reason(f"cells past column {MOST_COLUMNS:,}", "move them to the left")
_MERGED = re.compile(rb"<(?:\w+:)?mergeCell\s[^<>]*?ref=[\"']([A-Z]{1,3}\d+:[A-Z]{1,3}\d+)")
_ESCAPE = re.compile("_x(00[01][0-9A-F]|005F)_", re.IGNORECASE)
_DIGITS = re.compile(r"(#,##)?#*(0+)(?:\.(0*)(#*))?(%?)")
_DATE_PART = re.compile(r"d+|m+|y+")


def workbook_rows(file: OpenFile) -> Iterator[tuple[int, list[str], str]]:
    """Each row's number, cells and sheet, for the visible sheets one after another."""
    from openpyxl import load_workbook

    try:
        with file.path.open("rb") as stream, warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            for sheet in load_workbook(stream, read_only=True, data_only=True).worksheets:
                for number, cells in _filled_down(sheet):
                    if sheet.sheet_state == "visible":
                        file.skipped.add(_TOO_WIDE, " ".join(cells[MOST_COLUMNS:]), number)
                        yield number, cells[:MOST_COLUMNS], sheet.title
                    else:
                        file.skipped.add(_HIDDEN, " ".join(cells), number)
    except Exception as error:  # openpyxl lets through whatever its parts raise
        raise InputError(f"is a damaged workbook: {str(error)[:100]}", file.name) from None


def _filled_down(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    """A cell that is merged over several rows stands in each of them."""
    # A streamed sheet does not tell its merged cells.
    with sheet._get_source() as source:
        merges = _merges(source)
    sheet.reset_dimensions()  # they are often saved wrongly
    held: dict[int, tuple[int, str]] = {}  # by column: the last row, and the text
    for number, row in enumerate(sheet.iter_rows(), 1):
        cells = [shown(cell.value, cell.number_format or "") for cell in row]
        held = {column: merged for column, merged in held.items() if merged[0] >= number}
        for column, (_, text) in held.items() if any(cells) else ():
            cells += [""] * (column + 1 - len(cells))
            cells[column] = text
        held |= {c: (last, cells[c]) for c, last in merges.get(number, ()) if c < len(cells)}
        yield number, cells


def _merges(source: IO[bytes]) -> dict[int, set[tuple[int, int]]]:
    """By their first row: the column, counted from 0, and the last row."""
    from openpyxl.utils.cell import range_boundaries

    found, text = defaultdict(set), b""
    while chunk := source.read(1 << 20):
        text = text[-200:] + chunk
        for place in _MERGED.finditer(text):
            column, first, _, last = (n or 1 for n in range_boundaries(place[1].decode()))
            if text[place.end() : place.end() + 1]:  # or else the chunk may have cut it short
                found[first].add((column - 1, last))
    return found


def shown(value: object, layout: str = "") -> str:
    """A time is taken for a reference that was typed, so `3:05` is `3:5`.

    >>> shown(1.1, "0.00"), shown(datetime.timedelta(hours=25, minutes=3))
    ('1.10', '25:3')
    """
    if value is None or isinstance(value, str):
        return _ESCAPE.sub(lambda found: _unescaped(found[1]), value or "")
    layout = re.sub(r'\[[^\]]*\]|[_*].|["\\]', "", layout.partition(";")[0])
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60}" + f":{seconds}" * bool(seconds)
    if isinstance(value, datetime.date):
        return _date(value, layout.lower())
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _number(value, layout)
    return str(value)


def _unescaped(code: str) -> str:
    character = chr(int(code, 16))
    return character if character in "_\t\n" else " " * character.isspace() * (character != "\r")


def _number(value: float, layout: str) -> str:
    if not (digits := _DIGITS.fullmatch(layout)):
        return str(int(value)) if value == int(value) else f"{value:.15g}"
    grouped, whole, fixed, optional, percent = (part or "" for part in digits.groups())
    text = f"{value * (100 if percent else 1):{',' * bool(grouped)}.{len(fixed + optional)}f}"
    before, _, after = text.partition(".")
    after = after.rstrip("0").ljust(len(fixed), "0")
    return before.zfill(len(whole)) + f".{after}" * bool(after) + percent


def _date(date: datetime.date, layout: str) -> str:
    """With a month's name as shown. In figures the order depends on the country, so it is ISO's."""
    if "mmm" not in layout or "h" in layout:
        return str(date).removesuffix(" 00:00:00")
    parts = {
        "d": str(date.day), "dd": f"{date.day:02}", "yy": f"{date.year % 100:02}",
        "yyyy": str(date.year), "mmm": calendar.month_abbr[date.month],
        "mmmm": calendar.month_name[date.month],
    }  # fmt: skip
    return _DATE_PART.sub(lambda found: parts.get(found[0], ""), layout).strip(", ")
