"""The ranks of a run, and how they agree.

They talk through a key-value store and not through collectives, which time out while a rank is at
a long stage, and cannot carry word of a failure.
"""

import json
import os
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from datetime import timedelta
from functools import cache
from typing import Any

import torch
from torch import distributed

from xparse.support.errors import InputError
from xparse.training.children import Command, started_ranks
from xparse.training.placement import Placement

_ARRIVAL = timedelta(minutes=30)
_FAREWELL_SECONDS = 30
_MEETING = "XPARSE_MEETING"


class RankError(InputError):
    """Another rank failed, or never came."""


@cache
def _store(address: str, port: int, is_first: bool) -> distributed.TCPStore:
    """Kept for the process's life, so that no rank of a next run finds the last one's."""
    is_served = os.environ.get("TORCHELASTIC_USE_AGENT_STORE") == "True"  # by torchrun
    return distributed.TCPStore(
        address,
        port,
        is_master=is_first and not is_served,
        timeout=_ARRIVAL,
        wait_for_workers=False,
        multi_tenant=True,
    )


class Ranks:
    """Without a store it is one process, as it is again once the ranks have parted."""

    def __init__(
        self, place: Placement | None = None, size: int = 1, store: Any = None, meeting: str = ""
    ) -> None:
        self.place, self.size, self.meeting = place or Placement(), size, meeting
        self._store = distributed.PrefixStore(meeting, store) if meeting else store
        self._turn, self._asked = 0, Counter[str]()

    @property
    def is_first(self) -> bool:
        return self.place.rank == 0

    def broadcast(self, decide: Callable[[], Any]) -> Any:
        """What the first rank decides, as plain JSON values. All ranks must ask, in one order."""
        if self.size == 1:
            return decide()
        key = self._next_key()
        if self.is_first:
            self._store.set(key, json.dumps(decide()))
        self._wait(lambda: self._store.check([key]))
        return json.loads(self._store.get(key))

    def agreed(self, question: str, answer: bool) -> bool:
        """The answer of the rank that was asked first."""
        if self.size == 1:
            return answer
        self._asked[question] += 1  # its answer may have changed by the next time
        key = f"agreed/{question}/{self._asked[question]}"
        return self._store.compare_set(key, "", str(answer)) == b"True"

    def barrier(self, seconds: float = float("inf")) -> None:
        if self.size > 1:
            key = self._next_key()
            self._store.add(key, 1)
            if not self._wait(lambda: self._store.add(key, 0) == self.size, seconds):
                raise RankError(
                    f"only {self._store.add(key, 0)} of {self.size} ranks came; in a batch script,"
                    " start xparse with srun"
                )

    def _next_key(self) -> str:
        self._turn += 1
        return f"turn/{self._turn}"

    def _wait(self, has_come: Callable[[], bool], seconds: float = float("inf")) -> bool:
        start = time.monotonic()
        while not has_come():
            if cause := self._failure():
                raise RankError(cause)
            if (waited := time.monotonic() - start) > seconds:
                return False
            time.sleep(min(0.005 + waited / 20, 1))
        return True

    def _failure(self) -> str | None:
        return self._store.get("failed").decode() if self._store.check(["failed"]) else None

    def _fail(self, cause: str) -> None:
        with suppress(distributed.DistError):
            self._store.compare_set("failed", "", cause)

    def _leave(self, seconds: float) -> None:
        """The store is the first rank's, which therefore goes last."""
        deadline = time.monotonic() + seconds
        with suppress(distributed.DistError):
            self._store.add("left", 1)
            while self.is_first and self._store.add("left", 0) < self.size:
                if time.monotonic() > deadline:
                    break
                time.sleep(0.02)

    @contextmanager
    def _together(self, has_own_ranks: bool) -> Iterator[None]:
        """A failure of one rank ends the others' waiting, and all report the first cause."""
        try:
            self.barrier(_ARRIVAL.total_seconds())
            yield
            self.barrier()
        except BaseException as error:
            own = f"rank {self.place.rank} failed: {str(error) or type(error).__name__}"
            self._fail(own)
            cause: str | None = "the first rank has ended"
            with suppress(distributed.DistError):
                cause = self._failure()
            if isinstance(error, Exception):
                self._leave(0 if has_own_ranks else _FAREWELL_SECONDS)
                if cause != own and isinstance(error, RuntimeError):  # a broken connection
                    raise RankError(cause or own) from None
            raise
        else:
            self._leave(_FAREWELL_SECONDS)
        finally:
            self.size = 1


def _meet(place: Placement, purpose: str, size: int) -> Ranks:
    try:
        store = _store(place.address, place.port, place.rank == 0)
    except distributed.DistError as error:
        cause = str(error).partition("\n")[0]
        raise InputError(f"the ranks cannot meet at {place.address}: {cause}") from None
    purpose += os.environ.get("TORCHELASTIC_RESTART_COUNT", "")
    # A rank that is started anew for each run has to be told which run this is.
    meeting = os.environ.pop(_MEETING, "") or f"{purpose}-{store.add(f'{purpose}/{place.rank}', 1)}"
    return Ranks(replace(place, port=store.port), size, store, meeting)


@contextmanager
def launched_ranks(place: Placement) -> Iterator[Ranks]:
    """Only the tasks that were started from outside, for what they must decide between runs."""
    if place.tasks == 1:
        yield Ranks()
        return
    ranks = _meet(place, "tasks", place.tasks)
    with ranks._together(has_own_ranks=False):
        yield ranks


@contextmanager
def training_ranks(place: Placement, on_gpus: bool, command: Command) -> Iterator[Ranks]:
    """All ranks, in a process group. `command` starts those that no launcher has."""
    if place.size == 1:
        yield Ranks()
        return
    ranks = _meet(place, "ranks", place.size)
    if on_gpus:
        torch.cuda.set_device(place.local_rank)
    with ExitStack() as stack:
        if place.starts_others:
            meeting = {_MEETING: ranks.meeting}
            stack.enter_context(started_ranks(ranks.place, command, meeting, ranks._fail))
        stack.enter_context(ranks._together(has_own_ranks=place.tasks == 1))
        if not distributed.is_initialized():
            distributed.init_process_group(
                "nccl" if on_gpus else "gloo",
                store=distributed.PrefixStore("group", ranks._store),
                rank=place.rank,
                world_size=place.size,
            )
            stack.callback(distributed.destroy_process_group)
        yield ranks
