"""A model's twin in bfloat16. Autocast alone converts before and after every product."""

import copy
from typing import Any

import torch
from torch import nn

# In a narrower model, converting costs more than it saves.
NARROWEST = 128


def in_bfloat16(model: Any) -> Any:
    """The table of pieces, which is most of the weights, is shared and not converted."""
    table = model.get_input_embeddings()
    twins = {
        id(weights): weights if weights is table.weight else nn.Parameter(weights.bfloat16(), False)
        for weights in model.parameters()
    }
    twin = copy.deepcopy(model, twins)
    twin.get_input_embeddings().register_forward_hook(_halved)
    return twin


def _halved(_: nn.Module, given: object, result: torch.Tensor) -> torch.Tensor:
    return result.bfloat16()
