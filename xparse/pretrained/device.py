"""Choosing where tensors live."""

import logging
import os
import shutil
import warnings
from functools import cache
from typing import TYPE_CHECKING

from xparse.support.errors import InputError

if TYPE_CHECKING:
    import torch

log = logging.getLogger(__name__)

_PIECES_IN_FLOAT32 = 1536
_PIECES_ON_A_CPU, _PIECES_ELSEWHERE, _MOST_PIECES = 2048, 8192, 65_536
# A large encoder's hidden states and attention take well under this for one piece.
_BYTES_A_PIECE = 1 << 20


def unused_gpu() -> str | None:
    """Why torch cannot use the machine's NVIDIA GPU, if it seems to have one."""
    import torch

    is_hidden = os.environ.get("CUDA_VISIBLE_DEVICES") in ("", "-1")
    with warnings.catch_warnings(action="ignore"):
        if torch.cuda.is_available() or is_hidden:
            return None
        if torch.version.cuda is None:
            return "this torch was built without CUDA" if shutil.which("nvidia-smi") else None
        if not torch.cuda.device_count():  # which asks the driver, however old it is
            return None
    try:
        torch.cuda.init()
    except RuntimeError as error:
        return str(error).strip().partition("\n")[0]
    return "CUDA did not start"


@cache
def _warn_once(cause: str) -> None:
    log.warning("Running on the CPU, though this machine has a GPU: %s", cause)


def resolve_device(name: "str | torch.device" = "auto") -> "torch.device":
    """`auto` is a CUDA GPU if there is one, else the CPU."""
    import torch

    if name == "auto":
        if cause := unused_gpu():
            _warn_once(cause)
        return torch.device("cuda" if torch.cuda.is_available() else "cpu")
    try:
        device = torch.device(name)
        torch.empty(0, device=device)
    except (RuntimeError, AssertionError, ImportError) as error:
        cause = str(error).splitlines()[0][:120]
        raise InputError(f"the device {name!r} cannot be used: {cause}") from None
    return device


def has_fast_bfloat16(device: "torch.device") -> bool:
    """Whether the hardware multiplies bfloat16 itself. Emulated, it is slower than float32."""
    import torch

    if device.type == "cuda":
        return torch.cuda.is_bf16_supported(including_emulation=False)
    if os.environ.get("XPARSE_FLOAT32", "0") not in ("", "0"):
        return False
    # Older releases of torch cannot tell.
    features: dict[str, object] = (
        getattr(torch.cpu, "get_capabilities", dict)() if device.type == "cpu" else {}
    )
    return bool(features.get("avx512_bf16") or features.get("amx_bf16"))


def encoding_dtype(device: "torch.device", precision: str | None = None) -> "torch.dtype":
    """What a frozen encoder multiplies in: a trainer's `precision`, or else the fastest type.

    A CPU always takes the fastest, since there the encoder would outlast the training.
    """
    import torch

    if precision is None or device.type == "cpu":
        return torch.bfloat16 if has_fast_bfloat16(device) else torch.float32
    return {"bf16-mixed": torch.bfloat16, "16-mixed": torch.float16}.get(precision, torch.float32)


def pieces_a_batch(device: "torch.device") -> int:
    """A CPU is fastest within its caches, and a GPU with as much as its memory holds."""
    import torch

    if device.type == "cpu":
        return _PIECES_ON_A_CPU if has_fast_bfloat16(device) else _PIECES_IN_FLOAT32
    if device.type != "cuda":
        return _PIECES_ELSEWHERE
    memory = torch.cuda.get_device_properties(device).total_memory
    return min(max(memory // _BYTES_A_PIECE, _PIECES_ON_A_CPU), _MOST_PIECES)
