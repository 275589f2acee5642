"""A table of a project's own glosses and word classes, with their meanings in UD."""

import logging
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from xparse.corpus.feature_values import UNIVERSAL_VALUES
from xparse.corpus.igt.abbreviations import Feature
from xparse.corpus.igt.conventions import Conventions, class_key
from xparse.corpus.tables.layout import cell
from xparse.corpus.tables.rows import read_rows
from xparse.corpus.ud import UPOS
from xparse.support.errors import InputError

log = logging.getLogger(__name__)

_FEATURE = re.compile(r"([A-Z][A-Za-z0-9]*(?:\[[a-z0-9]+\])?)=([A-Z0-9][A-Za-z0-9]*)")
_TYPED_GAP = re.compile(r"\s+(?=\S+=|[A-Z_ ,|]+$|\S+$)")  # where spaces part the columns
_MEANING_HEADING = re.compile(r"(?i)[^=]*\b(feat\w*|upos|tags?|ud|meanings?|values?|maps?)\b[^=]*")


def read_conventions(path: str | Path, encoding: str | None = None) -> Conventions:
    """Each row has a gloss and its features, or a word class and its tags. `_` is for neither."""
    glosses: dict[str, tuple[Feature, ...]] = {}
    classes: dict[str, tuple[str, ...]] = {}
    for line, name, meaning in _rows(path, encoding):
        values = re.split(r"[\s,;|]+", meaning)
        if values == ["_"]:
            glosses[name] = classes[class_key(name)] = ()
        elif name and {*values} <= {*UPOS}:
            classes[class_key(name)] = tuple(sorted({*values}))
        elif not name or "=" not in meaning:
            cause = "expected a gloss and features such as Tense=Past, or a class and tags"
            raise InputError(f"{cause} such as NOUN", path, line)
        elif name.isalnum():
            glosses[name] = tuple(_feature(value, path, line) for value in values)
        else:
            cause = f"{name[:30]!r} is not one abbreviation; give each of its parts a row"
            raise InputError(cause, path, line)
    if not (glosses or classes):
        raise InputError("has no row with a gloss or a class, and its meaning in UD", path)
    return Conventions(glosses, classes)


def _rows(path: str | Path, encoding: str | None) -> Iterator[tuple[int, str, str]]:
    """A heading may say which column has the meanings. Only titles stand above it."""
    rows = [
        (line, cells if len(cells) > 1 else _TYPED_GAP.split(cells[0], maxsplit=1))
        for line, cells, _ in read_rows(path, encoding)
        if not cells[0].startswith("#")
    ]
    start, column = 0, 1
    for number, (_, cells) in enumerate(rows[:5]):
        if any("=" in text or text in ("_", *UPOS) for text in cells):
            break
        if named := [i for i, text in enumerate(cells) if _MEANING_HEADING.fullmatch(text)]:
            start, column = number + 1, named[-1]
    for line, cells in rows[start:]:
        name = unicodedata.normalize("NFC", cell(cells, int(column == 0)))
        yield line, name, cell(cells, column)


def _feature(text: str, path: str | Path, line: int) -> Feature:
    if not (found := _FEATURE.fullmatch(text)):
        raise InputError(f"{text[:30]!r} is not written like Tense=Past", path, line)
    if found[2] not in UNIVERSAL_VALUES.get(found[1], ()):
        log.warning("%s:%d: %s is not universal in UD; it is written as given", path, line, text)
    return found[1], found[2]
