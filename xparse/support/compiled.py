"""Compilation of numeric kernels, and the threads that run them."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from xparse.support.futures import in_order

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Result = TypeVar("Result")


def kernel(function: Function) -> Function:
    """Compile with numba, free of the GIL and cached on disk.

    Numba caches beside the source, or in the user's cache folder if that is read-only. With
    neither writable it raises, and the kernel is then compiled in each process.
    """
    import numba  # here, as a compact parser counts cores without it

    options = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract", "arcp"}}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:
        return numba.njit(**options)(function)


def core_count() -> int:
    """The cores this process may use, capped by OMP_NUM_THREADS as torch's are."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    limit = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, min(cores or 1, int(limit))) if limit.isdecimal() else cores or 1


def threaded_map(function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """`map` on all cores, in order, reading only a few items ahead so that input can stream."""
    workers = core_count()
    if workers == 1:
        yield from map(function, items)
        return
    with ThreadPoolExecutor(workers) as pool:
        yield from in_order((pool.submit(function, item) for item in items), workers)
