"""Grouping items into chunks, and into batches of like length."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import TypeVar

Item = TypeVar("Item")


def chunks(items: Iterable[Item], size: Callable[[Item], int], budget: int) -> Iterator[list[Item]]:
    """Consecutive items, cut as soon as their sizes reach the budget."""
    chunk: list[Item] = []
    used = 0
    for item in items:
        chunk.append(item)
        used += max(1, size(item))
        if used >= budget:
            yield chunk
            chunk, used = [], 0
    if chunk:
        yield chunk


def even_spans(sizes: Iterable[int], budget: int) -> list[slice]:
    """At least one span of consecutive items, all of about one size and about within the budget."""
    starts = list(accumulate(sizes, initial=0))
    count = math.ceil(starts[-1] / budget)
    cuts = {bisect_left(starts, starts[-1] * number / count) for number in range(1, count)}
    inner = sorted(cuts - {0, len(starts) - 1})
    return [slice(*ends) for ends in pairwise([0, *inner, len(starts) - 1])]


def counted_spans(count: int, most: int) -> list[range]:
    """The indices below `count` in at least one span, of at most so many."""
    return [range(count)[start : start + most] for start in range(0, max(1, count), most)]


def spread_indices(count: int, most: int) -> list[int]:
    """At most so many of the indices below `count`, evenly spaced from the first to the last.

    >>> spread_indices(10, 4), spread_indices(2, 4), spread_indices(5, 1)
    ([0, 3, 6, 9], [0, 1], [0])
    """
    import numpy as np  # here, as files are read without it

    return np.linspace(0, count - 1, min(count, most)).astype(int).tolist()


def length_batches(
    lengths: Sequence[int], budget: int, order: Iterable[int] | None = None
) -> list[list[int]]:
    """Indices by rising length (or in `order`), cut so that a padded batch stays in the budget."""
    batches: list[list[int]] = []
    longest = 0
    for index in sorted(range(len(lengths)), key=lengths.__getitem__) if order is None else order:
        longest = max(longest, lengths[index])
        if not batches or longest * (len(batches[-1]) + 1) > budget:
            batches.append([])
            longest = lengths[index]
        batches[-1].append(index)
    return batches
