"""Sequences that keep their items out of memory, so that memory stays flat as a corpus grows."""

import pickle
import tempfile
import weakref
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import attrgetter
from typing import Any, TypeVar

from xparse.support.forking import forked_items
from xparse.support.reading_at import read_at

Item = TypeVar("Item")
_MOST_IN_MEMORY = 4 << 20


class QuickToPickle:
    """For a dataclass with slots, whose usual pickling is several times as slow."""

    __slots__ = ()
    __match_args__: tuple[str, ...]

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), attrgetter(*self.__match_args__)(self)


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


def _pickled(item: object) -> bytes:
    return pickle.dumps(item, pickle.HIGHEST_PROTOCOL)


class Spool(Computed[Item]):
    """Items in a nameless temporary file. Only this process can reach it, so pickle is safe.

    `Computed` items may be computed on several cores, so none may depend on those before it.
    """

    def __init__(self, items: Iterable[Item]) -> None:
        pickles: Iterator[bytes] = map(_pickled, items)
        if isinstance(items, Computed):
            pickles = forked_items(Computed(len(items), lambda index: _pickled(items[index])))
        file = tempfile.SpooledTemporaryFile(max_size=_MOST_IN_MEMORY)  # noqa: SIM115
        weakref.finalize(self, file.close)
        offsets, held = array("q", [0]), None
        for data in pickles:
            offsets.append(offsets[-1] + file.write(data))
        file.seek(0)  # which also flushes it
        if offsets[-1] <= _MOST_IN_MEMORY:
            held = file.read()
            file.close()

        def load(index: int) -> Item:
            start, end = offsets[index], offsets[index + 1]
            return pickle.loads(
                held[start:end] if held else read_at(file.fileno(), start, end - start)
            )

        super().__init__(len(offsets) - 1, load)
