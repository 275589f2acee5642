"""Reading a part of an open file, from any thread or forked loader worker."""

import os
import threading

_SEEKING = threading.Lock()


def read_at(descriptor: int, start: int, size: int) -> bytes:
    """Forked processes share a file's position, so it is not used where that can be helped."""
    if hasattr(os, "pread"):
        return os.pread(descriptor, size, start)
    with _SEEKING:  # Windows, which does not fork
        os.lseek(descriptor, start, os.SEEK_SET)
        return os.read(descriptor, size)
