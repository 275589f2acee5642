"""Faster attention on a CPU, for any model."""

from collections.abc import Callable
from typing import Any

import torch
from torch import Tensor
from torch.nn.functional import pad, scaled_dot_product_attention
from torch.overrides import TorchFunctionMode

_LANES = 16


class _OtherAttention(TorchFunctionMode):
    attend: Callable[..., Tensor]

    def __torch_function__(
        self,
        func: Callable[..., Any],
        types: Any,
        args: tuple[Any, ...] = (),
        kwargs: dict[str, Any] | None = None,
    ) -> Any:
        chosen = self.attend if func is scaled_dot_product_attention else func
        return chosen(*args, **kwargs or {})


class Float32Attention(_OtherAttention):
    """Within it, attention is in float32. In bfloat16 its gradient takes several times as long."""

    def attend(self, query: Tensor, key: Tensor, value: Tensor, *rest: Any, **named: Any) -> Tensor:
        def wide(each: Any) -> Any:
            return each.float() if torch.is_tensor(each) and each.is_floating_point() else each

        with torch.autocast("cpu", enabled=False):
            return scaled_dot_product_attention(
                *map(wide, (query, key, value, *rest)), **{k: wide(v) for k, v in named.items()}
            )


class PaddedAttention(_OtherAttention):
    """Within it, masked keys are added up to a multiple of 16.

    torch takes the keys beyond the last such multiple one by one, which doubles the time.
    """

    def attend(
        self,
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
