"""Progress on stderr: bars on a terminal, and elsewhere a message now and then."""

import logging
import os
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

log = logging.getLogger(__name__)

Item = TypeVar("Item")
_SECONDS_BETWEEN_REPORTS = 60.0
_latest = ""
# A process that is forked in the middle of a report would find stderr locked for ever.
_reporting = threading.Lock()
if hasattr(os, "register_at_fork"):
    _free = _reporting.release
    os.register_at_fork(before=_reporting.acquire, after_in_parent=_free, after_in_child=_free)


def note_progress(description: str, done: int, total: int | None) -> None:
    """For the next report of `reporting`."""
    global _latest
    _latest = f"; {description.lower()}: {done:,} of {total:,}" if total and done < total else ""


@contextmanager
def reporting(title: str, is_wanted: bool = True) -> Iterator[None]:
    """Log the title. Where no bar shows, log again every minute how far the work is."""
    start, is_over = time.monotonic(), threading.Event()

    def report() -> None:
        while is_wanted and not sys.stderr.isatty() and not is_over.wait(_SECONDS_BETWEEN_REPORTS):
            with _reporting:
                log.info("%s (%.0f min so far%s)", title, (time.monotonic() - start) / 60, _latest)

    log.log(logging.INFO if is_wanted else logging.DEBUG, "%s", title)
    note_progress("", 0, None)
    threading.Thread(target=report, daemon=True).start()
    try:
        yield
    finally:
        is_over.set()


def track(items: Iterable[Item], description: str, total: int | None = None) -> Iterator[Item]:
    from multiprocessing import parent_process

    if not sys.stderr.isatty() or parent_process():
        note_progress(description, 0, total)
        for done, item in enumerate(items, 1):
            note_progress(description, done, total)
            yield item
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as progress:
        yield from progress.track(items, total=total, description=escape(description))


@contextmanager
def noted_warnings() -> Iterator[list[str]]:
    """The package's warnings meanwhile, each once."""
    messages: list[str] = []

    class Noting(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            if (message := record.getMessage()) not in messages:
                messages.append(message)

    package, handler = logging.getLogger("xparse"), Noting(logging.WARNING)
    package.addHandler(handler)
    try:
        yield messages
    finally:
        package.removeHandler(handler)
