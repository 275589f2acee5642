"""Lines that start with a backslash marker: Toolbox, and the SIGMORPHON glossing task's files."""

import re
import unicodedata
from bisect import bisect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import regex

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.skipped import ANALYSIS, AS_LINES, METADATA, Reason
from xparse.corpus.formats.passage import Unit
from xparse.corpus.igt.example import (
    GlossedExample,
    GlossOptions,
    Results,
    attempt,
    build_example,
    is_word,
)
from xparse.corpus.igt.readers.tiers import join_affixes, pair_lines
from xparse.corpus.tokenize.spacing import bare_name
from xparse.support.errors import InputError

# For each role, the usual markers, the preferred one first.
TOOLBOX_MARKERS = {
    "id": ("ref",),
    "text": ("tx", "t"),
    "morphemes": ("mb", "m", "mr"),
    "gloss": ("ge", "gl", "g"),
    "translation": ("ft", "fte", "f", "te", "tr", "l"),
}
_SIGMORPHON_MARKERS = {"text": "t", "morphemes": "m", "gloss": "g", "translation": "l"}
_FIELD = regex.compile(r"[\s\p{Cf}]*\\(\S+)\s?(.*)")
_UNMARKED = Reason("lines above the first marker", f"give them a marker, or {AS_LINES}")
_OTHER_TEXT = Reason("text under a second marker", f"use one marker for all text, or {AS_LINES}")
# Toolbox pads columns by bytes, and the programs that write its format by letters or by width.
_MEASURES: tuple[Callable[[str], int], ...] = (
    lambda text: len(text.encode()),
    len,
    lambda text: sum(not unicodedata.combining(c) for c in text),
)


@dataclass
class _Field:
    marker: str
    value: str
    line: int


def _markers_in(file: OpenFile) -> set[str]:
    markers = [found[1] for line in file.filled if (found := re.match(r"\\([^\s{]+)(\s|$)", line))]
    return set(markers) if len(markers) > len(file.filled) / 3 else set()


def is_sigmorphon(file: OpenFile) -> bool:
    return {"l"} <= _markers_in(file) <= set("tmpgl")


def is_toolbox(file: OpenFile) -> bool:
    return bool(_markers_in(file))


def has_text_marker(file: OpenFile) -> bool:
    return not _markers_in(file).isdisjoint(TOOLBOX_MARKERS["text"])


def _chosen(used: set[str], named: Mapping[str, str]) -> dict[str, str]:
    return {
        role: named.get(role) or next((m for m in usual if m in used), usual[0])
        for role, usual in TOOLBOX_MARKERS.items()
    }


def toolbox_texts(file: OpenFile) -> Iterator[Unit]:
    """Glossed or not."""
    fields = _fields(file)
    markers = _chosen({field.marker for field in fields}, {})
    wanted = {role: markers[role] for role in ("id", "text", "translation")}
    records = list(_records(fields, wanted))
    used = {field.line for record in records for field in record}
    for field in fields:
        if field.line not in used:
            is_text = field.marker in TOOLBOX_MARKERS["text"]
            reason = _OTHER_TEXT if is_text else METADATA if field.marker[0] == "_" else ANALYSIS
            file.skipped.add(reason, field.value, field.line)
    for record in records:
        texts = {role: " ".join(f.value for f in record if f.marker == role) for role in wanted}
        yield Unit(record[0].line, texts.pop("id"), texts)


def read_toolbox(file: OpenFile, options: GlossOptions) -> Results:
    fields = _fields(file)
    used = {field.marker for field in fields}
    markers = _chosen(used, options.markers)
    for role in ("gloss", "translation"):
        if markers[role] not in used:
            cause = f"no \\{markers[role]} line; name the {role} marker with --marker {role}=NAME"
            raise InputError(cause, file.name)
    for record in _records(fields, markers):
        yield attempt(_example, record, file.name, True)


def read_sigmorphon(file: OpenFile, options: GlossOptions) -> Results:
    for record in _records(_fields(file), _SIGMORPHON_MARKERS, wraps=False):
        yield attempt(_example, record, file.name, False)


def _fields(file: OpenFile) -> list[_Field]:
    fields = []
    for number, line in file.lines():
        if marked := _FIELD.match(line):
            fields.append(_Field(bare_name(marked[1]), marked[2].rstrip(), number))
        elif fields and line.strip():
            fields[-1].value += " " + line.strip()
        else:
            file.skipped.add(_UNMARKED, line, number)
    return fields


def _records(
    fields: list[_Field], markers: Mapping[str, str], wraps: bool = True
) -> Iterator[list[_Field]]:
    """Each example's fields, with their roles in place of their markers."""
    roles = {marker: role for role, marker in markers.items()}
    record: list[_Field] = []
    seen: set[str] = set()
    for field in fields:
        if (role := roles.get(field.marker)) is None:
            continue
        is_complete = not wraps or {"gloss", "translation"} & markers.keys() <= seen
        # A long example repeats its lines, so only an id or a finished example ends it.
        restarts = role == "text" or (role == "morphemes" and "text" not in seen)
        ends_early = "id" in seen and record[-1].marker != "translation"
        if role == "id" or (restarts and is_complete and not ends_early):
            if seen - {"id"}:
                yield record
            record, seen = [], set()
        record.append(_Field(role, field.value, field.line))
        seen.add(role)
    if seen - {"id"}:
        yield record


def _example(record: list[_Field], path: str, has_columns: bool) -> GlossedExample:
    words, glosses = [], []
    texts: list[_Field] = []
    for field in record:
        if field.marker in ("text", "morphemes") and field.value:
            texts.append(field)
        elif field.marker == "gloss" and texts and field.value:
            paired = (has_columns and _by_columns(texts[0].value, field.value)) or pair_lines(
                [text.value for text in texts], field.value, path, texts[0].line
            )
            words += paired[0]
            glosses += paired[1]
            texts = []
    if texts:
        raise InputError("the line has no gloss line under it", path, texts[0].line)
    translation = " ".join(field.value for field in record if field.marker == "translation")
    sent_id = record[0].value if record[0].marker == "id" else None
    written = " ".join(field.value for field in record if field.marker == "text")
    return build_example(words, glosses, translation, sent_id, path, record[0].line, written)


def _placed(text: str, measure: Callable[[str], int]) -> dict[int, str]:
    tokens, column = {}, 0
    for piece in re.findall(r"\S+|\s+", text):
        if not piece.isspace():
            tokens[column] = piece
        column += measure(piece)
    return tokens


def _by_columns(text: str, gloss: str) -> tuple[list[str], list[str]] | None:
    """Give each word the glosses under it, if a gloss starts under the start of every word."""
    for measure in _MEASURES:
        words, glosses = _placed(text, measure), _placed(gloss, measure)
        if all(column in glosses for column, word in words.items() if is_word(word)):
            starts = list(words)
            under: list[list[str]] = [[] for _ in starts]
            for column, piece in glosses.items():
                under[max(bisect(starts, column) - 1, 0)].append(piece)
            return list(words.values()), [" ".join(join_affixes(pieces)) for pieces in under]
    return None
