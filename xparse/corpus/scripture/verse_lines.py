"""A verse a line, with its reference in front: `MRK 1:1 The beginning ...`."""

import re
from collections.abc import Iterator
from itertools import pairwise

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.skipped import AS_LINES, COMMENTS, HEADINGS, Reason
from xparse.corpus.formats.passage import Passage
from xparse.corpus.scripture.references import Reference, parse_reference
from xparse.corpus.tokenize.sentence_breaks import is_running_text
from xparse.corpus.tokenize.spacing import visible
from xparse.support.errors import InputError

# Elsewhere a zero-width space may part two words.
_IN_REFERENCE = re.compile(r"\u200b(?:(?<![^\s\d:.\u200b]\u200b)|(?=[\s\d]))")
_STRAY = Reason("lines with no reference", f"join each to its verse, or {AS_LINES}")
_LINE = re.compile(
    r"[\[(]?((?:b\.)?(?:[1-4]\.? ?)?[^\W\d][^\s\d:,;]{0,24}(?: [^\s\d:,;]{1,16}){0,3}?[ .]{0,2}"
    r"\d{1,3}[:.]\d{1,3}[a-z]?(?:[-‐-—]\d{1,3}[a-z]?)?|\d{8})[\]):.|]?(?: +(?:[|–-] )?|$|(?<=\|))"
)


def _split(line: str) -> tuple[Reference, str] | None:
    # Only the colon tells a book that is not known from `Section 2.1`.
    found = _LINE.match(line.replace("\xa0", " "))
    if found and (verse := parse_reference(found[1], ":" in found[1])):
        return verse, line[found.end() :]
    return None


def is_verse_lines(file: OpenFile) -> bool:
    lines = [line for line in file.filled if line[0] != "#"]
    verses = [
        found[0] for line in lines if "\t" not in line and (found := _split(line)) and found[1]
    ]
    if len(verses) <= 0.6 * len(lines):
        return False
    # `At 10:30 we left` is no verse, and the lines of a diary do not count up by one.
    steps = [b.first.number - a.last.number for a, b in pairwise(verses)]
    return all(parse_reference(verse.id) for verse in verses) or 2 * steps.count(1) > len(steps)


def read_verse_lines(file: OpenFile) -> Iterator[Passage]:
    """A line with no reference is taken for a title if a chapter begins after it."""
    stray, has_begun = 0, False
    for number, line in file.lines():
        if not (line := _IN_REFERENCE.sub("", visible(line)).strip()) or line[0] == "#":
            file.skipped.add(COMMENTS, line, number)
            continue
        if not (found := _split(line.replace("\t", " "))):
            is_text = is_running_text(line) or line[0].islower()
            file.skipped.add(_STRAY if is_text else HEADINGS, line, number)
            stray = stray or number
            continue
        if stray and has_begun and found[0].first.number > 1:
            break
        stray, has_begun = 0, True
        yield Passage(number, found[0].id, found[1])
    if stray:
        cause = "expected a reference in front, as on the other lines; is a verse wrapped?"
        raise InputError(cause, file.name, stray)
