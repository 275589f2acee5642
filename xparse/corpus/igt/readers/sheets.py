"""Examples in the rows of CSV, TSV or a workbook: words, glosses and a translation."""

import re
from collections.abc import Mapping

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.igt.draft import Draft, Drafts, punctuated
from xparse.corpus.igt.example import GlossOptions, attempt
from xparse.corpus.igt.readers.extras import HEADINGS, spoken_in, unit_of
from xparse.corpus.igt.readers.tiers import (
    Tiers,
    glossed_words,
    is_tag_line,
    shared_words,
    word_count,
)
from xparse.corpus.tables.layout import Table, cell, read_tables
from xparse.corpus.tables.rows import Row, find_delimiter, is_workbook
from xparse.support.errors import InputError

_HEADINGS = {
    **HEADINGS,
    "gloss": r".*gloss.*|ge|gl",
    "morphemes": r".*(morph|segment|analy[sz]).*|mb",
    "translation": r".*(transl|tradu).*|free|ft|meaning",
    "text": r".*(text|sentence|transcri|utterance|vernacular|example|orthog|words).*|tx",
}


def is_example_sheet(file: OpenFile) -> bool:
    if file.document and file.document.has_tables:
        return file.document.is_mostly_tables
    if is_workbook(file.path) or file.suffix == ".csv":
        return True
    if file.suffix == ".tsv" and find_delimiter(file.filled) not in (None, "\t"):
        return True
    # Three-line text may have tabs between its words, but not in its translations.
    has_columns = sum(line.count("\t") >= 2 for line in file.filled) > 0.75 * len(file.filled) - 1
    return has_columns and find_delimiter(file.filled) == "\t"


def has_gloss_heading(file: OpenFile) -> bool:
    return any(table.column(_HEADINGS["gloss"]) is not None for table in read_tables(file))


def read_example_sheet(file: OpenFile, options: GlossOptions) -> Drafts:
    faults, has_examples = [], False
    for table in read_tables(file):
        try:
            columns = _columns(table, options, file.name)
        except InputError as fault:  # another sheet may have the examples
            faults.append(fault)
            continue
        has_examples = True
        unit = unit_of(cell(table.header, columns["start"]))
        yield from (attempt(_example, row, columns, unit, file.name) for row in table.rows)
    if faults and not has_examples:
        raise faults[0]


def _columns(table: Table, options: GlossOptions, path: str) -> dict[str, int | None]:
    """By the names given; then by the headings; then by what the cells hold."""
    names = [table.name(column) for column in range(table.width)]
    found: dict[str, int | None] = {"id": table.id_column()}
    if found["id"] in map(table.column, HEADINGS.values()):  # times look like ids
        found["id"] = None
    for role, name in options.markers.items():
        by_name = (i for i, n in enumerate(names) if name.casefold() in (n.casefold(), str(i + 1)))
        if (column := next(by_name, None)) is None:
            raise InputError(f"has no column {name}, only {', '.join(names)}", path)
        found[role] = column
    for role, pattern in _HEADINGS.items():
        fitting = (i for i, n in enumerate(names) if re.fullmatch(pattern, n.casefold()))
        found.setdefault(role, next((i for i in fitting if i not in found.values()), None))
    if found["class"] is None:
        unnamed = (c for c in range(table.width) if c not in found.values() and table.values(c))
        found["class"] = next((c for c in unnamed if all(map(is_tag_line, table.values(c)))), None)
    free = [
        column
        for column in range(table.width)
        if column not in found.values()
        and table.is_language(column)
        and not all(map(is_tag_line, table.values(column)))
    ]
    if found["text"] is None and free and (found["morphemes"] is None or len(free) > 1):
        found["text"] = free.pop(0)
    if found["gloss"] is None and len(free) > (found["translation"] is None):
        found["gloss"] = _last_aligned(table, found["text"], free, found["translation"] is None)
        free = [column for column in free if column > (found["gloss"] or 0)]
    if found["translation"] is None and free:
        glosses = " ".join(table.values(found["gloss"])) if found["gloss"] is not None else ""
        found["translation"] = max(
            free, key=lambda c: shared_words(glosses, " ".join(table.values(c)))
        )
    for role in options.needed_roles:
        if found[role] is None:
            advice = f"name one of {', '.join(names)} with --column {role}=NAME"
            raise InputError(f"no {role} column was found; {advice}", path)
    # Translations into other languages go by their headings.
    others = (i for i, n in enumerate(names) if re.fullmatch(_HEADINGS["translation"], n.lower()))
    return found | {f"#{names[i]}": i for i in others if i not in found.values()}


def _last_aligned(table: Table, text: int | None, free: list[int], spares_last: bool) -> int | None:
    """The glosses have an item for each word, as the morphemes before them do."""

    def is_aligned(column: int) -> bool:
        rows = [(cell(row.cells, text), cell(row.cells, column)) for row in table.sample]
        return 2 * sum(word_count(a) == word_count(b) for a, b in rows) > len(rows)

    aligned = list(filter(is_aligned, free[: len(free) - spares_last]))
    return aligned[-1] if aligned else None


def _example(row: Row, columns: Mapping[str, int | None], unit: int, path: str) -> Draft:
    cells = {role: cell(row.cells, column) for role, column in columns.items()}
    texts = [cells[role] for role in ("text", "morphemes") if cells[role]]
    tiers = Tiers(texts, cells["gloss"], cells["class"], cells["lemma"])
    words = punctuated(glossed_words(tiers, path, row.line))
    others = {name[1:]: text for name, text in cells.items() if name[0] == "#" and text}
    place = cells["id"], path, row.line
    return Draft(words, cells["translation"], *place, cells["text"], spoken_in(cells, unit), others)
