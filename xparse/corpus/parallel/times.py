"""Matching by time, for subtitles whose cues are cut differently in each language."""

from bisect import bisect_left
from collections.abc import Mapping

from xparse.corpus.sentence import END_TIME, START_TIME, Sentence

Span = tuple[int, int]
_NEIGHBOURS = 20


def span_of(sentence: Sentence) -> Span | None:
    start = sentence.metadata(START_TIME) or ""
    end = start and (sentence.metadata(END_TIME) or "")
    return (int(start[:15]), int(end[:15])) if start.isdecimal() and end.isdecimal() else None


def are_together(one: Span, other: Span) -> bool:
    """Whether they share most of the shorter one."""
    shared = min(one[1], other[1]) - max(one[0], other[0])
    return one == other or 2 * shared > min(one[1] - one[0], other[1] - other[0])


def by_times(own: Mapping[int, Span], other: Mapping[int, Span]) -> dict[int, tuple[int, ...]]:
    """For each of the sentences `own`, those of `other` that are spoken at its time."""
    order = sorted(other, key=other.__getitem__)
    starts = [other[index][0] for index in order]
    partners = {}
    for index, span in own.items():
        first, last = (bisect_left(starts, time) for time in span)
        near = order[max(first - _NEIGHBOURS, 0) : last + 1]
        partners[index] = tuple(each for each in near if are_together(span, other[each]))
    return partners
