"""Running tasks in forked copies of the process.

A copy has all that the process has opened and loaded, so only results are pickled.
"""

import ctypes
import logging
import multiprocessing
import os
import signal
import sys
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextvars import Context
from logging.handlers import QueueHandler
from queue import SimpleQueue
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from xparse.support.futures import in_order

log = logging.getLogger(__name__)

Result = TypeVar("Result")
Outcome = tuple[Any, list[logging.LogRecord]]
_SET_PARENT_DEATH_SIGNAL = 1  # for Linux's prctl

# In a copy: what it computes, and what it has logged since its last result.
_task: Callable[[int], Any]
_records: SimpleQueue[logging.LogRecord] = SimpleQueue()


def map_in_workers(task: Callable[[int], Result], numbers: range, copies: int) -> Iterator[Result]:
    """The results in order, each after its log messages. If a copy dies, they end early."""
    context = multiprocessing.get_context("fork")
    pool = ProcessPoolExecutor(copies, context, _init_worker, (task, os.getpid()))

    def submitted(number: int) -> Future[Outcome]:
        # Python warns of torch's threads, which a copy never uses.
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            return pool.submit(_run, number)

    try:
        for result, records in in_order(map(submitted, numbers), copies):
            for record in records:
                logging.getLogger(record.name).handle(record)
            yield result
    except BrokenProcessPool:
        log.info("A helping process has died, perhaps for want of memory; going on alone")
    finally:
        pool.shutdown(cancel_futures=True)


def _init_worker(task: Callable[[int], Any], parent: int) -> None:
    global _task
    _task = task
    # An orphan would go on holding the run's locks.
    ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
    if os.getppid() != parent:
        os._exit(1)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_DFL)
    # OpenMP's threads are not forked, and it would wait for them for ever.
    os.environ.update(OMP_NUM_THREADS="1", TOKENIZERS_PARALLELISM="false")
    threadpool_limits(1)
    if torch := sys.modules.get("torch"):
        torch.set_num_threads(1)
    sys.stderr = sys.__stderr__  # a progress bar's stand-in has a lock, which may be held
    own = logging.getLogger("xparse")
    own.handlers, own.propagate = [QueueHandler(_records)], False


def _run(number: int) -> Outcome:
    result = Context().run(_task, number)  # in which it has no spare cores of its own
    return result, [_records.get() for _ in range(_records.qsize())]
