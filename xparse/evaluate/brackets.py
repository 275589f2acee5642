"""PARSEVAL's unlabelled brackets (Black et al. 1991), read off dependency trees."""

from collections.abc import Sequence

Span = tuple[int, int]


def subtree_spans(heads: Sequence[int | None], words: Sequence[int]) -> set[Span]:
    """The first and last place among `words`, which are indices, that each subtree covers.

    One word and the whole sentence are spans of every tree, and are left out.
    """
    first: dict[int, int] = {}
    last: dict[int, int] = {}
    places = list(enumerate(words))
    for ends, order in (first, places), (last, places[::-1]):
        for place, word in order:
            while word >= 0 and word not in ends:
                ends[word] = place
                word = (heads[word] or 0) - 1
    spans = ((first[word], last[word]) for word in first)
    return {(start, end) for start, end in spans if 0 < end - start < len(words) - 1}


def crossing_count(gold: set[Span], system: set[Span]) -> int:
    """How many wrong system spans overlap a gold one, with neither inside the other."""
    return sum(
        any(a < start <= b < end or start < a <= end < b for a, b in gold)
        for start, end in system - gold
    )
