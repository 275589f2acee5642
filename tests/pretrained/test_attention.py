import pytest
import torch
from torch.nn import functional

from xparse.pretrained.attention import PaddedAttention


@pytest.mark.parametrize("keys", [1, 16, 21])
@pytest.mark.parametrize("kind", ["none", "causal", "boolean", "bias"])
def test_padding_changes_no_result(keys, kind):
    torch.manual_seed(keys)
    query, key, value = torch.randn(3, 2, 3, keys, 8)
    seen = torch.arange(keys) <= torch.tensor([keys // 2, keys])[:, None, None, None]
    options = {
        "none": {},
        "causal": {"is_causal": True},
        "boolean": {"attn_mask": seen},
        "bias": {"attn_mask": torch.randn(1, 3, keys, keys)},
    }[kind]
    expected = functional.scaled_dot_product_attention(query, key, value, scale=0.3, **options)
    with PaddedAttention():
        found = functional.scaled_dot_product_attention(query, key, value, scale=0.3, **options)
    torch.testing.assert_close(found, expected)
