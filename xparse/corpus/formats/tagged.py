"""A word and its tag on each line, and a blank line after each sentence."""

import re
import unicodedata
from collections.abc import Iterator
from functools import partial

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.skipped import AS_LINES, COMMENTS, HEADINGS, Reason
from xparse.corpus.formats.plaintext import unquoted
from xparse.corpus.sentence import Sentence
from xparse.corpus.tokenize.sentence_breaks import is_running_text
from xparse.corpus.tokenize.spacing import visible
from xparse.corpus.ud import UPOS
from xparse.support.errors import InputError

_TAG = re.compile(r"[A-Z][A-Z0-9$_+-]{0,11}|[^\w\s]{1,3}")
_UNKNOWN = ("", "_", "?", "??", "-")
_HEADER = re.compile(r"(?i)\W*(?:(?:word|form|token)s?\W+(?:u?pos|tags?)|(?:u?pos|tag)\W+word)\W*")
_ABOVE = Reason("text above the tagged words", AS_LINES)


class _Layout:
    """Which mark parts the two columns, and which of them comes first."""

    def __init__(self, file: OpenFile) -> None:
        def tags(mark: str | None, column: int) -> int:
            rows = (line.split(mark) for line in file.filled)
            return sum(len(row) == 2 and row[column].strip('" ').upper() in UPOS for row in rows)

        has_tabs = any("\t" in line for line in file.filled)
        self.mark = "\t" if has_tabs else max((None, ";", ","), key=partial(tags, column=1))
        self.is_tag_first = has_tabs and tags("\t", 0) > 2 * tags("\t", 1) + 1

    def cells(self, line: str) -> list[str]:
        """The word, and its tag or else an empty cell."""
        has_tab, line = "\t" in line, visible(line).strip()
        if self.mark in (",", ";"):
            cells = line.rsplit(self.mark, 1)
        else:
            cells = line.split("\t" if has_tab else None)
        is_quoted = len(cells) == 2 and all(cell.startswith('"') for cell in cells)
        cells = [unquoted(cell.strip(), is_quoted or cell == '","') for cell in cells]
        word, *tags = (cells[::-1] if self.is_tag_first else cells) or [""]
        # Between spaces, `noun` may well be a word.
        return [word, *(t.upper() if self.mark and t.upper() in UPOS else t for t in tags or [""])]

    def is_title(self, line: str) -> bool:
        line = line.strip()
        is_spaced = self.mark and self.mark not in line and " " in line
        return bool(_HEADER.fullmatch(line) or (is_spaced and not _is_pair(self.cells(line))))


def _is_pair(cells: list[str]) -> bool:
    return len(cells) == 2 and (cells[1] in _UNKNOWN or bool(_TAG.fullmatch(cells[1])))


def is_tagged(file: OpenFile) -> bool:
    """Any number of the words may lack their tag."""
    layout = _Layout(file)
    rows = [layout.cells(line) for line in file.filled if not line.startswith("# ")]
    pairs = list(filter(_is_pair, rows))
    if len(pairs) <= 0.8 * len(rows):
        return False
    given = [tag for _, tag in pairs if tag not in _UNKNOWN]
    tags = [tag for tag in given if tag[0].isalpha()]
    are_ids = all(any(map(str.isdecimal, word)) for word, _ in pairs)
    is_usual = 2 * sum(tag in UPOS for tag in tags) > len(given)
    is_blank = all(tag == "_" for _, tag in pairs)
    is_own_set = len(tags) > 3 and len(set(tags)) < len(tags)
    # Among single words, one line such as `Chapter X` is no tagging.
    has_enough = len(given) > 1 or len(pairs) == 1 or layout.mark == "\t"
    return not are_ids and has_enough and (is_usual or is_blank or is_own_set)


def read_tagged(file: OpenFile, trees: bool = True) -> Iterator[Sentence]:
    layout, rows, start = _Layout(file), list[list[str]](), 0
    for number, line in file.lines():
        if (line.startswith("# ") and not rows) or line.startswith("```"):
            file.skipped.add(COMMENTS, line, number)
        elif not start and layout.is_title(line):
            file.skipped.add(_ABOVE if is_running_text(line) else HEADINGS, line, number)
        elif any(cells := layout.cells(line)):
            if len(cells) != 2 or not cells[0]:
                raise InputError("expected a word and its tag", file.name, number)
            start = start if rows else number
            rows.append(cells)
        elif rows:
            yield _sentence(rows, file.name, start)
            rows = []
    if rows:
        yield _sentence(rows, file.name, start)


def _sentence(rows: list[list[str]], path: str, line: int) -> Sentence:
    words = (unicodedata.normalize("NFC", word) for word, _ in rows)
    sentence = Sentence.from_words(words, None, path, line)
    # A mark may be its own tag.
    sentence.tags = [t if t not in _UNKNOWN or t == word != "_" else None for word, t in rows]
    return sentence
