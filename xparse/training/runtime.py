"""Where training happens: devices, loggers, the run's folder and the stage cache."""

import logging
import multiprocessing
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import torch
from pytorch_lightning import Trainer
from pytorch_lightning.callbacks import Callback, RichProgressBar
from pytorch_lightning.loggers import Logger
from pytorch_lightning.plugins.environments import LightningEnvironment, SLURMEnvironment
from pytorch_lightning.utilities import suggested_max_num_workers

from xparse.pretrained.device import resolve_device, unused_gpu
from xparse.support.cache import Shards, StageCache
from xparse.support.errors import InputError
from xparse.training.checkpoints import AtomicCheckpointIO, SaveAfterCheck
from xparse.training.environment import PlacedEnvironment
from xparse.training.placement import Placement
from xparse.training.ranks import Ranks
from xparse.training.settings import TrainerSettings

Value = TypeVar("Value")
_MOST_WORKERS = 4


class _StageBar(RichProgressBar):
    """Names the stage, and counts checks, which are what Lightning takes for epochs."""

    def __init__(self, stage: str) -> None:
        super().__init__(console_kwargs={"stderr": True})
        self.stage = stage

    def _get_train_description(self, current_epoch: int) -> str:
        return f"{self.stage} {current_epoch + 1}/{self.trainer.max_epochs}"

    def get_metrics(self, *_: Any, **__: Any) -> dict[str, Any]:
        return {}


@dataclass(frozen=True)
class Runtime:
    """Without a `folder`, no checkpoint is written. Without `ranks`, Lightning starts them."""

    trainer: TrainerSettings = field(default_factory=TrainerSettings)
    folder: Path | None = None
    cache: StageCache = field(default_factory=StageCache)
    loggers: Sequence[Logger] = ()
    callbacks: Sequence[Callback] = ()
    ranks: Ranks | None = None

    @property
    def uses_gpus(self) -> bool:
        return self.trainer.accelerator != "cpu" and torch.cuda.is_available()

    @property
    def device(self) -> str:
        """For the stages outside Lightning."""
        return f"cuda:{torch.cuda.current_device()}" if self.uses_gpus else "cpu"

    @property
    def workers(self) -> int:
        """They are forked, as corpora lie in nameless files. On a CPU they would only compete."""
        if "fork" not in multiprocessing.get_all_start_methods():
            return 0
        if self.trainer.workers is not None:
            return self.trainer.workers
        # srun binds each task to cores of its own, which only the ranks that it starts share.
        is_bound = int(os.environ.get("SLURM_NTASKS", 1)) > self.trainer.num_nodes
        spare = suggested_max_num_workers(1 if is_bound else self.trainer.devices)
        return 0 if self.device == "cpu" else min(_MOST_WORKERS, spare)

    @property
    def cores(self) -> int:
        """For the stages outside Lightning. Several ranks share those among themselves."""
        is_alone = self.ranks is None or self.ranks.size == 1
        return torch.get_num_threads() if is_alone and self.trainer.workers != 0 else 1

    def check_devices(self) -> None:
        """Fail now, and not after the data has been prepared."""
        wanted, count = self.trainer, torch.cuda.device_count() if self.uses_gpus else 0
        if (wanted.accelerator in ("gpu", "cuda") or count) and wanted.devices > count:
            cause = f" ({cause})" if (cause := unused_gpu()) else ""
            raise InputError(
                f"trainer.devices={wanted.devices}, but CUDA sees {count} GPUs{cause};"
                " try trainer=cpu"
            )
        if wanted.accelerator == "auto":
            resolve_device()  # which warns of a GPU that cannot be used

    def described(self) -> str:
        device, size = self.device, self.ranks.size if self.ranks else 1
        if device == "cpu":
            device += f" (threads: {torch.get_num_threads()})"
        elif self.uses_gpus:
            device += f" ({torch.cuda.get_device_name(device)})"
        place = f", rank {self.ranks.place.rank} of {size}" if self.ranks and size > 1 else ""
        return f"{device}, precision {self.trainer.precision}{place}"

    def checkpoint(self, stage: str) -> Path | None:
        return self.folder and self.folder / "checkpoints" / f"{stage}.ckpt"

    def build_trainer(self, stage: str, **arguments: Any) -> Trainer:
        for name in ("pytorch_lightning", "lightning_fabric"):
            logging.getLogger(name).setLevel(logging.ERROR)
        callbacks = list(self.callbacks)
        if checkpoint := self.checkpoint(stage):
            callbacks.append(SaveAfterCheck(checkpoint))
        if shows_bar := sys.stderr.isatty():
            callbacks.append(_StageBar(stage))
        return Trainer(
            **self._devices(),
            **arguments,
            logger=list(self.loggers) or False,
            callbacks=callbacks,
            plugins=[AtomicCheckpointIO(), *self._environments()],
            enable_checkpointing=checkpoint is not None,
            enable_progress_bar=shows_bar,
            enable_model_summary=False,
            num_sanity_val_steps=0,
            reload_dataloaders_every_n_epochs=1,
            use_distributed_sampler=False,
            default_root_dir=self.folder,
        )

    def _devices(self) -> dict[str, Any]:
        settings = asdict(self.trainer)
        del settings["workers"]
        if settings["accelerator"] == "auto":  # Apple's GPUs lack the CRF's double precision
            settings["accelerator"] = "cuda" if self.uses_gpus else "cpu"
        if self.ranks and self.ranks.size == 1:
            settings |= {"devices": 1, "num_nodes": 1, "strategy": "auto"}
        return settings

    def _environments(self) -> list[Any]:
        if self.ranks:
            return [PlacedEnvironment(self.ranks.place if self.ranks.size > 1 else Placement())]
        if not SLURMEnvironment.detect():
            return []
        # Lightning would take a lone task for all the ranks there are, and its own requeueing
        # would resume every stage from one stage's checkpoint.
        is_lone = os.environ["SLURM_NTASKS"] == "1"
        return [LightningEnvironment() if is_lone else SLURMEnvironment(auto_requeue=False)]

    def _is_cached(self, stage: str, key: str) -> bool:
        """The ranks agree on it, even if another job finishes the entry meanwhile."""
        exists = self.cache.use(stage, key).exists()
        return self.ranks.agreed(f"{stage}/{key}", exists) if self.ranks else exists

    def cached_with_training(
        self,
        stage: str,
        key: str,
        compute: Callable[[], Value],
        write: Callable[[Value, Path], object],
    ) -> Path:
        """A cache entry whose computation trains a parser.

        All ranks must take part in that, so none of them may wait for a lock.
        """
        if self.ranks is None or self.ranks.size == 1:
            return self.cache.entry(stage, key, lambda path: write(compute(), path))
        if self._is_cached(stage, key):
            return self.cache.use(stage, key)
        value = compute()
        return self.cache.entry(stage, key, lambda path: write(value, path))

    def cached_in_shards(
        self, stage: str, plans: Mapping[str, Callable[[str], Shards]], description: str
    ) -> dict[str, Path]:
        """Entries by their keys. All ranks plan a missing one, which may train a parser; its
        shards are then built by whichever rank is free."""
        missing = [plan(key) for key, plan in plans.items() if not self._is_cached(stage, key)]
        self.cache.entries(missing, description)
        return {key: self.cache.use(stage, key) for key in plans}
