"""Lines that start with a backslash marker: Toolbox, and the SIGMORPHON glossing task's files."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import takewhile

import regex

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.skipped import ANALYSIS, AS_LINES, METADATA, Reason
from xparse.corpus.formats.passage import Unit
from xparse.corpus.igt.draft import Draft, Drafts, punctuated
from xparse.corpus.igt.example import GlossOptions, attempt
from xparse.corpus.igt.readers.extras import spoken_in
from xparse.corpus.igt.readers.padded import by_columns
from xparse.corpus.igt.readers.tiers import Tiers, glossed_words
from xparse.corpus.igt.words import Word
from xparse.corpus.tokenize.spacing import bare_name
from xparse.support.errors import InputError

# For each role, the usual markers, the preferred one first.
TOOLBOX_MARKERS = {
    "id": ("ref",),
    "text": ("tx", "t"),
    "morphemes": ("mb", "m", "mr"),
    "gloss": ("ge", "gl", "g"),
    "translation": ("ft", "fte", "f", "te", "tr", "l"),
    "class": ("ps", "p", "pos"),
    "lemma": ("lemma", "lm", "cf", "lx"),
    "speaker": ("ELANParticipant", "speaker", "spkr", "sp"),
    "start": ("ELANBegin", "begin", "start"),
    "end": ("ELANEnd", "end"),
}
# Translations into a national, a regional and some particular languages, and a literal one.
_OTHER_TRANSLATION = re.compile(r"f[tn][a-z]{0,3}|fe|lit")
_MAIN, _SPEECH = ("id", "text", "morphemes", "gloss", "translation"), ("speaker", "start", "end")
_SIGMORPHON_MARKERS = dict(zip((*_MAIN[1:], "class"), "tmglp", strict=True))
_FIELD = regex.compile(r"[\s\p{Cf}]*\\(\S+)\s?(.*)")
_UNMARKED = Reason("lines above the first marker", f"give them a marker, or {AS_LINES}")
_OTHER_TEXT = Reason("text under a second marker", f"use one marker for all text, or {AS_LINES}")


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
    free = {
        role: [m for m in usual if m not in named.values()]
        for role, usual in TOOLBOX_MARKERS.items()
    }
    found = {role: next((m for m in ms if m in used), "".join(ms[:1])) for role, ms in free.items()}
    return found | dict(named)


def toolbox_texts(file: OpenFile) -> Iterator[Unit]:
    """Glossed or not."""
    fields = _fields(file)
    markers = _chosen({field.marker for field in fields}, {})
    wanted = {role: markers[role] for role in ("id", "text", "translation", *_SPEECH)}
    records = list(_records(fields, wanted))
    used = {field.line for record in records for field in record if field.marker not in _SPEECH}
    for field in fields:
        if field.line not in used:
            is_text = field.marker in TOOLBOX_MARKERS["text"]
            reason = _OTHER_TEXT if is_text else METADATA if field.marker[0] == "_" else ANALYSIS
            file.skipped.add(reason, field.value, field.line)
    for record in records:
        cells = _cells(record)
        texts = {role: cells.get(role, "") for role in ("text", "translation")}
        yield Unit(_line(record), cells.get("id"), texts, comments=spoken_in(cells))


def _cells(record: list[_Field]) -> dict[str, str]:
    roles = dict.fromkeys(field.marker for field in record)
    return {role: " ".join(f.value for f in record if f.marker == role).strip() for role in roles}


def _line(record: list[_Field]) -> int:
    return next(field.line for field in record if field.marker in _MAIN)


def read_toolbox(file: OpenFile, options: GlossOptions) -> Drafts:
    fields = _fields(file)
    used = {field.marker for field in fields}
    markers = _chosen(used, options.markers)
    for role in options.needed_roles:
        if markers[role] not in used:
            cause = f"no \\{markers[role]} line; name the {role} marker with --marker {role}=NAME"
            raise InputError(cause, file.name)
    others = filter(_OTHER_TRANSLATION.fullmatch, sorted(used - {*markers.values()}))
    markers = {f"#{marker}": marker for marker in others} | markers
    for record in _records(fields, markers):
        yield attempt(_example, record, file.name, True)


def read_sigmorphon(file: OpenFile, options: GlossOptions) -> Drafts:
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
    seen, last, leads = set[str](), "", False
    for field in fields:
        if (role := roles.get(field.marker)) is None:
            continue
        if role not in _MAIN:
            record.append(_Field(role, field.value, field.line))
            continue
        is_complete = not wraps or {"gloss", "translation"} & markers.keys() <= seen
        # A long example repeats its lines, so only an id or a finished example ends it.
        restarts = role == "text" or (role == "morphemes" and "text" not in seen)
        ends_early = "id" in seen and last != "translation"
        if role == "id" or not seen or (restarts and is_complete and not ends_early):
            # With no ids, the speaker and times that stand above a text are its own.
            ahead = _last_of_speech(record) if role != "id" and (leads or not seen) else []
            leads = leads or (bool(ahead) and not seen)
            if seen - {"id"}:
                yield record[: len(record) - len(ahead)]
            record, seen = ahead, set()
        record.append(_Field(role, field.value, field.line))
        seen.add(last := role)
    if seen - {"id"}:
        yield record


def _last_of_speech(record: list[_Field]) -> list[_Field]:
    return [*takewhile(lambda f: f.marker in _SPEECH, reversed(record))][::-1]


def _example(record: list[_Field], path: str, is_toolbox: bool) -> Draft:
    words: list[Word] = []
    for block in _blocks(record):
        lines = {field.marker: field.value for field in block}
        if "gloss" not in lines:
            raise InputError("the line has no gloss line under it", path, block[0].line)
        texts = [field.value for field in block if field.marker in ("text", "morphemes")]
        # Toolbox fills the line of morphemes with the headwords of its lexicon.
        citations = lines.get("lemma") or lines.get("morphemes", "") * is_toolbox
        tiers = Tiers(texts, lines["gloss"], lines.get("class", ""), citations)
        words += (is_toolbox and by_columns(tiers)) or glossed_words(tiers, path, block[0].line)
    cells = _cells(record)
    others = {role[1:]: text for role, text in cells.items() if role[0] == "#" and text}
    place, written = (cells.get("id"), path, _line(record)), cells.get("text", "")
    translation = cells.get("translation", "")
    return Draft(punctuated(words), translation, *place, written, spoken_in(cells), others)


def _blocks(record: list[_Field]) -> list[list[_Field]]:
    """A long example repeats its lines."""
    found: list[list[_Field]] = []
    for field in filter(lambda field: field.value, record):
        is_glossed = not found or any(each.marker == "gloss" for each in found[-1])
        if field.marker in ("text", "morphemes") and is_glossed:
            found.append([field])
        elif found and not (field.marker == "gloss" and is_glossed):
            found[-1].append(field)
    return found
