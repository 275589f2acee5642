"""What the readers of text give: passages of one language, or units with several sides."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from xparse.corpus.sentence import END_TIME, SPEAKER, START_TIME
from xparse.corpus.tokenize.spacing import bare_name

_MOST_TAKEN = 50_000


class Passage(NamedTuple):
    line: int
    sent_id: str | None
    text: str
    path: str = ""  # where the input is several files
    places: int = 1  # how many lines of a line-aligned text it stands for
    comments: tuple[str, ...] = ()  # for CoNLL-U


class Unit(NamedTuple):
    """One row of a sheet, one translation unit or one utterance."""

    line: int
    sent_id: str | None
    texts: Mapping[str, str]  # by side
    path: str = ""
    comments: tuple[str, ...] = ()


def spoken(speaker: str, start: int | None = None, end: int | None = None) -> tuple[str, ...]:
    """The comments that say who spoke, and from when to when in milliseconds."""
    values = {SPEAKER: " ".join(speaker.split()) or None, START_TIME: start, END_TIME: end}
    return tuple(f"# {key} = {value}" for key, value in values.items() if value is not None)


@dataclass(frozen=True)
class Sides:
    """A file that holds a text in several languages, columns or tiers."""

    units: Sequence[Unit]
    names: Sequence[str]  # the languages
    default: str | None = None  # where the format says which is the text, and which translate it
    # Other names for these, and sides that are read only on request, such as notes.
    aliases: Mapping[str, str] = field(default_factory=dict)

    def passages(self, side: str) -> Iterator[Passage]:
        for line, sent_id, texts, path, comments in self.units:
            yield Passage(line, sent_id, texts.get(side, ""), path, comments=comments)


def first_passages(passages: Iterator[Passage], count: int) -> list[Passage]:
    """Takes so many that have text, with the empty ones among them."""
    taken: list[Passage] = []
    while count and len(taken) < _MOST_TAKEN and (passage := next(passages, None)):
        taken.append(passage)
        count -= bool(passage.text.strip())
    return taken


def with_distinct_ids(units: Iterable[Unit]) -> Iterator[Unit]:
    """A unit with no id gets its number, and a repeated id gets `_2`, `_3` and so on."""
    uses: dict[str, int] = {}
    for number, unit in enumerate(units, 1):
        sent_id = stem = "_".join(bare_name(unit.sent_id or "").split()) or str(number)
        while sent_id in uses:
            uses[stem] += 1
            sent_id = f"{stem}_{uses[stem]}"
        uses[sent_id] = 1
        yield unit._replace(sent_id=sent_id)
