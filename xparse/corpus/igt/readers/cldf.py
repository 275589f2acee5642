"""The example table of a CLDF dataset (Forkel et al. 2018), alone or through its metadata."""

import csv
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

from xparse.corpus.files.lines import read_lines
from xparse.corpus.files.opened import Lines, OpenFile
from xparse.corpus.files.skipped import HEADINGS, Skipped
from xparse.corpus.igt.draft import Draft, Drafts, accounted, punctuated
from xparse.corpus.igt.example import GlossOptions, attempt
from xparse.corpus.igt.readers import extras
from xparse.corpus.igt.readers.tiers import (
    Tiers,
    as_written,
    cells_under,
    fit_glosses,
    glossed_words,
)
from xparse.corpus.igt.words import segmented
from xparse.support.errors import InputError

# CLDF's terms, and the column names that a table without metadata must use for them.
_COLUMNS = {
    "id": "ID",
    "languageReference": "Language_ID",
    "primaryText": "Primary_Text",
    "analyzedWord": "Analyzed_Word",
    "gloss": "Gloss",
    "translatedText": "Translated_Text",
    "grammaticalityJudgement": "Grammaticality_Judgement",
}


@dataclass(frozen=True)
class _Table:
    columns: Mapping[str, str] = field(default_factory=_COLUMNS.copy)
    separators: Mapping[str, str] = field(default_factory=dict)


def dataset_file(folder: Path) -> Path | None:
    """The file to read for a dataset's folder."""
    for place in (folder, folder / "cldf"):
        if found := [*sorted(place.glob("*metadata.json")), *place.glob("examples.csv")]:
            return found[0]
    return None


def is_cldf(file: OpenFile) -> bool:
    text = "".join(file.filled)
    is_metadata = text.startswith('{"') and bool(re.search(r'cldf|"tables"', text))
    return is_metadata or any("translated_text" in line.lower() for line in file.filled[:9])


def read_cldf(file: OpenFile, options: GlossOptions) -> Drafts:
    lines = file.lines()
    first = next((row for row in lines if row[1].strip()), (1, ""))
    lines = chain([first], lines)
    if not first[1].lstrip().startswith("{"):
        return _read_table(lines, file.name, _Table(), file.skipped)
    path, table = _described_table("\n".join(line for _, line in lines), file.name, first[0])
    return _read_table(read_lines(path, options.encoding), str(path), table, file.skipped)


def _described_table(text: str, name: str, start: int) -> tuple[Path, _Table]:
    try:
        tables = json.loads(text)["tables"]
        table = next(t for t in tables if t.get("dc:conformsTo", "").endswith("#ExampleTable"))
        described = {
            column.get("propertyUrl", "").rpartition("#")[2]: column
            for column in table["tableSchema"]["columns"]
        }
        folder = Path(name).parent
        path = folder / table["url"]
        if not path.resolve().is_relative_to(folder.resolve()):
            raise InputError("the example table is outside the dataset's folder", name)
        return path, _Table(
            _COLUMNS | {term: str(column["name"]) for term, column in described.items()},
            {term: str(c["separator"]) for term, c in described.items() if c.get("separator")},
        )
    except json.JSONDecodeError as error:
        raise InputError(f"not valid JSON: {error.msg}", name, error.lineno + start - 1) from None
    except InputError:
        raise
    except (StopIteration, KeyError, TypeError, AttributeError, ValueError, RecursionError):
        raise InputError("the CLDF metadata describes no ExampleTable", name) from None


def _read_table(lines: Lines, path: str, table: _Table, skipped: Skipped) -> Drafts:
    gloss, translation = table.columns["gloss"], table.columns["translatedText"]
    names = gloss.lower(), translation.lower()
    start, heading = 0, ""
    for number, heading in lines:
        skipped.add(HEADINGS, heading, number)
        if all(name in heading.lower() for name in names):
            start = number
            break
    if not start:
        raise InputError(f"expected a header with the columns {gloss} and {translation}", path, 1)
    texts = chain([heading], (line + "\n" for _, line in lines))
    reader = csv.reader(texts, delimiter=max(",;\t|", key=heading.count), strict=True)
    line = start
    try:
        header = [name.strip().lower() for name in next(reader)]
        line = start + reader.line_num
        columns = {term: name.lower() for term, name in table.columns.items()}
        for role, pattern in extras.HEADINGS.items():
            columns[role] = next((name for name in header if re.fullmatch(pattern, name)), "\n")
        unit = extras.unit_of(columns["start"])
        for cells in reader:
            if any(cell.strip() for cell in cells[len(header) :]):
                cause = f"the row has {len(cells)} cells, but the header has {len(header)}"
                yield accounted(InputError(cause, path, line), cells, skipped, line)
            elif any(cell.strip() for cell in cells):
                named = dict(zip(header, cells, strict=False))
                row = {term: named.get(name, "") for term, name in columns.items()}
                result = attempt(_example, row, table, unit, path, line)
                yield accounted(result, cells, skipped, line)
            line = start + reader.line_num
    except csv.Error as error:
        raise InputError(f"not valid CSV: {error}", path, line) from None


def _example(row: Mapping[str, str], table: _Table, unit: int, path: str, line: int) -> Draft:
    def cells(term: str) -> list[str]:
        # Many datasets spell the tab as a backslash and a t.
        separator = table.separators.get(term, "\t" if "\t" in row[term] else "\\t")
        return [cell.strip() for cell in row[term].strip(" \r\n").split(separator)]

    if "*" in row["grammaticalityJudgement"]:
        raise InputError("the example is starred as ungrammatical", path, line)
    analysed, text = cells("analyzedWord"), row["primaryText"]
    classes, citations = "\t".join(cells("class")), "\t".join(cells("lemma"))
    if len(analysed) > 1 and (glosses := fit_glosses(analysed, cells("gloss"))) is not None:
        others = cells_under(analysed, classes), cells_under(analysed, citations)
        words = as_written(list(map(segmented, analysed, glosses, analysed, *others)), text)
    else:
        texts = [each for each in (text, " ".join(analysed)) if each.strip()]
        tiers = Tiers(texts, "\t".join(cells("gloss")), classes, citations)
        words = glossed_words(tiers, path, line)
    place, language = (row["id"], path, line), row["languageReference"].strip() or None
    comments = extras.spoken_in(row, unit)
    return Draft(punctuated(words), row["translatedText"], *place, text, comments, {}, language)
