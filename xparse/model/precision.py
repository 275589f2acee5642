"""Multiplying in bfloat16 on a CPU that has it, which is several times as fast."""

from contextlib import AbstractContextManager, nullcontext

import torch

from xparse.pretrained.device import has_fast_bfloat16

# In a narrower network, converting costs more than it saves.
NARROWEST = 96


def is_fast(device: torch.device, is_wanted: bool) -> bool:
    """Other devices have the precision that their trainer gives them."""
    return is_wanted and device.type == "cpu" and has_fast_bfloat16(device)


def fast_products(device: torch.device, is_wanted: bool) -> AbstractContextManager[object]:
    return torch.autocast("cpu", torch.bfloat16) if is_fast(device, is_wanted) else nullcontext()
