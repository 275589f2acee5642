"""Where training happens: devices, loggers, the run's folder and the stage cache."""

import logging
import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import torch
from pytorch_lightning import Trainer
from pytorch_lightning.callbacks import Callback, RichProgressBar
from pytorch_lightning.loggers import Logger
from pytorch_lightning.plugins.environments import SLURMEnvironment

from xparse.support.cache import StageCache
from xparse.support.errors import InputError
from xparse.training.checkpoints import AtomicCheckpointIO, SaveAfterCheck
from xparse.training.settings import TrainerSettings

Value = TypeVar("Value")


def is_first_process() -> bool:
    """Rank 0, as Lightning, torchrun and SLURM tell it before any trainer exists."""
    names = ("RANK", "LOCAL_RANK", "NODE_RANK", "SLURM_PROCID")
    return all(os.environ.get(name, "0") == "0" for name in names)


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
    """Without a `folder`, no checkpoint is written."""

    trainer: TrainerSettings = field(default_factory=TrainerSettings)
    folder: Path | None = None
    cache: StageCache = field(default_factory=StageCache)
    loggers: Sequence[Logger] = ()
    callbacks: Sequence[Callback] = ()

    @property
    def device(self) -> str:
        """For the stages outside Lightning."""
        if self.trainer.accelerator == "cpu" or not torch.cuda.is_available():
            return "cpu"
        return f"cuda:{torch.cuda.current_device()}"

    def check_devices(self) -> None:
        """Fail now, and not after the data has been prepared."""
        wanted, count = self.trainer, torch.cuda.device_count()
        uses_gpu = wanted.accelerator in ("gpu", "cuda") or (wanted.accelerator == "auto" and count)
        if uses_gpu and wanted.devices > count:
            raise InputError(
                f"trainer.devices={wanted.devices}, but CUDA sees {count} GPUs; try trainer=cpu"
            )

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
        settings: dict[str, Any] = vars(self.trainer).copy()
        if settings["accelerator"] == "auto":  # Apple's GPUs lack the CRF's double precision
            settings["accelerator"] = "cuda" if torch.cuda.is_available() else "cpu"
        plugins: list[Any] = [AtomicCheckpointIO()]
        if SLURMEnvironment.detect():
            # Lightning's own requeueing would resume every stage from one stage's checkpoint.
            plugins.append(SLURMEnvironment(auto_requeue=False))
        return Trainer(
            **settings,
            **arguments,
            logger=list(self.loggers) or False,
            callbacks=callbacks,
            plugins=plugins,
            enable_checkpointing=checkpoint is not None,
            enable_progress_bar=shows_bar,
            enable_model_summary=False,
            num_sanity_val_steps=0,
            reload_dataloaders_every_n_epochs=1,
            use_distributed_sampler=False,
            default_root_dir=self.folder,
        )

    def cached_with_training(
        self,
        stage: str,
        key: str,
        compute: Callable[[], Value],
        write: Callable[[Value, Path], object],
    ) -> Path:
        """A cache entry whose computation trains a parser.

        Under DDP all ranks must take part in that, so none may wait for a lock, and they must
        agree on whether the entry exists even if another job finishes it meanwhile. The first
        rank to look writes down what it saw.
        """
        if self.folder is None or self.trainer.devices * self.trainer.num_nodes == 1:
            return self.cache.entry(stage, key, lambda path: write(compute(), path))
        entry = self.cache.root / stage / key
        seen = StageCache(self.folder / "checkpoints").entry(
            "cached", f"{stage}-{key}", lambda path: path.write_text(str(entry.exists()))
        )
        if seen.read_text() == "True" and entry.exists():
            return entry
        value = compute()
        return self.cache.entry(stage, key, lambda path: write(value, path))
