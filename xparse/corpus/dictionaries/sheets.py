"""Dictionaries in tables: FLEx's export, headwords with their forms, and UniMorph."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from xparse.corpus.dictionaries.dictionary import Lexeme
from xparse.corpus.tables.rows import Row
from xparse.corpus.ud import UPOS

LAST_TITLE_ROW = 10
GLOSS_HEADING = re.compile(r"(english )?(gloss(es)?|definitions?|meanings?|translations?)|english")
_HEADINGS = {
    "citation": re.compile(r"citation( form)?|lemma|head ?word|entry"),
    "stem": re.compile(r"lexeme( form)?|lexical unit|stem"),
    "word": re.compile(r"(word|token)s?|(word ?)?form"),
    "forms": re.compile(r"(inflected |word ?|variant )?forms|inflections|variants?|allomorphs"),
    "class": re.compile(
        r"grammatical (info\.?|category)|u?pos|ps|tags?|parts? of speech|category|(word )?class"
    ),
    "gloss": GLOSS_HEADING,
}
_FEATURES = re.compile(r"[A-Z0-9][\w.+/{}()|,*-]*(;[\w.+/{}()|,*-]*)*")
_UNIMORPH_CLASSES = {"N", "V", "ADJ", "ADV", "PRO", "PROPN", "ART", "DET", "NUM", "ADP", "AUX"}
_HOMOGRAPH = re.compile(r"(?<=[^\W\d])[1-9₁-₉]$")

Columns = dict[str, list[int]]


def _columns(row: Row) -> Columns:
    """FLEx adds the writing system to a heading, as in `Glosses (Eng)`."""
    columns = defaultdict(list)
    for column, cell in enumerate(row.cells):
        heading = re.sub(r"\s*\(.*\)$", "", cell.lower().lstrip("# ").rstrip(":")).replace("_", " ")
        for name, pattern in _HEADINGS.items():
            if pattern.fullmatch(heading):
                columns[name].append(column)
    return dict(columns)


def _header(rows: Sequence[Row]) -> tuple[int, Columns]:
    for top, row in enumerate(rows[:LAST_TITLE_ROW]):
        columns = _columns(row)
        if len(columns) > 1 and columns.keys() & {"citation", "stem", "word"}:
            return top, columns
    return 0, {}


def is_sheet(rows: Sequence[Row]) -> bool:
    """Whether the header is a dictionary's. UD's tags beside words and glosses are a word list."""
    top, columns = _header(rows)
    if columns.keys() & {"citation", "stem", "forms"}:
        return True
    classes = [cell for row in rows[top + 1 :] for cell in _cells(row, columns, "class")]
    return "gloss" in columns and 2 * sum(c.split()[0] in UPOS for c in classes) <= len(classes)


def _cells(row: Row, columns: Columns, *names: str) -> list[str]:
    places = [column for name in names for column in columns.get(name, ())]
    return [row.cells[place] for place in places if place < len(row.cells) and row.cells[place]]


def read_sheet(rows: Sequence[Row]) -> Iterator[Lexeme]:
    top, columns = _header(rows)
    body = [row for row in rows[top + 1 :] if row.cells != rows[top].cells]
    words = [_cells(row, columns, "citation", "stem", "word") for row in body]
    # Where many words end in a digit, that is a tone and not the number of a homograph.
    has_tones = 3 * sum(bool(_HOMOGRAPH.search(each[0])) for each in words if each) > len(words)
    for row, spellings in zip(body, words, strict=True):
        if spellings:
            headword, *forms = (
                each if has_tones else _HOMOGRAPH.sub("", each) for each in spellings
            )
            for cell in _cells(row, columns, "forms"):
                forms += re.split(r"\s*[,;|]\s*" if re.search("[,;|]", cell) else r"\s+", cell)
            word_class = next(iter(_cells(row, columns, "class")), "")
            yield Lexeme(headword, word_class, tuple(_cells(row, columns, "gloss")), tuple(forms))


def _unimorph_class(row: Row) -> str | None:
    """Of a row such as `go  went  V;PST`. A participle, `V.PTCP`, is a form of a verb."""
    if len(row.cells) < 3 or not _FEATURES.fullmatch(row.cells[2]):
        return None
    names = (feature.partition(".")[0] for feature in re.split("[;|]", row.cells[2]))
    return next((name for name in names if name in _UNIMORPH_CLASSES), "")


def is_unimorph(rows: Sequence[Row]) -> bool:
    sample = rows[:: 1 + len(rows) // 200]
    fitting = [row for row in sample if _unimorph_class(row) and row.cells[1] not in UPOS]
    return 2 * len(fitting) > len(sample) and any(";" in row.cells[2] for row in fitting)


def read_unimorph(rows: Sequence[Row]) -> Iterator[Lexeme]:
    paradigms = defaultdict(list)
    for row in rows:
        if (word_class := _unimorph_class(row)) is not None:
            paradigms[row.cells[0], word_class].append(row.cells[1])
    for (headword, word_class), forms in paradigms.items():
        yield Lexeme(headword, word_class, (), tuple(forms))
