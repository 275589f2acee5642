"""Finding a sheet's header under its titles, and what its columns hold."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, groupby, islice
from statistics import mean

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.skipped import AS_LINES, HEADINGS, Reason
from xparse.corpus.scripture.references import parse_reference
from xparse.corpus.tables.rows import Row, file_rows
from xparse.corpus.tokenize.sentence_breaks import is_running_text
from xparse.corpus.tokenize.spacing import bare_name

_SAMPLE_ROWS, _MOST_TITLES = 200, 10
_ABOVE = Reason("text above the table", f"move it into a column, or {AS_LINES}")
_ID_NAME = re.compile(
    r"(\w+[ _])?(id|ref|reference|no|nr|num|number|key|index)|(sent|verse|vref)(id)?|n|#|n[º°]|ex"
)
_NOTE_NAME = re.compile(
    r"notes?|comments?|remarks?|speakers?|consultant|author|date|time|start|end|url|file(name)?"
    r"|status|label|domain|topic|genre|split|score|page|pos|tags?|\w*[ _]?gloss(es)?|morphemes?"
    r"|analyzed_word|segmentation|book|chapter|lang(uage)?|judge?ment"
)
_TEXT_NAME = re.compile(
    r"(\w+[ _])?(text|sentence|translation|transcription|utterance|source|target|example)s?"
    r"|src|tgt|trg|english|spanish|french|portuguese|russian|en|eng|es|fr"
)
_ID = re.compile(r"[\w.:/#()-]{0,60}\d[\w.)-]{0,12}")


@dataclass(frozen=True)
class Table:
    header: Sequence[str]  # empty if there is none
    sample: Sequence[Row]  # the first of `rows`
    rows: Iterator[Row]

    @property
    def width(self) -> int:
        return max([len(self.header), *(len(row.cells) for row in self.sample)])

    def name(self, column: int) -> str:
        """A column with no heading goes by its number."""
        return " ".join(bare_name(cell(self.header, column)).split()) or str(column + 1)

    def values(self, column: int) -> list[str]:
        return [value for row in self.sample if (value := cell(row.cells, column))]

    def column(self, pattern: str) -> int | None:
        found = (i for i, name in enumerate(self.header) if re.fullmatch(pattern, _key(name)))
        return next(found, None)

    def id_column(self) -> int | None:
        """References if there are any; else the first column that is named or filled like ids."""
        columns = [(column, self.values(column)) for column in range(self.width)]
        for column, values in columns:
            if _mostly([parse_reference(" ".join(value.split())) is not None for value in values]):
                return column
        for column, values in columns:
            is_named = _ID_NAME.fullmatch(_key(cell(self.header, column)))
            is_short = _mostly([len(value.split()) <= 3 for value in values])
            is_distinct = len(set(values)) > 0.8 * len(values)
            if is_distinct and ((is_named and is_short) or (not column and _are_ids(values))):
                return column
        return None

    def is_language(self, column: int) -> bool:
        """Notes, numbers and categories are not."""
        values, name = self.values(column), _key(cell(self.header, column))
        if _NOTE_NAME.fullmatch(name) or not (name or values) or (self.header and not name):
            return False
        if not values:
            return len(self.sample) == _SAMPLE_ROWS
        is_category = len(values) >= 20 and len(set(values)) < len(values) / 4
        is_short = mean(len(value.split()) for value in values) < 2
        has_letters = _mostly([any(map(str.isalpha, value)) for value in values], 0.5)
        return has_letters and not _are_ids(values) and not (is_category and is_short)


def cell(cells: Sequence[str], column: int | None) -> str:
    return cells[column] if column is not None and column < len(cells) else ""


def _key(name: str) -> str:
    return bare_name(name).casefold().strip(" .:")


def _mostly(tests: Sequence[bool], share: float = 0.8) -> bool:
    return sum(tests) > share * len(tests)


def _are_ids(values: Sequence[str]) -> bool:
    return _mostly(
        [bool(_ID.fullmatch(bare_name(value)) or parse_reference(value)) for value in values]
    )


def read_tables(file: OpenFile) -> Iterator[Table]:
    """One for each sheet. Each must be read before the next is asked for."""
    earlier: list[str] = []

    def body(rows: Iterator[Row], header: list[str]) -> Iterator[Row]:
        for row in rows:
            if row.cells == header:
                file.skipped.add(HEADINGS, " ".join(header), row.line)
            else:
                yield row

    for _, group in groupby(file_rows(file), lambda row: row.sheet):
        rows = iter(group)
        sample = list(islice(rows, _SAMPLE_ROWS))
        header, first = _header(sample)
        for row in sample[:first]:
            is_text = row.cells is not header and any(map(is_running_text, row.cells))
            file.skipped.add(_ABOVE if is_text else HEADINGS, " ".join(row.cells), row.line)
        # A document's table that goes on after a page or a heading has no header of its own.
        if file.document and not header and max(len(row.cells) for row in sample) == len(earlier):
            header = earlier
        earlier = header
        yield Table(header, sample[first:], body(chain(sample[first:], rows), header))


def _header(rows: Sequence[Row]) -> tuple[list[str], int]:
    """The header's cells, and the index of the first row of data."""
    width = Counter(len(row.cells) for row in rows[len(rows) // 3 :]).most_common(1)[0][0]
    top = [row.cells for row in rows[:_MOST_TITLES]]
    full = [i for i, cells in enumerate(top) if sum(map(bool, cells)) >= min(2, width)]
    candidates = [i for i in full if len(top[i]) >= width and _could_be_header(top[i])][:3]
    for index in candidates:
        # Only a title, which a comma may have cut in two, stands above it.
        if sum(earlier < index for earlier in full) <= 1 and any(map(_is_heading, top[index])):
            return top[index], index + 1
    first = next((i for i in full if len(top[i]) >= width), 0)
    if first in candidates and _differs(top[first], rows[first + 1 :]):
        return top[first], first + 1
    return [], full[0] if full else 0


def _could_be_header(cells: Sequence[str]) -> bool:
    def is_name(text: str) -> bool:
        is_sentence = text.endswith((".", "?", "!", "।", "。")) or len(text.split()) > 4
        return _is_heading(text) or not (is_sentence or _are_ids([text]))

    return all(map(is_name, cells))


def _is_heading(text: str) -> bool:
    return any(kind.fullmatch(_key(text)) for kind in (_ID_NAME, _NOTE_NAME, _TEXT_NAME))


def _differs(cells: Sequence[str], body: Sequence[Row]) -> bool:
    """Whether the row has a name above ids, or far shorter cells than those below."""
    if not body:
        return False
    if _are_ids([cell(row.cells, 0) for row in body]):
        return True
    below = mean(len(text.split()) for row in body for text in row.cells if text)
    own = mean(len(text.split()) for text in cells if text)
    return own <= below / 2 or (own == 1 and below > 1.3)
