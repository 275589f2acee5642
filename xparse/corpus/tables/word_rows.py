"""The rows of a linguist's word list, however it was typed or saved."""

import difflib
import logging
import re
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from xparse.corpus.dictionaries.dictionary import spelled
from xparse.corpus.dictionaries.sheets import GLOSS_HEADING, LAST_TITLE_ROW
from xparse.corpus.tables.rows import Row
from xparse.corpus.ud import RELATIONS, UPOS, base_relation
from xparse.corpus.word_classes import upos_of
from xparse.support.errors import InputError

log = logging.getLogger(__name__)

_HEADINGS = {
    "word": re.compile(r"(word|form|token|wordform|word form)s?"),
    "tags": re.compile(r"(possible )?(tags?|u?pos( tags?)?|parts? of speech|category|word class)"),
    "relations": re.compile(r"(relation|deprel|label|dependency|dependency relation)s?"),
}
# Names that are taken for tags wherever they stand in a row.
_PLAIN_NAMES = UPOS + tuple(
    """ADJECTIVE ADPOSITION PREPOSITION POSTPOSITION PREP POSTP ADVERB AUXILIARY COPULA CONJ
    DETERMINER ARTICLE INTERJECTION N NUMERAL PARTICLE PRT PRONOUN V""".split()  # noqa: SIM905
)
_ONE_CLASS = re.compile(r"(auxiliary|copula) verb|(verb|noun) particle", re.IGNORECASE)
_ITEM, _NAME = re.compile(r"[^\s,;/|]+"), re.compile(r"[^\s,;/|][^,;/|]*")
_SPREADSHEET_ERRORS = ("#NAME?", "#VALUE!", "#REF!", "#ERROR!")


class Entry(NamedTuple):
    """Either is empty where any will do."""

    tags: tuple[str, ...]
    relations: tuple[str, ...]


class _Listed(NamedTuple):
    line: int
    word: str
    classes: list[str]
    relations: list[str]


@dataclass(frozen=True)
class WordRows:
    path: str | Path
    rows: Sequence[Row]
    text: Callable[[], Container[str]]  # its words in lower case

    @property
    def is_plain(self) -> bool:
        """Whether it has single words with UD's tags or their plainest names, and nothing else."""
        tagged = [row for row in self._listed() if row.classes or row.relations]
        return bool(tagged) and all(
            len(row.word.split()) == 1 and all(map(_is_tag, " ".join(row.classes).split()))
            for row in tagged
        )

    def entries(self, classes: Mapping[str, tuple[str, ...]]) -> dict[str, Entry]:
        """A word that stands in several rows may have the tags and relations of any of them."""
        entries: dict[str, Entry] = {}
        has_header = self._top is not None
        for line, word, names, relations in self._listed():
            if not names and not relations:
                continue
            if not word or (len(word.split()) > 1 and not has_header):
                raise InputError(f"expected one word, found {word[:40]!r}", self.path, line)
            try:
                tags = tuple(tag for name in names for tag in _tags(name, classes))
                entry = Entry(tags, tuple(map(_relation, relations)))
            except ValueError as error:
                raise InputError(str(error), self.path, line) from None
            if before := entries.get(word := spelled(word)):
                entry = Entry(
                    *(a + b if a and b else () for a, b in zip(before, entry, strict=True))
                )
            if any(entry) or before:
                entries[word] = Entry(*(tuple(sorted(set(names))) for names in entry))
        if not entries:
            cause = "has no word with a tag; expected rows such as `di<TAB>AUX`"
            raise InputError(cause, self.path, 1)
        self._warn_of_damage()
        return entries

    @cached_property
    def _top(self) -> int | None:
        """The header's row. What stands above it is a title."""
        return next((i for i, row in enumerate(self.rows[:LAST_TITLE_ROW]) if _header(row)), None)

    def _word_column(self, top: int) -> int:
        """It may well be headed by the language's name, and stand after a translation."""
        headings, named = self.rows[top].cells, _header(self.rows[top])
        if "word" in named:
            return named["word"]

        def fit(column: int) -> tuple[bool, bool]:
            cells = [row.cells[column] for row in self.rows[top + 1 :] if column < len(row.cells)]
            is_in_text = 3 * sum(cell.lower() in text for cell in cells) > len(cells)
            return is_in_text, not GLOSS_HEADING.fullmatch(headings[column].lower())

        others = [column for column in range(len(headings)) if column not in named.values()]
        text = self.text() if len(others) > 1 else ()
        return max(others, key=fit, default=0)

    def _listed(self) -> Iterator[_Listed]:
        rows, top = self.rows, self._top
        header = {} if top is None else _header(rows[top]) | {"word": self._word_column(top)}
        is_sheet = top is not None and len(rows[top].cells) > 1
        margin = min((next(i for i, cell in enumerate(r.cells) if cell) for r in rows), default=0)
        for row in rows if top is None else rows[top + 1 :]:
            if re.match(r"#(\s.|\S)", row.cells[0]) or _header(row):
                continue
            if is_sheet and len(row.cells) > 1:
                cells = dict(enumerate(row.cells))
                word, tags, relations = (cells.get(header.get(name, -1), "") for name in _HEADINGS)
                names = _sorted_out(_NAME.findall(tags), _ITEM.findall(relations))
                yield _Listed(row.line, word, *names)
            else:
                yield _Listed(row.line, *_typed(row.cells[margin:] or [""]))

    def _warn_of_damage(self) -> None:
        """A spreadsheet changes some words as it opens or saves a file."""
        lost = [
            (row.line, row.cells[0]) for row in self.rows if row.cells[0] in _SPREADSHEET_ERRORS
        ]
        odd = [
            (row.line, row.word) for row in self._listed() if row.word.strip("?") or row.word[1:]
        ]
        changed = [pair for pair in odd if pair[1] in ("TRUE", "FALSE")]
        marked = [pair for pair in odd if "?" in pair[1] and pair[1].lower() not in self.text()]
        for found, cause in (
            (sorted(lost + changed), "took words for formulas; format their column as text"),
            (marked, "may have put ? for letters; save the list as CSV UTF-8 or as .xlsx"),
        ):
            if found:
                words = ", ".join(dict.fromkeys(word for _, word in found[:5]))
                log.warning("%s:%d: %s: a spreadsheet %s", self.path, found[0][0], words, cause)


def _header(row: Row) -> dict[str, int]:
    """The columns by their meaning, or nothing if the row is no header."""
    cells = row.cells if len(row.cells) > 1 else row.cells[0].split()
    values = [cell for cell in cells[1:] if not _HEADINGS["tags"].fullmatch(cell.lower())]
    if any(item.upper() in UPOS for cell in values for item in _ITEM.findall(cell)[:1]):
        return {}  # an entry for a word such as German Tag
    found = {
        name: column
        for column, cell in reversed(list(enumerate(cells)))
        for name, pattern in _HEADINGS.items()
        if pattern.fullmatch(cell.lower().lstrip("# ").rstrip(":"))
    }
    return found if found.keys() - {"word"} else {}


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
    return word, *_sorted_out(_NAME.findall(groups[0]) if groups else [], later)


def _sorted_out(tags: list[str], relations: list[str]) -> tuple[list[str], list[str]]:
    """A comma between two tags also parts two cells, so a tag may stand where relations do."""
    strays = [n for n in relations if _is_tag(n) and (n.lower() not in RELATIONS or n.isupper())]
    kept = [name for name in relations if name not in strays and name not in "_-?"]
    return [tag.strip() for tag in tags if tag.strip() not in "_-?"] + strays, kept


def _is_tag(text: str) -> bool:
    return text.upper().rstrip(".,") in _PLAIN_NAMES


def _tags(name: str, classes: Mapping[str, tuple[str, ...]]) -> tuple[str, ...]:
    """Of one name, as `proper noun`, or of several with spaces between, as `DET SCONJ`."""
    words, tag = name.split(), name.upper().rstrip(".,")
    if (own := classes.get(" ".join(words).casefold())) is not None:
        return own
    if tag in UPOS or tag == "CONJ":  # which is CCONJ in UD's first version
        return ("CCONJ" if tag == "CONJ" else tag,)
    if len(words) > 1 and not _ONE_CLASS.fullmatch(name):
        # A slip in one of several tags must not pass as a qualifier of another.
        are_tags = all(difflib.get_close_matches(w.upper(), _PLAIN_NAMES, 1, 0.8) for w in words)
        are_names = all(len(upos_of(word)) == 1 for word in words)
        if are_tags or are_names or any(word in UPOS for word in words):
            return tuple(tag for word in words for tag in _tags(word, classes))
    if not upos_of(name):
        raise ValueError(_unknown(name, "tag", tag, UPOS))
    return upos_of(name)


def _relation(text: str) -> str:
    if base_relation(text.lower()) not in RELATIONS:
        raise ValueError(_unknown(text, "relation", text.lower(), RELATIONS))
    return text.lower()


def _unknown(text: str, what: str, folded: str, known: Sequence[str]) -> str:
    close = difflib.get_close_matches(folded, known, 1)
    hint = f"did you mean {close[0]}?" if close else f"use {', '.join(known)}"
    return f"{text[:30]!r} is no {what} of Universal Dependencies; {hint}"
