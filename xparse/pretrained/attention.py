"""Attention whose keys fill a CPU's vector registers."""

from collections.abc import Callable
from typing import Any

import torch
from torch import Tensor
from torch.nn.functional import pad, scaled_dot_product_attention
from torch.overrides import TorchFunctionMode

_LANES = 16


class PaddedAttention(TorchFunctionMode):
    """Within it, masked keys are added up to a multiple of 16, for any model.

    torch takes the keys beyond the last such multiple one by one, which doubles the time.
    """

    def __torch_function__(
        self,
        func: Callable[..., Any],
        types: Any,
        args: tuple[Any, ...] = (),
        kwargs: dict[str, Any] | None = None,
    ) -> Any:
        return (_padded if func is scaled_dot_product_attention else func)(*args, **kwargs or {})


def _padded(
    query: Tensor,
    key: Tensor,  # [batch, heads, keys, width], as the values are
    value: Tensor,
    attn_mask: Tensor | None = None,
    dropout_p: float = 0.0,
    is_causal: bool = False,
    **options: Any,
) -> Tensor:
    keys = key.shape[-2]
    if not is_causal and (spare := -keys % _LANES):
        mask = key.new_ones(1, keys, dtype=torch.bool) if attn_mask is None else attn_mask
        barred = 0 if mask.dtype == torch.bool else -torch.inf
        attn_mask = pad(mask.expand(*mask.shape[:-1], keys), (0, spare), value=barred)
        key, value = (pad(each, (0, 0, 0, spare)) for each in (key, value))
    return scaled_dot_product_attention(
        query, key, value, attn_mask, dropout_p, is_causal, **options
    )
