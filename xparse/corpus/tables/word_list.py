"""A linguist's list of words with their possible tags, and perhaps their relations."""

import difflib
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from xparse.corpus.tables.rows import Row, read_rows
from xparse.corpus.ud import RELATIONS, UPOS, base_relation
from xparse.support.errors import InputError

_HEADINGS = {
    "word": re.compile(r"(word|form|token|wordform|word form)s?"),
    "tags": re.compile(r"(possible )?(tags?|u?pos( tags?)?|parts? of speech|category|word class)"),
    "relations": re.compile(r"(relation|deprel|label|dependency|dependency relation)s?"),
}
_TAG_NAMES = {
    "ADJECTIVE": "ADJ", "ADPOSITION": "ADP", "PREPOSITION": "ADP", "POSTPOSITION": "ADP",
    "PREP": "ADP", "POSTP": "ADP", "ADVERB": "ADV", "AUXILIARY": "AUX", "COPULA": "AUX",
    "CONJ": "CCONJ", "DETERMINER": "DET", "ARTICLE": "DET", "INTERJECTION": "INTJ", "N": "NOUN",
    "NUMERAL": "NUM", "PARTICLE": "PART", "PRT": "PART", "PRONOUN": "PRON", "V": "VERB",
}  # fmt: skip
_ITEM = re.compile(r"[^\s,;/|]+")
_LAST_TITLE_ROW = 10


class Entry(NamedTuple):
    """Either is empty where any will do."""

    tags: tuple[str, ...]
    relations: tuple[str, ...]


def _key(word: str) -> str:
    # Spreadsheets and word processors curl an apostrophe as it is typed.
    return unicodedata.normalize("NFC", word).replace("’", "'")


@dataclass(frozen=True)
class WordList:
    """An entry in lower case holds for every casing that has no entry of its own.

    >>> WordList({"di": Entry(("AUX",), ())}).entries_of(["Di", "dem"])
    [Entry(tags=('AUX',), relations=()), None]
    """

    entries: Mapping[str, Entry] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.entries)

    def __or__(self, newer: "WordList") -> "WordList":
        return WordList({**self.entries, **newer.entries})

    def entries_of(self, words: Sequence[str]) -> list[Entry | None]:
        find = self.entries.get
        return [find(key) or find(key.lower()) for key in map(_key, words)]

    @property
    def tags(self) -> set[str]:
        return {tag for entry in self.entries.values() for tag in entry.tags}

    @property
    def relations(self) -> set[str]:
        return {name for entry in self.entries.values() for name in entry.relations}

    def to_dict(self) -> dict[str, list[list[str]]]:
        return {word: list(map(list, entry)) for word, entry in sorted(self.entries.items())}

    @classmethod
    def from_dict(cls, saved: Mapping[str, Sequence[Sequence[str]]]) -> "WordList":
        return cls({word: Entry(*map(tuple, entry)) for word, entry in saved.items()})


def read_word_list(path: str | Path, encoding: str | None = None) -> WordList:
    """A word that stands in several rows may have the tags and relations of any of them."""
    entries: dict[str, Entry] = {}
    for line, word, tags, relations in _columns(list(read_rows(path, encoding))):
        if not tags and not relations:
            continue
        if len(word.split()) != 1:
            raise InputError(f"expected one word, found {word[:40]!r}", path, line)
        try:
            entry = Entry(tuple(map(_tag, tags)), tuple(map(_relation, relations)))
        except ValueError as error:
            raise InputError(str(error), path, line) from None
        if before := entries.get(_key(word)):
            entry = Entry(*(a + b if a and b else () for a, b in zip(before, entry, strict=True)))
        entries[_key(word)] = Entry(*(tuple(sorted(set(names))) for names in entry))
    if not entries:
        raise InputError("has no word with a tag; expected rows such as `di<TAB>AUX`", path, 1)
    return WordList(entries)


def _header(row: Row) -> dict[str, int]:
    """The columns by their meaning, or nothing if the row is no header."""
    cells = row.cells if len(row.cells) > 1 else row.cells[0].split()
    if any(item.upper() in UPOS for cell in cells[1:] for item in _ITEM.findall(cell)[:1]):
        return {}  # an entry for a word such as German Tag
    found = {
        name: column
        for column, cell in reversed(list(enumerate(cells)))
        for name, pattern in _HEADINGS.items()
        if pattern.fullmatch(cell.lower().lstrip("# ").rstrip(":"))
    }
    # The words' column may well be headed by the language's name.
    return {"word": 0, **found} if found.keys() - {"word"} else {}


def _columns(rows: list[Row]) -> Iterator[tuple[int, str, list[str], list[str]]]:
    """Each row's line, word, tags and relations. What stands above a header is a title."""
    top = next((i for i, row in enumerate(rows[:_LAST_TITLE_ROW]) if _header(row)), None)
    header = {} if top is None else _header(rows[top])
    is_sheet = top is not None and len(rows[top].cells) > 1
    margin = min((next(i for i, cell in enumerate(r.cells) if cell) for r in rows), default=0)
    for row in rows if top is None else rows[top + 1 :]:
        if re.match(r"#(\s.|\S)", row.cells[0]) or _header(row):
            continue
        if is_sheet and len(row.cells) > 1:
            cells = dict(enumerate(row.cells))
            word, tags, relations = (cells.get(header.get(name, -1), "") for name in _HEADINGS)
            yield row.line, word, *_sorted_out(_ITEM.findall(tags), _ITEM.findall(relations))
        else:
            yield row.line, *_typed(row.cells[margin:] or [""])


def _typed(cells: list[str]) -> tuple[str, list[str], list[str]]:
    """`ba DET, SCONJ mark`, `ba: DET` or `ba = DET`, with spaces or any delimiter between."""
    word, _, rest = " ".join(cells[0].split()).partition(" ")
    if rest and len(cells) > 1 and not _is_tag(rest.lstrip("=:- ").split(" ")[0]):
        word, rest = cells[0], ""
    if rest and len(word) > 1:
        word = word.removesuffix(":")
    rest = re.sub(r"^(=|:|-|–|->|→) ", "", rest)
    groups = re.sub(r"\s*([,/|])\s*", r"\1", rest).partition("#")[0].split() if rest else cells[1:3]
    later = [item for group in groups[1:] for item in _ITEM.findall(group)]
    later += [cell for cell in cells[1 if rest else 3 :] if cell in UPOS or cell in RELATIONS]
    return word, *_sorted_out(_ITEM.findall(groups[0]) if groups else [], later)


def _sorted_out(tags: list[str], relations: list[str]) -> tuple[list[str], list[str]]:
    """A comma between two tags also parts two cells, so a tag may stand where relations do."""
    strays = [n for n in relations if _is_tag(n) and (n.lower() not in RELATIONS or n.isupper())]
    kept = [name for name in relations if name not in strays and name not in "_-?"]
    return [tag for tag in tags if tag not in "_-?"] + strays, kept


def _is_tag(text: str) -> bool:
    name = text.upper().rstrip(".,")
    return name in UPOS or name in _TAG_NAMES


def _tag(text: str) -> str:
    if not _is_tag(text):
        raise ValueError(_unknown(text, "tag", text.upper(), UPOS))
    name = text.upper().rstrip(".,")
    return _TAG_NAMES.get(name, name)


def _relation(text: str) -> str:
    if base_relation(text.lower()) not in RELATIONS:
        raise ValueError(_unknown(text, "relation", text.lower(), RELATIONS))
    return text.lower()


def _unknown(text: str, what: str, folded: str, known: Sequence[str]) -> str:
    close = difflib.get_close_matches(folded, known, 1)
    hint = f"did you mean {close[0]}?" if close else f"use {', '.join(known)}"
    return f"{text[:30]!r} is no {what} of Universal Dependencies; {hint}"
