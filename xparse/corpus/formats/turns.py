"""A transcript with the speaker in front of each turn: `A: Who is there?`"""

import re
from collections.abc import Iterator

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.skipped import HEADINGS, METADATA
from xparse.corpus.formats.passage import Passage, spoken
from xparse.corpus.formats.plaintext import unquoted
from xparse.corpus.tokenize.spacing import bare_name, visible

_TURN = re.compile(
    r"\s*(?P<name>[^\W\d][^\s:,;!?]{0,24}(?: [^\s:,;!?]{1,20}){0,2}?)"
    r"(?: ?(?P<colon>:)(?=\s|$) *|(?= *\t)) *(?P<tab>\t?)\s*(?P<text>[^\t]*?)\s*"
)
_HEADER = re.compile(r"(?i)(speaker|participant|who)\t\S+")
_LONGEST_SAMPLE = 2000


def _turn(line: str) -> re.Match[str] | None:
    if "\t" in line:  # as a spreadsheet saves it
        line = "\t".join(unquoted(cell, line.startswith('"')) for cell in line.split("\t"))
    found = _TURN.fullmatch(" ".join(filter(None, visible(line).split(" "))))
    # `Then he said:` is no name.
    is_name = found and not any(word[0].islower() for word in found["name"].split()[1:])
    return found if is_name else None


def is_turns(file: OpenFile) -> bool:
    """Speakers come again, and ids do not."""
    lines = [line[:_LONGEST_SAMPLE] for line in file.filled if not _HEADER.fullmatch(line)]
    turns = [turn for line in lines if (turn := _turn(line)) and turn["text"]]
    if len(turns) < 2 or len(turns) <= 0.6 * len(lines) or "|||" in lines[0]:
        return False
    names = {bare_name(turn["name"]) for turn in turns}
    has_digits = any(map(str.isdecimal, "".join(names)))
    repeat = len(names) < len(turns) and len(names) <= 1 + len(turns) / 2
    if all(turn["colon"] and turn["tab"] for turn in turns):
        return repeat or not has_digits
    if all(turn["tab"] for turn in turns):
        has_sentences = 2 * sum(" " in turn["text"] for turn in turns) > len(turns)
        return repeat and has_sentences and not any(name[-1] in ".0123456789" for name in names)
    # A colon may be a letter that marks length.
    return repeat and ":" not in file.letters and not any(name[0].islower() for name in names)


def read_turns(file: OpenFile) -> Iterator[Passage]:
    """As in plain text, each line keeps its place. One with no name goes on with the turn."""
    speaker = ""
    for number, line in file.lines():
        if not speaker and _HEADER.fullmatch(bare_name(line).strip()):
            file.skipped.add(HEADINGS, line, number)
            continue
        if turn := _turn(line):
            speaker, line = bare_name(turn["name"]), turn["text"]
            file.skipped.add(METADATA, "" if line else speaker, number)
        yield Passage(number, None, line, comments=spoken(speaker) if line.strip() else ())
