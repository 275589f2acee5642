"""Taking a pool's results in order."""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future
from typing import TypeVar

Result = TypeVar("Result")


def in_order(submitted: Iterable[Future[Result]], workers: int) -> Iterator[Result]:
    """Tasks are drawn only a few ahead of their results, so that input and output can stream."""
    pending: deque[Future[Result]] = deque()
    for future in submitted:
        pending.append(future)
        if len(pending) >= 2 * workers:
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()
