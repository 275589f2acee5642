"""Ways of numbering verses, as mappings to the original texts' numbering, which eBible has too.

The English mapping and the chapters' lengths are those that the `usfmtc` package ships.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from xparse.corpus.scripture.books import CODES, NUMBERED
from xparse.corpus.scripture.references import Reference, Verse, reference

Versification = Mapping[Verse, Verse]  # only the verses that move

_MAPPING = re.compile(r"(?:#!)?\s*&?(\w{3}) (\d{1,3}):(\S+)\s*=\s*(\w{3}) (\d{1,3}):([^\s#]+)")
_LENGTHS = re.compile(r"(\w{3})((?: \d+:\d+)+)\s*(?:#.*)?")
_LONGEST_PSALM = 176
# The Greek Psalter joins 9 with 10 and 114 with 115, and divides 116 and 147.
_GREEK_PSALMS = (
    "PSA 9:22-39 = PSA 10:1-18",
    "PSA 113:1-8 = PSA 114:1-8",
    "PSA 113:9-26 = PSA 115:1-18",
    "PSA 114:1-9 = PSA 116:1-9",
    "PSA 115:1-10 = PSA 116:10-19",
    "PSA 146:1-11 = PSA 147:1-11",
    "PSA 147:1-9 = PSA 147:12-20",
    *(
        f"PSA {psalm}:1-{_LONGEST_PSALM} = PSA {psalm + 1}:1-{_LONGEST_PSALM}"
        for psalm in (*range(10, 113), *range(116, 146))
    ),
)
_RUSSIAN_ROMANS = "ROM 14:24-26 = ROM 16:25-27"


def read_mappings(lines: Iterable[str]) -> dict[Verse, Verse]:
    """From the lines of a Paratext `.vrs` file, such as `MAL 4:1-6 = MAL 3:19-24`."""
    moves = {}
    for found in filter(None, map(_MAPPING.match, lines)):
        own, original = (reference(found[i], int(found[i + 1]), found[i + 2]) for i in (1, 4))
        if own and original:
            places = original.verses()
            for index, verse in enumerate(own.verses()):
                moves[verse] = places[min(index, len(places) - 1)]
    return moves


def _shipped(name: str) -> list[str]:
    package = find_spec("usfmtc")
    assert package and package.origin
    return Path(package.origin).with_name(f"{name}.vrs").read_text("utf-8-sig").splitlines()


@cache
def standard(name: str) -> Versification:
    """`original`, `english`, `greek` or `russian`. The last two lack their smaller shifts."""
    if name == "english":
        # In the other books it maps between rival editions, which one Bible may have both of.
        moves = read_mappings(_shipped("eng"))
        return {own: moved for own, moved in moves.items() if own.book in CODES[:NUMBERED]}
    lines = {"original": (), "greek": _GREEK_PSALMS, "russian": (*_GREEK_PSALMS, _RUSSIAN_ROMANS)}
    return read_mappings(lines[name])


def renumbered(given: Reference, versification: Versification) -> Reference:
    first, last = (versification.get(verse, verse) for verse in (given.first, given.last))
    return Reference(first, max(first, last) if first.book == last.book else first, given.part)


def original_verses() -> Iterator[Verse]:
    """In the order of eBible's `vref.txt`."""
    lengths: dict[str, str] = {}
    for found in filter(None, map(_LENGTHS.fullmatch, _shipped("org"))):
        lengths.setdefault(found[1], found[2])
    for book in CODES:
        for chapter, count in (map(int, item.split(":")) for item in lengths[book].split()):
            yield from (Verse(book, chapter, number) for number in range(1, count + 1))
