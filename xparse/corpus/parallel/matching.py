"""Matching the sides of a parallel text, by sentence id, by verse, by time or by position."""

import logging
import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import compress

from xparse.corpus.parallel.origins import join_sentences, passage_id, positions, without_part
from xparse.corpus.parallel.shifts import VerseText, realigned
from xparse.corpus.parallel.times import Span, are_together, by_times, span_of
from xparse.corpus.scripture.references import DASHES, parse_reference
from xparse.corpus.sentence import Sentence
from xparse.support.errors import InputError
from xparse.support.spool import Computed

log = logging.getLogger(__name__)

Partners = list[tuple[int, ...]]
_MERGED_ID = re.compile(rf"(.*\D)?(\d{{1,4}})[a-z]?[{DASHES}](\d{{1,4}})[a-z]?")
_LETTERED_ID = re.compile(r"(.*\d)[a-z]")
_MOST_MERGED = 20
_IDS_SHOWN = 5


class MatchedSide(Computed[Sentence]):
    """For each target sentence its translation, or a sentence of no words if there is none."""

    def __init__(self, whole: Sequence[Sentence], partners: Partners) -> None:
        super().__init__(len(partners), lambda i: join_sentences([whole[j] for j in partners[i]]))
        self.whole, self.partners = whole, partners


class _Side:
    """What one pass over a side finds. `ids` is empty unless every sentence has its own."""

    def __init__(self, sentences: Sequence[Sentence]) -> None:
        self.name = "an empty file"
        self.places: list[range] = []
        self.sizes: list[int] = []  # in letters
        self.times: dict[int, Span] = {}
        ids: dict[str, list[int]] = {}  # the sentences of each passage
        has_ids, repeated, lines = True, None, dict[str, int]()
        for index, sentence in enumerate(sentences):
            self.name = self.name if index else sentence.path
            noted, sent_id = positions(sentence), sentence.sent_id
            following = self.places[-1].start + 1 if index else 0
            self.places.append(noted or range(following, following + 1))
            self.sizes.append(sum(map(len, sentence.forms)))
            if span := span_of(sentence):
                self.times[index] = span
            has_ids = has_ids and not noted and (sent_id is not None or not len(sentence))
            if has_ids and sent_id is not None:
                if sent_id in lines and not repeated:
                    cause = f"the id {sent_id!r} is already used at line {lines[sent_id]}"
                    repeated = sentence.error(cause)
                lines[sent_id] = sentence.line
                ids.setdefault(passage_id(sentence) or sent_id, []).append(index)
        if has_ids and repeated:
            raise repeated
        self.ids = ids if has_ids else {}
        self.length = max((place.stop for place in self.places), default=0)
        # The length without blank lines at the end.
        self.count = max((place.stop for place in compress(self.places, self.sizes)), default=0)

    def verses(self) -> list[VerseText]:
        """Nothing unless most ids are references."""
        found = [
            VerseText(verse, indices, sum(self.sizes[index] for index in indices))
            for sent_id, indices in self.ids.items()
            if (verse := parse_reference(sent_id))
        ]
        return found if 2 * len(found) > len(self.ids) else []


def match_side(target: Sequence[Sentence], source: Sequence[Sentence]) -> MatchedSide:
    return MatchedSide(source, match_indices(target, source))


def match_indices(target: Sequence[Sentence], source: Sequence[Sentence]) -> Partners:
    """For each target sentence the indices of its translation: several where verses are merged."""
    own, other = _Side(target), _Side(source)
    lengths_differ = max(own.count, other.count) > min(own.length, other.length)
    if own.ids and other.ids:
        partners = _by_ids(own, other)
        if _are_timed_apart(own, other, partners):
            log.info("%s is cut at other times than %s; matching by time", other.name, own.name)
            timed = by_times(own.times, other.times)
            partners = [timed.get(index, ()) for index in range(len(partners))]
        verses = own.verses(), other.verses()
        dropped = realigned(partners, *verses, other.name) if all(verses) else set()
        if any(partners):
            _report_unmatched(own, other, partners, dropped)
            return partners
        if all(verses) or lengths_differ:
            raise InputError(
                f"has {other.count} sentences, and {own.name} has {own.count}, but they share no"
                f" sentence ids: it has {_shown(other.ids)}, against {_shown(own.ids)}",
                other.name,
            )
        log.warning(
            "%s: no id is in %s (%s, against %s); matching by position",
            *(other.name, own.name, _shown(other.ids, 1), _shown(own.ids, 1)),
        )
    if lengths_differ:
        raise InputError(
            f"has {other.count} sentences, but {own.name} has {own.count}, and they share"
            " no sentence ids by which to match them",
            other.name,
        )
    filled = ((place, [i]) for i, place in enumerate(other.places) if other.sizes[i])
    holders = _inverted_index(filled)
    return [
        tuple(dict.fromkeys(i for line in place for i in holders[line])) for place in own.places
    ]


def _are_timed_apart(own: _Side, other: _Side, partners: Partners) -> bool:
    """Whether the ids pair what is said at different times, though the times could pair it."""
    if not (own.times and other.times):
        return False
    by_id = sum(
        any(are_together(span, other.times[each]) for each in partners[i] if each in other.times)
        for i, span in own.times.items()
    )
    by_time = sum(map(bool, by_times(own.times, other.times).values()))
    # Subtitles that only run late have the same cues, and their numbers are right.
    return by_id < by_time and own.ids.keys() != other.ids.keys()


def _inverted_index(
    covers: Iterable[tuple[Iterable[Hashable], list[int]]],
) -> Mapping[Hashable, list[int]]:
    holders: dict[Hashable, list[int]] = defaultdict(list)
    for keys, indices in covers:
        for key in keys:
            holders[key] += indices
    return holders


def _covered(sent_id: str) -> list[Hashable]:
    """`V.2-4` covers `V.2`, `V.3` and `V.4`; `V.3a` and `V.3-s1` are in `V.3`."""
    if verse := parse_reference(sent_id):
        return [*verse.verses()]
    merged = _MERGED_ID.fullmatch(sent_id)
    if merged and 0 < int(merged[3]) - int(merged[2]) < _MOST_MERGED:
        numbers = range(int(merged[2]), int(merged[3]) + 1)
        return [f"{merged[1] or ''}{number:0{len(merged[2])}}" for number in numbers]
    return [sent_id]


def _whole(sent_id: str) -> str | None:
    lettered = _LETTERED_ID.fullmatch(sent_id)
    return without_part(sent_id) or (lettered[1] if lettered else None)


def _by_ids(own: _Side, other: _Side) -> Partners:
    # An id like `doc-1-3` only looks merged: it is expanded only if the other side lacks it.
    loose = [(sent_id, found) for sent_id, found in other.ids.items() if sent_id not in own.ids]
    holders = _inverted_index((_covered(sent_id), found) for sent_id, found in loose)
    parts = _inverted_index((_covered(w), found) for i, found in loose if (w := _whole(i)))
    partners: Partners = [()] * len(own.places)
    for sent_id, indices in own.ids.items():
        keys = _covered(sent_id)
        found = other.ids.get(sent_id) or [i for key in keys for i in holders[key] or parts[key]]
        if not found and (whole := _whole(sent_id)):
            found = other.ids.get(whole) or [i for key in _covered(whole) for i in holders[key]]
        for index in indices:
            partners[index] = tuple(dict.fromkeys(found))
    return partners


def _shown(ids: Iterable[str], most: int = _IDS_SHOWN) -> str:
    ids = list(ids)
    return ", ".join(ids[:most]) + (f" and {len(ids) - most:,} more" if len(ids) > most > 1 else "")


def _report_unmatched(own: _Side, other: _Side, partners: Partners, dropped: set[int]) -> None:
    missing = [
        sent_id
        for sent_id, (first, *_) in own.ids.items()
        if own.sizes[first] and not partners[first] and first not in dropped
    ]
    if missing:
        used = {index for found in partners for index in found}
        spare = [sent_id for sent_id, indices in other.ids.items() if indices[0] not in used]
        level = logging.WARNING if 10 * len(missing) > len(own.ids) else logging.INFO
        message = "%s has nothing for %s; its own ids are like %s"
        log.log(level, message, other.name, _shown(missing), next(iter(spare or other.ids)))
