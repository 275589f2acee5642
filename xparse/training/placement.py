"""Which of a run's processes this is, as SLURM, torchrun or the first process tell it."""

import logging
import os
from dataclasses import dataclass

from pytorch_lightning.plugins.environments import SLURMEnvironment

from xparse.support.errors import InputError
from xparse.training.settings import TrainerSettings

log = logging.getLogger(__name__)

_LOOPBACK = "127.0.0.1"


@dataclass(frozen=True)
class Placement:
    rank: int = 0
    size: int = 1
    per_node: int = 1
    starts_others: bool = False  # the node's other ranks are this one's to start
    address: str = _LOOPBACK  # of rank 0
    port: int = 0  # any free one

    @property
    def local_rank(self) -> int:
        return self.rank % self.per_node

    @property
    def tasks(self) -> int:
        """How many of the ranks were started from outside."""
        return self.size // self.per_node if self.starts_others else self.size


def launched_tasks() -> tuple[int, int] | None:
    """This process's number among those that a launcher started, and how many those are."""
    found = os.environ
    if {"RANK", "LOCAL_RANK", "WORLD_SIZE"} <= found.keys():
        return int(found["RANK"]), int(found["WORLD_SIZE"])
    # A shell in an allocation has SLURM's variables too, and is only one process.
    if "SLURM_NTASKS" in found and found.get("SLURM_JOB_NAME") not in ("bash", "interactive"):
        count = found.get("SLURM_STEP_NUM_TASKS") or found["SLURM_NTASKS"]
        return int(found.get("SLURM_PROCID", 0)), int(count)
    return None


def placement(trainer: TrainerSettings) -> Placement:
    """A launcher may start a task for each device, or one for each node."""
    size, found = trainer.devices * trainer.num_nodes, os.environ
    if size == 1:
        return Placement()
    node = int(found.get("NODE_RANK", 0))
    task, tasks = launched_tasks() or (node, trainer.num_nodes)
    if "LOCAL_RANK" in found and "RANK" not in found:  # as Lightning's own launcher leaves it
        task, tasks = node * trainer.devices + int(found["LOCAL_RANK"]), size
    if tasks not in (size, trainer.num_nodes):
        raise InputError(
            f"{tasks} tasks were started for trainer.devices={trainer.devices} and"
            f" trainer.num_nodes={trainer.num_nodes}; start one for each device, or for each node"
        )
    address, port = found.get("MASTER_ADDR"), int(found.get("MASTER_PORT", 0))
    if tasks > 1 and "SLURM_NTASKS" in found:
        nodes = found.get("SLURM_STEP_NODELIST") or found.get("SLURM_NODELIST", _LOOPBACK)
        address = address or SLURMEnvironment.resolve_root_node_address(nodes)
        port = port or 15_000 + int(found.get("SLURM_JOB_ID", 0)) % 10_000
    if tasks > 1 and not port:
        raise InputError(
            f"{tasks} tasks must find each other: start them with srun or torchrun, or set"
            " MASTER_ADDR, MASTER_PORT and NODE_RANK"
        )
    starts_others = tasks != size
    rank = task * trainer.devices if starts_others else task
    return Placement(rank, size, trainer.devices, starts_others, address or _LOOPBACK, port)


def warn_of_idle_tasks(trainer: TrainerSettings) -> None:
    tasks = (launched_tasks() or (0, 1))[1]
    if tasks > 1 and trainer.devices * trainer.num_nodes == 1:
        log.warning(
            "%d tasks were started, and each runs alone; to train together, they need trainer=ddp"
            " and trainer.devices",
            tasks,
        )
