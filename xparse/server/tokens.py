"""A sentence's multiword tokens, and the items of its MISC and FEATS."""

from collections.abc import Iterable
from dataclasses import dataclass

from xparse.corpus.sentence import Sentence


@dataclass(frozen=True)
class Multiword:
    start: int
    end: int
    form: str
    misc: str


def multiwords_of(sentence: Sentence) -> list[Multiword]:
    rows = ((start, line.split("\t")) for start, line in sentence.range_lines())
    return [Multiword(start, int(c[0].partition("-")[2]), c[1], c[9]) for start, c in rows]


def multiword_around(sentence: Sentence, word: int) -> Multiword | None:
    return next((m for m in multiwords_of(sentence) if m.start <= word < m.end), None)


def items_of(*columns: str) -> list[str]:
    return list(dict.fromkeys(i for column in columns for i in column.split("|") if i != "_"))


def column_of(items: Iterable[str]) -> str:
    return "|".join(items) or "_"


def misc_values(misc: str) -> dict[str, str]:
    return dict(item.partition("=")[::2] for item in items_of(misc))


def with_value(misc: str, key: str, value: str) -> str:
    """The item keeps its place. An empty value removes it."""
    items, new = items_of(misc), [f"{key}={value}"] * bool(value)
    place = next((n for n, i in enumerate(items) if i.startswith(f"{key}=")), len(items))
    return column_of([*items[:place], *new, *items[place + 1 :]])
