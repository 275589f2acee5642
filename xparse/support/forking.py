"""Spreading a run's work in Python over the cores. Outside `spare_cores`, nothing is forked."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain
from typing import TypeVar

from xparse.support.batches import counted_spans

Result = TypeVar("Result")
_MOST_COPIES, _ITEMS_A_TASK = 8, 500

# How many copies of the process there may be: for plain tasks, and for those that run a network.
_copies = ContextVar("copies", default=(1, 1))


@contextmanager
def spare_cores(count: int, networks_on_cpu: bool) -> Iterator[None]:
    """Meanwhile so many cores may be used. Only on Linux is it safe to fork with torch."""
    from multiprocessing import current_process

    from threadpoolctl import ThreadpoolController

    is_safe = sys.platform == "linux" and not current_process().daemon
    copies = min(count, _MOST_COPIES) if is_safe else 1
    # A copy has no GPU and one thread, so with more cores than copies torch's threads do better.
    token = _copies.set((copies, copies if networks_on_cpu and copies == count else 1))
    try:
        # numpy's products are small here, and its threads would spin on the cores after each.
        with ThreadpoolController().select(prefix="libscipy_openblas").limit(limits=1):
            yield
    finally:
        _copies.reset(token)


def forked_map(
    task: Callable[[int], Result], count: int, runs_network: bool = False
) -> Iterator[Result]:
    """`task(0)`, `task(1)` and so on, in order. A task may change files, but no object.

    The first runs here, so that whatever it loads or compiles is there for the copies.
    """
    copies, done = min(count - 1, _copies.get()[runs_network]), 0
    if copies > 1:
        from xparse.support.copies import map_in_workers

        for result in chain([task(0)], map_in_workers(task, range(1, count), copies)):
            yield result
            done += 1
    yield from map(task, range(done, count))


def forked_items(items: Sequence[Result]) -> Iterator[Result]:
    """The items of a sequence that is slow to compute them."""
    if _copies.get()[0] == 1:
        return iter(items)
    spans = counted_spans(len(items), _ITEMS_A_TASK)
    return chain.from_iterable(forked_map(lambda n: [items[i] for i in spans[n]], len(spans)))
