"""Arrays of many sentences in one file."""

import os
import shutil
import weakref
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

import numpy as np

from xparse.support.errors import InputError
from xparse.support.reading_at import read_at
from xparse.support.spool import Computed


class _DataFile:
    """Opened at its first use, and then kept open: a cluster's file system opens slowly."""

    def __init__(self, path: Path) -> None:
        self.path = path

    @cached_property
    def _descriptor(self) -> int:
        descriptor = os.open(self.path, os.O_RDONLY | getattr(os, "O_BINARY", 0))
        weakref.finalize(self, os.close, descriptor)
        return descriptor

    def read(self, start: int, size: int) -> bytearray:
        data = bytearray(read_at(self._descriptor, start, size))
        if len(data) < size:
            raise InputError("is truncated; `xparse cache --prune --all` removes it", self.path)
        return data


class ArrayFolder(Computed[np.ndarray]):
    """Arrays that differ only in their first dimension, stored end to end in a folder."""

    def __init__(self, folder: Path) -> None:
        offsets, empty = np.load(folder / "offsets.npy"), np.load(folder / "layout.npy")
        row_bytes = int(np.prod(empty.shape[1:])) * empty.itemsize
        data = _DataFile(folder / "data.bin")
        self.rows = int(offsets[-1])

        def load(index: int) -> np.ndarray:
            start, end = offsets[index : index + 2].tolist()
            flat = data.read(start * row_bytes, (end - start) * row_bytes)
            return np.frombuffer(flat, empty.dtype).reshape(-1, *empty.shape[1:])

        super().__init__(len(offsets) - 1, load)

    @staticmethod
    @contextmanager
    def writer(folder: Path) -> Iterator[Callable[[np.ndarray], None]]:
        """Yield a function that appends an array."""
        folder.mkdir(exist_ok=True)
        offsets, empty = array("q", [0]), np.zeros(0)

        def append(values: np.ndarray) -> None:
            nonlocal empty
            stream.write(values.tobytes())
            offsets.append(offsets[-1] + len(values))
            empty = values[:0]

        with (folder / "data.bin").open("wb") as stream:
            yield append
        np.save(folder / "offsets.npy", np.asarray(offsets))
        np.save(folder / "layout.npy", empty)

    @staticmethod
    def write(folder: Path, arrays: Iterable[np.ndarray]) -> None:
        with ArrayFolder.writer(folder) as append:
            for values in arrays:
                append(values)


def join_array_folders(parts: Sequence[Path], folder: Path) -> None:
    """Each part holds array folders of the same names. Join those of a name, in order."""
    for name in sorted(inner.name for inner in parts[0].iterdir() if inner.is_dir()):
        (folder / name).mkdir(parents=True)
        offsets, empty = [np.zeros(1, np.int64)], np.zeros(0)
        with (folder / name / "data.bin").open("wb") as stream:
            for part in parts:
                if len(ends := np.load(part / name / "offsets.npy")[1:]):
                    offsets.append(ends + offsets[-1][-1])
                    empty = np.load(part / name / "layout.npy")
                with (part / name / "data.bin").open("rb") as data:
                    shutil.copyfileobj(data, stream)
        np.save(folder / name / "offsets.npy", np.concatenate(offsets))
        np.save(folder / name / "layout.npy", empty)
