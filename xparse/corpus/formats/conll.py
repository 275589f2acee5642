"""CoNLL-U and CoNLL-X. The `conllu` library reads ids and heads; other columns stay raw text."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from sys import intern

from conllu.exceptions import ParseException
from conllu.parser import parse_id_value, parse_int_value

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.sentence import Sentence
from xparse.support.atomic import open_output
from xparse.support.errors import InputError

MAX_SENTENCE_LINES = 100_000
_LONGEST_ID = 19


def _dialect(file: OpenFile) -> str | None:
    if file.suffix in (".conllu", ".conllx"):
        return file.suffix[1:]
    rows = [line.split("\t") for line in file.filled if line[0] != "#"]
    # A sheet of translations may have numbered rows and many columns too, but not many words.
    is_like_it = rows and len(rows[0]) >= 6 and rows[0][0][:1].isdecimal() and " " not in rows[0][4]
    if file.suffix != ".conll" and not is_like_it:
        return None
    has_projective_heads = any(len(row) == 10 and row[8].isdecimal() for row in rows)
    return "conllx" if has_projective_heads or (rows and len(rows[0]) == 8) else "conllu"


def is_conllu(file: OpenFile) -> bool:
    return _dialect(file) == "conllu"


def is_conllx(file: OpenFile) -> bool:
    return _dialect(file) == "conllx"


def read_conll(file: OpenFile, trees: bool, conllx: bool = False) -> Iterator[Sentence]:
    return parse_conll(file.lines(), file.name, trees, conllx)


def parse_conll(
    lines: Iterable[tuple[int, str]], path: str, trees: bool = True, conllx: bool = False
) -> Iterator[Sentence]:
    """Stream the sentences in numbered lines. With `trees` off, HEAD and DEPREL are not read."""
    block: list[str] = []
    start, has_words = 0, False
    for number, line in lines:
        if line and not line.isspace():
            if not block:
                start = number
            block.append(line)
            has_words = has_words or line[0] != "#"
            if len(block) > MAX_SENTENCE_LINES:
                _parse_block(block, path, start, False, conllx)  # may name a more exact cause
                cause = f"the sentence has more than {MAX_SENTENCE_LINES:,} lines"
                raise InputError(cause, path, start)
        elif has_words:
            yield _parse_block(block, path, start, trees, conllx)
            block, has_words = [], False
        else:
            start += 1  # comments set apart by a blank line belong to the next sentence
    if has_words:
        yield _parse_block(block, path, start, trees, conllx)


def _parse_block(block: list[str], path: str, start: int, trees: bool, conllx: bool) -> Sentence:
    comments: list[str] = []
    extra_lines: list[tuple[int, str]] = []
    rows: list[list[str]] = []
    range_end = range_line = 0
    for number, line in enumerate(block, start):
        if line[0] == "#":
            if rows or extra_lines:
                cause = "a comment follows the sentence's words; is a blank line missing?"
                raise InputError(cause, path, number)
            comments.append(line.rstrip("\t"))
            continue
        columns = _columns(line, path, number, conllx)
        if columns[0] == str(len(rows) + 1):
            rows.append(columns)
            continue
        first, joint, last = _compound_id(columns[0])
        if joint == "-":
            if first != len(rows) + 1 or first <= range_end:
                cause = f"the range {columns[0]} does not cover the words that follow it"
                raise InputError(cause, path, number)
            range_end, range_line = last, number
        elif joint != ".":
            hint = "; is a blank line missing?" if columns[0] == "1" else ""
            cause = f"expected the word id {len(rows) + 1}, found {columns[0][:20]!r}{hint}"
            raise InputError(cause, path, number)
        extra_lines.append((len(rows), "\t".join(columns)))
    if range_end > len(rows):
        raise InputError("the range ends past the sentence's last word", path, range_line)
    if not rows:
        raise InputError("the sentence has no words", path, start)
    by_column = map(list, zip(*rows, strict=True))
    _, forms, lemmas, tags, xpos, feats, heads, labels, deps, misc = by_column
    sentence = Sentence(
        forms=forms,
        lemmas=lemmas,
        tags=_optional(tags),
        xpos=xpos,
        feats=feats,
        heads=[None] * len(rows),
        labels=_optional(labels) if trees else [None] * len(rows),
        deps=deps,
        misc=misc,
        comments=comments,
        extra_lines=extra_lines,
        path=path,
        line=start,
    )
    if trees:
        sentence.heads = _checked_heads(heads, sentence)
    return sentence


def _compound_id(text: str) -> tuple[int, str, int]:
    """A range as (first, "-", last), an empty node as (word, ".", number), or else no joint."""
    try:
        parsed = parse_id_value(text) if len(text) <= _LONGEST_ID else None
    except ParseException:
        parsed = None
    return parsed if isinstance(parsed, tuple) else (0, "", 0)


@lru_cache(maxsize=4096)
def _head(text: str) -> int | None:
    """None for `_`, and a negative number for what is no head."""
    unpadded = (text.lstrip("0") or "0") if text.isdecimal() else text
    try:
        return parse_int_value(unpadded) if len(text) <= _LONGEST_ID else -1
    except ParseException:
        return -1


def _columns(line: str, path: str, number: int, conllx: bool) -> list[str]:
    columns = line.strip().split("\t")
    if conllx and len(columns) in (8, 10):
        columns[8:] = "_", "_"  # PHEAD and PDEPREL have no place in CoNLL-U
    if len(columns) != 10:
        cause = f"expected 10 tab-separated columns, found {len(columns)}"
        raise InputError(cause, path, number)
    if " " in line:
        columns = [column.strip(" ") for column in columns]
    if "" in columns:
        cause = f"column {columns.index('') + 1} is empty; write _ for a missing value"
        raise InputError(cause, path, number)
    return columns


def _optional(values: list[str]) -> list[str | None]:
    return [None if value == "_" else intern(value) for value in values]


def _checked_heads(column: list[str], sentence: Sentence) -> list[int | None]:
    heads = list(map(_head, column))
    for index, head in enumerate(heads):
        if head and head < 0:
            raise sentence.error(f"the head {column[index][:20]!r} is not a word id, 0 or _", index)
        if head and head > len(column):
            cause = f"the head {head} is out of range: the sentence has {len(column)} words"
            raise sentence.error(cause, index)
    if cycle := find_cycle(heads):
        path = " -> ".join(map(str, [*cycle, cycle[0]]))
        raise sentence.error(f"the heads form a cycle: {path}", cycle[0] - 1)
    return heads


def find_cycle(heads: Sequence[int | None]) -> list[int]:
    """The word ids on some cycle, or an empty list."""
    reached_from = [0] * (len(heads) + 1)
    for start in range(1, len(heads) + 1):
        node, walk = start, []
        while node and not reached_from[node]:
            reached_from[node] = start
            walk.append(node)
            node = heads[node - 1] or 0
        if node and reached_from[node] == start:
            return walk[walk.index(node) :]
    return []


def write_conllu(sentences: Iterable[Sentence], path: str | Path | None = None) -> int:
    """Write `sentences` to `path`, or to stdout by default, and return how many had words."""
    count = 0
    with open_output(path) as stream:
        for sentence in sentences:
            if len(sentence):
                stream.write(sentence.to_conllu())
                count += 1
    return count
