"""How a language's forms differ from their headwords, to find the headword of an unlisted form."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

_SHORTEST_STEM, _MOST_LOST, _LONGEST_AFFIX = 3, 3, 10
# A text's words hold short headwords by chance, so they have to show more than listed forms do.
_FEWEST_LISTED, _FEWEST_IN_TEXT, _SHORTEST_IN_TEXT = 3, 6, 4

# What a form has at one end, what its headword has there, and the classes that do so, as bits.
Changes = dict[str, dict[str, int]]
_Change = tuple[bool, str, str]  # whether at the start, the form's letters, the headword's


def _shared(first: str, second: str) -> int:
    pairs = enumerate(zip(first, second, strict=False))
    return next((place for place, (a, b) in pairs if a != b), min(len(first), len(second)))


def _change(headword: str, form: str) -> _Change | None:
    least = max(_SHORTEST_STEM - 1, len(headword) - _MOST_LOST)
    if form[:least] == headword[:least]:
        shared = _shared(headword, form)
        return False, form[shared:], headword[shared:]
    if form[-least:] == headword[-least:]:
        shared = _shared(headword[::-1], form[::-1])
        return True, form[:-shared], headword[:-shared]
    return None


def _around(word: str, headwords: Mapping[str, int]) -> Iterator[tuple[_Change, str]]:
    """The affixes round the longest headword inside the word."""
    for length in range(min(len(word) - 1, 30), _SHORTEST_IN_TEXT - 1, -1):
        for start in range(min(len(word) - length, _LONGEST_AFFIX) + 1):
            if (stem := word[start : start + length]) in headwords:
                ends = (True, word[:start], ""), (False, word[start + length :], "")
                yield from ((change, stem) for change in ends if change[1])
                return


@dataclass(frozen=True)
class Affixes:
    prefixes: Changes = field(default_factory=dict)
    suffixes: Changes = field(default_factory=dict)

    def with_paradigms(self, paradigms: Iterable[tuple[str, Iterable[str], int]]) -> "Affixes":
        """From headwords, each with its forms and its class."""
        counts = Counter(
            (change, bit)
            for headword, forms, bit in paradigms
            for change in {_change(headword, form) for form in forms}
            if change
        )
        return self._with(counts, _FEWEST_LISTED)

    def with_text(self, words: Iterable[str], headwords: Mapping[str, int]) -> "Affixes":
        """From a text's unlisted words: many dictionaries list stems and no forms."""
        found = {pair for word in words for pair in _around(word, headwords)}
        counts = Counter((change, headwords[stem]) for change, stem in found)
        return self._with(counts, _FEWEST_IN_TEXT)

    def _with(self, counts: Counter[tuple[_Change, int]], fewest: int) -> "Affixes":
        suffixes, prefixes = ends = [
            defaultdict(dict, {own: dict(olds) for own, olds in known.items()})
            for known in (self.suffixes, self.prefixes)
        ]
        for ((is_first, own, old), bits), count in counts.items():
            if count >= fewest and len(own) <= _LONGEST_AFFIX:
                ends[is_first][own][old] = ends[is_first][own].get(old, 0) | bits
        return Affixes(dict(prefixes), dict(suffixes))

    def classes_of(self, word: str, headwords: Mapping[str, int]) -> int:
        """Of the headwords that make this word by a change that their class is known for."""
        found = 0
        for rest, by_start in self._undone_at_start(word):
            found |= by_start & headwords.get(rest, 0)
            for cut in range(max(_SHORTEST_STEM, len(rest) - _LONGEST_AFFIX), len(rest) + 1):
                for old, bits in self.suffixes.get(rest[cut:], {}).items():
                    found |= by_start & bits & headwords.get(rest[:cut] + old, 0)
        return found

    def _undone_at_start(self, word: str) -> Iterator[tuple[str, int]]:
        yield word, -1
        for cut in range(min(len(word) - _SHORTEST_STEM + 1, _LONGEST_AFFIX) + 1):
            for old, bits in self.prefixes.get(word[:cut], {}).items():
                yield old + word[cut:], bits
