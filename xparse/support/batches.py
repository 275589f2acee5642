"""Grouping items into chunks, and into batches of like length."""

from collections.abc import Callable, Iterable, Iterator, Sequence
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
