"""Starting a node's other ranks, and seeing to it that they end with their parent."""

import logging
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass

import torch
from pytorch_lightning.utilities import suggested_max_num_workers

from xparse.training.placement import Placement

log = logging.getLogger(__name__)

_GRACE_SECONDS = 120


@dataclass(frozen=True)
class Command:
    arguments: Sequence[str]
    given: bytes = b""  # on its stdin, which stays open for as long as the parent lives


@contextmanager
def started_ranks(
    place: Placement, command: Command, variables: dict[str, str], on_death: Callable[[str], None]
) -> Iterator[None]:
    environment = os.environ | {
        **variables,
        "WORLD_SIZE": str(place.size),
        "MASTER_ADDR": place.address,
        "MASTER_PORT": str(place.port),
        "PYTHONPATH": os.pathsep.join(sys.path),  # for a user's own optimizer
    }
    threads, over = torch.get_num_threads(), threading.Event()
    if "OMP_NUM_THREADS" not in environment:
        torch.set_num_threads(suggested_max_num_workers(place.per_node))
        environment["OMP_NUM_THREADS"] = str(torch.get_num_threads())
    children: list[subprocess.Popen[bytes]] = []
    try:
        for local in range(1, place.per_node):
            ranks = {"RANK": str(place.rank + local), "LOCAL_RANK": str(local)}
            child = subprocess.Popen(
                command.arguments, bufsize=0, stdin=subprocess.PIPE, env=environment | ranks
            )
            children.append(child)
            assert child.stdin is not None
            child.stdin.write(command.given)
            watched = child, place.rank + local, on_death, over
            threading.Thread(target=_watch, args=watched, daemon=True).start()
        yield
        for child in children:
            with suppress(subprocess.TimeoutExpired):
                child.wait(_GRACE_SECONDS)
    finally:
        over.set()
        for child in children:
            with child:
                child.kill()
        torch.set_num_threads(threads)


def _watch(
    child: "subprocess.Popen[bytes]",
    rank: int,
    on_death: Callable[[str], None],
    over: threading.Event,
) -> None:
    status = child.wait()
    if status and not over.is_set():
        on_death(cause := f"rank {rank} ended with status {status}")
        if not over.wait(_GRACE_SECONDS):  # a GPU waits for a dead peer without ever raising
            log.error("Giving up, as %s", cause)
            os._exit(1)


def end_with_parent() -> None:
    """For a child that has read what it was given."""

    def wait() -> None:
        while os.read(sys.stdin.fileno(), 1024):
            pass
        os._exit(1)

    threading.Thread(target=wait, daemon=True).start()
