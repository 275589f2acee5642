"""Multiplying in bfloat16 on a CPU that has it, which is several times as fast."""

from contextlib import AbstractContextManager, nullcontext

import torch

from xparse.pretrained.device import has_fast_bfloat16

# In a narrower network, converting costs more than it saves.
NARROWEST = 96


def fast_products(device: torch.device, is_wanted: bool) -> AbstractContextManager[object]:
    """Other devices have the precision that their trainer gives them."""
    is_used = is_wanted and device.type == "cpu" and has_fast_bfloat16(device)
    return torch.autocast("cpu", torch.bfloat16) if is_used else nullcontext()
