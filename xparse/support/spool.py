"""Sequences that keep their items out of memory, so that memory stays flat as a corpus grows."""

import pickle
import tempfile
import threading
import weakref
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

Item = TypeVar("Item")


class Computed(Sequence[Item]):
    """A sequence whose items are computed from their index on each access."""

    def __init__(self, length: int, item: Callable[[int], Item]) -> None:
        self._length, self._item = length, item

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, index: Any) -> Any:
        chosen = range(self._length)[index]
        return [self._item(i) for i in chosen] if isinstance(chosen, range) else self._item(chosen)

    def __iter__(self) -> Iterator[Item]:
        # A generator holds on to `self`, and so keeps a spool's file open.
        for index in range(self._length):
            yield self._item(index)


class Spool(Computed[Item]):
    """Items in a nameless temporary file. Only this process can reach it, so pickle is safe."""

    def __init__(self, items: Iterable[Item]) -> None:
        file = tempfile.SpooledTemporaryFile(max_size=4 << 20)  # noqa: SIM115
        weakref.finalize(self, file.close)
        offsets, lock = array("q", [0]), threading.Lock()
        for item in items:
            offsets.append(offsets[-1] + file.write(pickle.dumps(item, pickle.HIGHEST_PROTOCOL)))

        def load(index: int) -> Item:
            with lock:
                file.seek(offsets[index])
                data = file.read(offsets[index + 1] - offsets[index])
            return pickle.loads(data)

        super().__init__(len(offsets) - 1, load)
