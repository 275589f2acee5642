"""A dictionary's headwords, and the forms that it lists for them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any
from unicodedata import normalize

from xparse.lemmas.letters import folded

Entry = tuple[str, str, tuple[str, ...]]  # a form, its headword, and the tags that it may have
Headword = tuple[str, tuple[str, ...]]  # as the dictionary spells it, and its tags
_SHORTEST_STEM = 3


@dataclass(frozen=True)
class Headwords:
    """Forms are kept as a stem and a set of endings. A set that words share is stored once."""

    stems: Mapping[str, Mapping[Headword, frozenset[str]]] = field(default_factory=dict)

    def extended(self, entries: Iterable[Entry]) -> "Headwords":
        forms: dict[Headword, set[str]] = {}
        for form, written, tags in entries:
            forms.setdefault((written, tuple(tags)), set()).add(form)
        stems = {stem: dict(row) for stem, row in self.stems.items()} if forms else {}
        shared: dict[frozenset[str], frozenset[str]] = {}
        for (written, tags), listed in forms.items():
            headword = " ".join(normalize("NFC", written).split()), tags
            if (own := folded(headword[0])) in ("", "_"):
                continue
            beginnings: dict[str, list[str]] = {}
            for form in {own, *(folded(normalize("NFC", form)) for form in listed if form)}:
                beginnings.setdefault(form[:_SHORTEST_STEM], []).append(form)
            for alike in beginnings.values():
                row = stems.setdefault(stem := _shared_start(alike), {})
                endings = frozenset(form[len(stem) :] for form in alike).union(
                    row.get(headword, ())
                )
                row[headword] = shared.setdefault(endings, endings)
        return Headwords(stems) if stems else self

    def of(self, word: str) -> list[Headword]:
        """The headwords under which a folded word is listed."""
        return [
            headword
            for size in range(min(len(word), _SHORTEST_STEM), len(word) + 1)
            if (row := self.stems.get(word[:size]))
            for headword, endings in row.items()
            if word[size:] in endings
        ]

    @cached_property
    def by_letters(self) -> dict[str, list[Headword]]:
        found: dict[str, list[Headword]] = {}
        for headword in dict.fromkeys(each for row in self.stems.values() for each in row):
            found.setdefault(folded(headword[0]), []).append(headword)
        return found

    def rows(self) -> Iterator[tuple[str, Headword, frozenset[str]]]:
        for stem in sorted(self.stems):
            for headword, endings in self.stems[stem].items():
                yield stem, headword, endings

    def to_dict(self) -> dict[str, Any]:
        sets: dict[frozenset[str], int] = {}
        rows = [
            [stem, sets.setdefault(endings, len(sets)), spelling, *tags]
            for stem, (spelling, tags), endings in self.rows()
        ]
        return {"stems": rows, "endings": [sorted(endings) for endings in sets]}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Headwords":
        sets = [frozenset(endings) for endings in stored["endings"]]
        stems: dict[str, dict[Headword, frozenset[str]]] = {}
        for stem, number, spelling, *tags in stored["stems"]:
            stems.setdefault(stem, {})[spelling, tuple(tags)] = sets[number]
        return cls(stems)


def _shared_start(words: list[str]) -> str:
    first, last = min(words), max(words)
    while not last.startswith(first):
        first = first[:-1]
    return first
