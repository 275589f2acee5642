"""Checkpoints: plain containers, written atomically, and read without running code."""

import pickle
from pathlib import Path
from typing import Any

import torch
from pytorch_lightning import LightningModule, Trainer
from pytorch_lightning.callbacks import Checkpoint
from pytorch_lightning.plugins.io import CheckpointIO

from xparse.migrations import checkpoints
from xparse.support.atomic import atomic_path
from xparse.support.errors import InputError

FORMAT_VERSION = 2


def read_checkpoint(path: str | Path) -> dict[str, Any]:
    try:
        checkpoint = torch.load(path, map_location="cpu", weights_only=True)
        version = checkpoint["xparse_format"]
    except (RuntimeError, EOFError, OSError, KeyError, TypeError, pickle.UnpicklingError):
        raise InputError(
            "is not a readable checkpoint; delete it to redo its stage", path
        ) from None
    if version not in range(1, FORMAT_VERSION + 1):
        cause = f"has checkpoint format {version}, and this xparse reads up to {FORMAT_VERSION}"
        raise InputError(cause, path)
    return checkpoints.migrated(checkpoint)


class AtomicCheckpointIO(CheckpointIO):
    def save_checkpoint(
        self, checkpoint: dict[str, Any], path: Any, storage_options: Any = None
    ) -> None:
        with atomic_path(path) as temporary, temporary.open("wb") as stream:
            try:
                torch.save({**checkpoint, "xparse_format": FORMAT_VERSION}, stream)
            except RuntimeError as error:  # how torch reports a full disk
                raise OSError(f"cannot write {path}: {error.__context__ or error}") from None

    def load_checkpoint(
        self, path: Any, map_location: Any = None, weights_only: Any = None
    ) -> dict[str, Any]:
        return read_checkpoint(path)

    def remove_checkpoint(self, path: Any) -> None:
        Path(path).unlink(missing_ok=True)


class SaveAfterCheck(Checkpoint):
    """Lightning calls a `Checkpoint` after the module's own end of the epoch."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def on_train_epoch_end(self, trainer: Trainer, pl_module: LightningModule) -> None:
        trainer.save_checkpoint(self.path, weights_only=False)
