"""Chapters in which two Bibles number their verses differently, found by the verses' lengths.

A translation is long where its original is. So the ratio of two verses' lengths is evidence of
whether they belong together, and a search for the best sequence of pairs finds a shift. It pays a
cost for departing from the verse numbers.
"""

import logging
import math
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import groupby, permutations
from statistics import correlation, median
from typing import NamedTuple

from xparse.corpus.scripture.references import Reference, Verse
from xparse.corpus.scripture.versification import Versification, renumbered, standard

log = logging.getLogger(__name__)

Chapter = tuple[str, int]
Pairs = dict[int, list[int]]  # for each target verse its source verses, as places in their lists

# All in nats of evidence.
_TO_SHIFT, _PER_SHIFTED_VERSE = 4.0, 0.1
# Where both sides end a chapter at one number, a poor fit is mostly a free translation.
_TO_SHIFT_AND_RETURN = 6.0
_TO_JOIN, _TO_SKIP = 2.0, 1.5
_TO_DROP, _LEAST_CORRELATION = -8.0, 0.2
_TO_RENUMBER = 3.0
_WIDEST_SHIFT = 20
_USUAL_SPREAD, _OUTLIERS = 0.2, 0.05
_CHAPTERS_SHOWN = 12


class VerseText(NamedTuple):
    reference: Reference
    indices: list[int]  # of its sentences
    size: int  # in letters


def _numbered(
    side: Sequence[VerseText], moves: Versification, books: Container[str] | None
) -> Iterator[tuple[int, list[Verse]]]:
    for place, (reference, _, _) in enumerate(side):
        if books is None or reference.first.book in books:
            yield place, (renumbered(reference, moves) if moves else reference).verses()


class _VerseAligner:
    def __init__(self, own: Sequence[VerseText], other: Sequence[VerseText]) -> None:
        self.own, self.other = ([v for v in sorted(side) if v.size] for side in (own, other))
        self.by_number = self.pairs({}, {})
        sizes = [(self.own[i].size, self.other[j[0]].size) for i, j in self.by_number.items() if j]
        ratios = [_log(a) - _log(b) for a, b in sizes] or [0.0]
        self.centre = median(ratios)
        # Of true pairs and of chance ones. A short text may be shifted throughout.
        spread = 1.48 * median(abs(ratio - self.centre) for ratio in ratios)
        self.true = min(max(spread, 0.12), _USUAL_SPREAD if len(ratios) < 200 else math.inf)
        spreads = (_spread([_log(verse.size) for verse in side]) for side in (self.own, self.other))
        self.chance = math.hypot(*spreads)

    def pairs(
        self, own: Versification, other: Versification, books: Container[str] | None = None
    ) -> Pairs:
        """By verse number, once each side's numbers are mapped from its versification."""
        holders: dict[Verse, list[int]] = defaultdict(list)
        for place, verses in _numbered(self.other, other, books):
            for verse in verses:
                holders[verse].append(place)
        return {
            place: list(dict.fromkeys(p for verse in verses for p in holders.get(verse, ())))
            for place, verses in _numbered(self.own, own, books)
        }

    def evidence(self, own: Iterable[int], other: Iterable[int]) -> float:
        """The log odds that these verses translate each other; 0 where lengths tell nothing."""
        sizes = sum(self.own[i].size for i in own), sum(self.other[j].size for j in other)
        if not all(sizes) or self.chance < 1.3 * self.true:
            return 0.0
        squared = (_log(sizes[0]) - _log(sizes[1]) - self.centre) ** 2 / 2
        odds = math.exp(squared / self.chance**2 - squared / self.true**2) * self.chance / self.true
        return math.log(_OUTLIERS + (1 - _OUTLIERS) * odds)

    def score(self, pairs: Pairs, places: Iterable[int]) -> float:
        """Verses that share their translation count as one."""
        groups = groupby(places, lambda place: pairs[place])
        return sum(
            self.evidence(group, found) if found else -_TO_SKIP * len([*group])
            for found, group in groups
        )

    def are_unrelated(self, pairs: Pairs, places: Sequence[int]) -> bool:
        """A genealogy has a ratio of its own, but its lengths still go together."""
        if self.score(pairs, places) > min(_TO_DROP, -0.5 * len(places)):
            return False
        own = [_log(self.own[place].size) for place in places]
        other = [_log(sum(self.other[j].size for j in pairs[place])) for place in places]
        return (
            min(_spread(own), _spread(other)) > 0.15
            and correlation(own, other) < _LEAST_CORRELATION
        )

    def best_alignment(self, own: Sequence[int], other: Sequence[int], given: Pairs) -> Pairs:
        """The best sequence of pairs, each of one or two verses, or of one alone."""
        # For (verses of each side used, whether off the numbers): the score, and the step before.
        best: dict[tuple[int, int, bool], tuple[float, tuple[int, int, bool]]] = {}
        best[0, 0, False] = 0.0, (0, 0, False)
        slope = len(other) / len(own)
        for i in range(len(own) + 1):
            band = int(i * slope) - _WIDEST_SHIFT, int(i * slope) + _WIDEST_SHIFT + 1
            for j in range(max(0, band[0]), min(len(other) + 1, band[1] + math.ceil(slope))):
                for state in ((i, j, False), (i, j, True)):
                    if state in best:
                        for following, gain in self._steps(state, own, other, given):
                            total = best[state][0] + gain
                            if following not in best or total > best[following][0]:
                                best[following] = total, state
        ends = {
            s: best[s][0] for off in (False, True) if (s := (len(own), len(other), off)) in best
        }
        returning = _TO_SHIFT_AND_RETURN * (other[-1] in given[own[-1]])
        state = max(ends, key=lambda end: ends[end] - returning * end[2], default=(0, 0, False))
        pairs = dict(given)
        irregular = 0
        while state[:2] != (0, 0):
            before = best[state][1]
            irregular += state[2] and (state[0] - before[0], state[1] - before[1]) != (1, 1)
            for place in own[before[0] : state[0]]:
                pairs[place] = list(other[before[1] : state[1]]) if state[2] else given[place]
            state = before
        # With joins and gaps enough, any two texts can be made to fit.
        return pairs if irregular <= 2 + len(own) / 10 else given

    def _steps(
        self, state: tuple[int, int, bool], own: Sequence[int], other: Sequence[int], given: Pairs
    ) -> Iterable[tuple[tuple[int, int, bool], float]]:
        i, j, is_off = state
        leaving = 0 if is_off else _TO_SHIFT
        if i < len(own):  # as the numbers have it, with whatever they merge or leave out
            found, count = given[own[i]], 1
            while found and i + count < len(own) and given[own[i + count]] == found:
                count += 1
            if list(other[j : j + len(found)]) == found:
                gain = self.evidence(own[i : i + count], found) if found else -_TO_SKIP
                yield (i + count, j + len(found), False), gain - _TO_SHIFT_AND_RETURN * is_off
        if j < len(other):
            is_spare = all(other[j] not in given[place] for place in own[max(0, i - 2) : i + 2])
            yield (i, j + 1, is_off or not is_spare), -_TO_SKIP - leaving * (not is_spare)
        for a, b in ((1, 1), (1, 2), (2, 1), (1, 0)):
            fits = i + a <= len(own) and j + b <= len(other)
            if fits and not (a == b and given[own[i]] == [other[j]]):
                gain = self.evidence(own[i : i + a], other[j : j + b]) - _TO_JOIN * (a + b > 2)
                yield (i + a, j + b, True), gain - _TO_SKIP * (not b) - _PER_SHIFTED_VERSE - leaving


def _log(size: int) -> float:
    return math.log(size + 10)  # very short verses vary more


def _spread(values: Sequence[float]) -> float:
    centre = sum(values) / max(1, len(values))
    return math.sqrt(sum((value - centre) ** 2 for value in values) / max(1, len(values)))


def _chapters(verses: Sequence[VerseText]) -> dict[Chapter, list[int]]:
    places = defaultdict(list)
    for place, verse in enumerate(verses):
        places[verse.reference.first[:2]].append(place)
    return places


def _by_scheme(aligner: _VerseAligner) -> Pairs:
    """For each book, the known versifications of the two sides that fit it best."""
    pairs = dict(aligner.by_number)
    books: dict[str, list[int]] = defaultdict(list)
    for (book, _), places in _chapters(aligner.own).items():
        books[book] += places
    present = {verse.reference.first.book for verse in aligner.other} & books.keys()
    for own, other in permutations(map(standard, ("original", "english", "russian")), 2):
        moved = {verse.book for verse in (*own, *other)} & present
        trial = aligner.pairs(own, other, moved) if moved else {}
        for book in moved:
            places = [place for place in books[book] if trial[place] != pairs[place]]
            gain = aligner.score(trial, places) - aligner.score(pairs, places)
            is_complete = all(trial[p] for p in places) and not all(pairs[p] for p in places)
            if gain > (0 if is_complete else _TO_RENUMBER):
                pairs |= {place: trial[place] for place in places}
    return pairs


def _by_lengths(aligner: _VerseAligner, pairs: Pairs) -> Pairs:
    """Neighbouring chapters are searched together, as a verse may have moved between them."""
    chapters, others = _chapters(aligner.own), _chapters(aligner.other)
    used = {place for found in pairs.values() for place in found}

    def is_doubtful(chapter: Chapter) -> bool:
        places = chapters[chapter]
        if chapter not in others or any(pairs[p] != aligner.by_number[p] for p in places):
            return False
        worst = running = 0.0
        for found, group in groupby(places, pairs.__getitem__):
            running = min(0.0, running + aligner.evidence(group, found))
            worst = min(worst, running)
        ends_differ = not pairs[places[-1]] or others[chapter][-1] not in used
        return ends_differ or worst < -_TO_SHIFT

    for (doubtful, _), run in groupby(chapters, lambda chapter: (is_doubtful(chapter), chapter[0])):
        if doubtful:
            names = list(run)
            own, other = ([p for name in names for p in side[name]] for side in (chapters, others))
            pairs |= aligner.best_alignment(own, other, {place: pairs[place] for place in own})
    return pairs


def realigned(
    partners: list[tuple[int, ...]], own: Sequence[VerseText], other: Sequence[VerseText], name: str
) -> set[int]:
    """Mend `partners` where verses are shifted. Return the sentences that no shift could match."""
    aligner = _VerseAligner(own, other)
    pairs = _by_lengths(aligner, _by_scheme(aligner))
    shifted, hopeless, dropped = list[str](), list[str](), set[int]()
    for (book, chapter), places in _chapters(aligner.own).items():
        matched = [place for place in places if pairs[place]]
        is_hopeless = aligner.are_unrelated(pairs, matched)
        changed = places if is_hopeless else [p for p in places if pairs[p] != aligner.by_number[p]]
        if changed:
            (hopeless if is_hopeless else shifted).append(f"{book} {chapter}")
        for place in changed:
            found = tuple(i for j in pairs[place] for i in aligner.other[j].indices)
            for index in aligner.own[place].indices:
                partners[index] = () if is_hopeless else found
                dropped |= {index} if is_hopeless else set()
    for chapters, outcome in ((shifted, "realigned"), (hopeless, "left out, as no shift fits")):
        if chapters:
            shown = ", ".join(chapters[:_CHAPTERS_SHOWN])
            if len(chapters) > _CHAPTERS_SHOWN:
                shown += f" and {len(chapters) - _CHAPTERS_SHOWN} more"
            log.warning("%s numbers its verses otherwise in %s: %s", name, shown, outcome)
    return dropped
