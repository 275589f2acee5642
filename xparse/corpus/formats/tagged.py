"""A word and its tag on each line, and a blank line after each sentence."""

import re
import unicodedata
from collections.abc import Iterator

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.sentence import Sentence
from xparse.corpus.tables.rows import split_cells
from xparse.corpus.ud import UPOS
from xparse.support.errors import InputError

_TAG = re.compile(r"[A-Z][A-Z0-9$_+-]{0,11}|[^\w\s]{1,3}")


def is_tagged(file: OpenFile) -> bool:
    rows = [split_cells(line) for line in file.filled if not line.startswith("# ")]
    pairs = [row for row in rows if len(row) == 2 and _TAG.fullmatch(row[1])]
    if len(pairs) <= 0.8 * len(rows):
        return False
    tags = [tag for _, tag in pairs if tag[0].isalpha()]
    are_ids = all(any(map(str.isdecimal, word)) for word, _ in pairs)
    is_usual = 2 * sum(tag in UPOS for tag in tags) > len(pairs)
    return not are_ids and (is_usual or (len(tags) > 3 and len(set(tags)) < len(tags)))


def read_tagged(file: OpenFile, trees: bool = True) -> Iterator[Sentence]:
    rows: list[list[str]] = []
    start = 0
    for number, line in file.lines():
        if line.strip() and not (line.startswith("# ") and not rows):
            if len(cells := split_cells(line)) != 2:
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
    sentence.tags = [None if tag == "_" else tag for _, tag in rows]
    return sentence
