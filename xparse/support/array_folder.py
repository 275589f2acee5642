"""Arrays of many sentences in one file."""

from array import array
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from xparse.support.spool import Computed


class ArrayFolder(Computed[np.ndarray]):
    """Arrays that differ only in their first dimension, stored end to end in a folder."""

    def __init__(self, folder: Path) -> None:
        offsets, empty = np.load(folder / "offsets.npy"), np.load(folder / "layout.npy")
        row_size = int(np.prod(empty.shape[1:]))
        data = str(folder / "data.bin")
        self.rows = int(offsets[-1])

        def load(index: int) -> np.ndarray:
            start, end = offsets[index : index + 2] * row_size
            flat = np.fromfile(data, empty.dtype, end - start, offset=start * empty.itemsize)
            return flat.reshape(-1, *empty.shape[1:])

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
