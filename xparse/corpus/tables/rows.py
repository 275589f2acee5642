"""The rows of a CSV file, a TSV file or a workbook, and CSV that a spreadsheet opens as text."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, starmap
from pathlib import Path
from typing import NamedTuple

from xparse.corpus.files.archives import is_zip, member_names
from xparse.corpus.files.lines import MAX_LINE_CHARACTERS
from xparse.corpus.files.opened import OpenFile
from xparse.corpus.tables.workbook import workbook_rows
from xparse.corpus.tokenize.spacing import visible
from xparse.support.atomic import open_output
from xparse.support.errors import InputError

_DETECTION_LINES = 200
_DECLARED = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
_QUOTED = re.compile(r'"(?:[^"]++|"")*+"')
# A spreadsheet takes these for the start of a formula, unless an apostrophe comes first.
_FORMULA = re.compile(r"'*\s*[=+@-]")


class Row(NamedTuple):
    line: int
    cells: list[str]  # trimmed, and without empty ones at the end
    sheet: str = ""


def _row(line: int, cells: Iterable[str], sheet: str = "") -> Row:
    texts = [visible(cell).strip().strip("\u200b") for cell in cells]
    while texts and not texts[-1]:
        texts.pop()
    return Row(line, [t[1:] if t[:1] == "'" and _FORMULA.match(t) else t for t in texts], sheet)


def is_workbook(path: str | Path) -> bool:
    return is_zip(path) and "xl/workbook.xml" in member_names(path)


def read_rows(path: str | Path, encoding: str | None = None) -> Iterator[Row]:
    """The rows that are not empty. A text file with no delimiter has one cell in each."""
    return file_rows(OpenFile(path, encoding))


def file_rows(file: OpenFile) -> Iterator[Row]:
    rows: Iterator[Row]
    if is_workbook(file.path):
        rows = starmap(_row, workbook_rows(file))
    elif file.document and file.document.has_tables:
        rows = starmap(_row, file.document.rows(file.skipped))
    else:
        rows = _text_rows(file.lines(), file.name)
    return (row for row in rows if row.cells)


def split_cells(line: str) -> list[str]:
    """At tabs, or at spaces if there is no tab."""
    return [cell.strip() for cell in line.strip().split("\t" if "\t" in line.strip() else None)]


def find_delimiter(start: Sequence[str]) -> str | None:
    """A tab if a fair share of the lines has one; else the most regular other mark."""
    lines = [line for line in start if line.strip() and not line.startswith("#")]
    if 3 * sum("\t" in line.strip(" ") for line in lines) > len(lines):
        return "\t"
    bare = _QUOTED.sub("", "\n".join(lines)).split("\n")

    def regularity(mark: str) -> int:
        return max(Counter(line.count(mark) for line in bare if mark in line).values(), default=0)

    best = max(";,|", key=regularity)
    return best if 2 * sum(best in line for line in bare) > len(bare) else None


def _text_rows(lines: Iterator[tuple[int, str]], path: str) -> Iterator[Row]:
    start = list(islice(lines, _DETECTION_LINES))
    declared = _DECLARED.fullmatch(start[0][1]) if start else None
    delimiter = declared[1] if declared else find_delimiter([line for _, line in start])
    numbered = chain(start[bool(declared) :], lines)
    if delimiter is None:
        return (_row(number, [line]) for number, line in numbered)
    marks = Counter(line.count(delimiter) for _, line in start if delimiter in line)
    return _delimited(numbered, delimiter, max(marks, key=marks.__getitem__, default=0), path)


def _delimited(
    lines: Iterator[tuple[int, str]], delimiter: str, usual_marks: int, path: str
) -> Iterator[Row]:
    """A quote opens a cell only if it also closes one: typed text has quotes of its own."""
    mark = re.escape(delimiter)
    closed = re.compile(rf' *"((?:[^"]++|"")*+)" *(?={mark}|\Z)')
    still_open = re.compile(r' *"(?:[^"]++|"")*+\Z')
    following = next(lines, None)
    while following:
        (number, line), following = following, next(lines, None)
        cells, place = [], 0
        while place <= len(line):
            while still_open.match(line, place):
                # In TSV it is far more often a quotation that runs on, unless the two make one row.
                if delimiter == "\t" and not (
                    following and _completes(line, following[1], usual_marks)
                ):
                    break
                if following is None or len(line) > MAX_LINE_CHARACTERS // 10:
                    raise InputError("a quote opens a cell and is never closed", path, number)
                line, following = f"{line}\n{following[1]}", next(lines, None)
            if quoted := closed.match(line, place):
                cells.append(quoted[1].replace('""', '"'))
                place = quoted.end() + 1
            else:
                end = line.find(delimiter, place)
                end = len(line) if end < 0 else end
                cells.append(line[place:end])
                place = end + 1
        yield _row(number, cells)


def _completes(line: str, following: str, usual_tabs: int) -> bool:
    closes = following.partition("\t")[0].rstrip().endswith('"')
    return closes and line.count("\t") + following.count("\t") <= usual_tabs


def write_rows(rows: Iterable[Sequence[object]], path: str | Path) -> None:
    """CSV with the byte-order mark by which Excel knows UTF-8. No cell becomes a formula."""
    with open_output(path) as stream:
        stream.write("\ufeff")
        cells = ([f"'{t}" if _FORMULA.match(t) else t for t in map(str, row)] for row in rows)
        csv.writer(stream, lineterminator="\n").writerows(cells)
