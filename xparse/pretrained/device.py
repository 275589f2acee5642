"""Choosing where tensors live."""

from typing import TYPE_CHECKING

from xparse.support.errors import InputError

if TYPE_CHECKING:
    import torch


def resolve_device(name: "str | torch.device" = "auto") -> "torch.device":
    """`auto` is a CUDA GPU if there is one, else the CPU."""
    import torch

    if name == "auto":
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
    # Older releases of torch cannot tell.
    features: dict[str, object] = (
        getattr(torch.cpu, "get_capabilities", dict)() if device.type == "cpu" else {}
    )
    return bool(features.get("avx512_bf16") or features.get("amx_bf16"))
