"""Which cache entries live jobs use, so that pruning spares them.

A process lists its entries in a file on which it holds a lock. The system drops that lock when the
process dies, however it dies.
"""

import atexit
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

_FOLDER, _SUFFIX = ".jobs", ".entries"


def no_new_use(root: Path) -> FileLock:
    """While this is held, no job starts to use an entry."""
    return FileLock(root / _FOLDER / "gate.lock")


@contextmanager
def if_free(lock_file: Path) -> Iterator[bool]:
    """Hold the lock if nobody else does, and say whether that is so."""
    lock = FileLock(lock_file)
    with suppress(Timeout):
        lock.acquire(timeout=0)
    try:
        yield lock.is_locked
    finally:
        lock.release()


class _Lease:
    def __init__(self, root: Path) -> None:
        self.file = root / _FOLDER / f"{uuid.uuid4().hex}{_SUFFIX}"
        self.lock = FileLock(self.file.with_suffix(".lock"), thread_local=False)
        self.lock.acquire()
        self.names: set[str] = set()

    def add(self, name: str) -> None:
        with self.file.open("a", encoding="utf-8") as stream:
            stream.write(f"{name}\n")
        self.names.add(name)


_leases: dict[Path, _Lease] = {}


def note_use(root: Path, stage: str, key: str) -> None:
    """Protect an entry, which need not exist yet, until `end_use` or the end of the process."""
    name = f"{stage}/{key}"
    if root in _leases and not _leases[root].file.exists():  # the cache was deleted by hand
        end_use(root)
    if root in _leases and name in _leases[root].names:
        return
    with suppress(OSError):  # a read-only cache still serves what it has
        (root / _FOLDER).mkdir(parents=True, exist_ok=True)
        with no_new_use(root):
            if root not in _leases:
                _leases[root] = _Lease(root)
            _leases[root].add(name)
        os.utime(root / name)  # pruning goes by the last use


def own_entries(root: Path) -> set[str]:
    """`stage/key` of those that this process, or a forked copy of it, has asked for."""
    with suppress(KeyError, OSError):
        return set(_leases[root].file.read_text(encoding="utf-8").split())
    return set()


def end_use(root: Path) -> None:
    if lease := _leases.pop(root, None):
        with suppress(OSError):
            lease.file.unlink(missing_ok=True)
            lease.lock.release()
            lease.file.with_suffix(".lock").unlink(missing_ok=True)


@atexit.register
def _end_all() -> None:
    for root in list(_leases):
        end_use(root)


def in_use(root: Path, forget_dead: bool = False) -> set[str]:
    """`stage/key` of every entry that a live job has asked for."""
    names: set[str] = set()
    for file in (root / _FOLDER).glob(f"*{_SUFFIX}"):
        lock_file = file.with_suffix(".lock")
        try:
            with if_free(lock_file) as is_dead:
                pass
        except PermissionError:  # another user's job, which may well be alive
            is_dead = False
        if not is_dead:
            with suppress(FileNotFoundError):
                names.update(file.read_text(encoding="utf-8").split())
        elif forget_dead:
            file.unlink(missing_ok=True)
            lock_file.unlink(missing_ok=True)
    return names
