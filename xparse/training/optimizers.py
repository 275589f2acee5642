"""Optimizers and schedules, named by a `_target_` as in Hydra, and the built-in ones."""

import inspect
import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import torch
from hydra.utils import get_object
from torch.optim import AdamW, Optimizer
from torch.optim.lr_scheduler import LambdaLR

from xparse.support.errors import InputError

# What libraries call the number of steps, and the number of those that warm up.
_STEP_NAMES = ("steps", "total_steps", "total_iters", "T_max", "num_training_steps")
_WARMUP_NAMES = ("warmup", "num_warmup_steps")


def can_fuse(device: torch.device) -> bool:
    """Whether AdamW has a fused form there."""
    return device.type in ("cpu", "cuda")


def parameter_groups(
    network: torch.nn.Module, transformer: torch.nn.Module | None, encoder_lr: float
) -> list[dict[str, Any]]:
    """The network's weights, and at a rate of their own any of the transformer's that learn."""
    tuned = [each for each in transformer.parameters() if each.requires_grad] if transformer else []
    own: dict[str, Any] = {"params": list(network.parameters())}
    return [own, {"params": tuned, "lr": encoder_lr}] if tuned else [own]


def adamw(
    params: Any,
    lr: float,
    weight_decay: float,
    fused: bool,
    betas: Iterable[float] = (0.9, 0.95),
    eps: float = 1e-8,
) -> Optimizer:
    first, second = betas
    return AdamW(params, lr, (first, second), eps, weight_decay, fused=fused)


def _after_warmup(
    optimizer: Optimizer, steps: int, warmup: float, fall: Callable[[float], float]
) -> LambdaLR:
    """`fall` takes the share of the steps after the warm-up that is still to go."""
    return LambdaLR(
        optimizer,
        lambda step: min(
            (step + 1) / warmup, fall(min(1, (steps - step) / max(1, steps - warmup)))
        ),
    )


def linear(optimizer: Optimizer, steps: int, warmup: float) -> LambdaLR:
    return _after_warmup(optimizer, steps, warmup, lambda left: left)


def cosine(optimizer: Optimizer, steps: int, warmup: float) -> LambdaLR:
    return _after_warmup(optimizer, steps, warmup, lambda left: (1 - math.cos(math.pi * left)) / 2)


def constant(optimizer: Optimizer, steps: int, warmup: float) -> LambdaLR:
    return _after_warmup(optimizer, steps, warmup, lambda _: 1)


def _built(key: str, config: Mapping[str, Any], subject: Any, offered: Mapping[str, Any]) -> Any:
    """Call the target on the subject, with its own arguments and those offered that it takes."""
    arguments = {name: value for name, value in config.items() if name != "_target_"}
    try:
        target = get_object(config["_target_"])
        taken = inspect.signature(target).parameters
        return target(subject, **{k: v for k, v in offered.items() if k in taken} | arguments)
    except (ImportError, KeyError, TypeError, ValueError) as error:
        cause = str(error).splitlines()[0]
        raise InputError(f"{key}._target_={config.get('_target_')}: {cause}") from None


def build_optimizer(
    config: Mapping[str, Any], groups: Any, lr: float, weight_decay: float, fused: bool = False
) -> Optimizer:
    # Few of torch's other optimizers have a fused form on every device.
    fusing = {"fused": fused} if config.get("_target_") == f"{__name__}.adamw" else {}
    offered = {"lr": lr, "weight_decay": weight_decay, **fusing}
    return _built("optim.optimizer", config, groups, offered)


def build_schedule(
    config: Mapping[str, Any], optimizer: Optimizer, steps: int, warmup: float
) -> Any:
    """`warmup` is a share of the steps."""
    offered = dict.fromkeys(_STEP_NAMES, steps) | dict.fromkeys(
        _WARMUP_NAMES, max(1.0, warmup * steps)
    )
    return _built("optim.schedule", config, optimizer, offered)
