"""Sentences and their supervision as arrays, and batches of them as padded tensors."""

from collections.abc import Sequence
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
import torch
from torch import Tensor

from xparse.corpus.supervision import Supervision
from xparse.parsing.heads.table import HEADS
from xparse.parsing.inputs import padded
from xparse.parsing.vocabulary import Vocabulary
from xparse.pretrained.encoder import WordEncoder
from xparse.pretrained.windows import PieceBatch, Pieces

Array = TypeVar("Array", np.ndarray, Tensor)
Nested = TypeVar("Nested")


class Targets(NamedTuple, Generic[Array]):
    """Of one sentence; in a batch, each has that axis first. A row of zeros is unknown."""

    arcs: Array  # [words, 1 + words]
    best_heads: Array  # [words], -1 where unknown
    weights: Array  # [words]
    columns: dict[str, Array]  # [words, classes] for each head


class Example(NamedTuple):
    words: int
    features: dict[str, np.ndarray]  # each with a row for each word
    pieces: Pieces | None = None  # for a transformer, where its vectors are not among the features
    targets: Targets[np.ndarray] | None = None

    @property
    def cost(self) -> int:
        """Where a transformer runs, it is the pieces that must not be padded, else the words."""
        return self.pieces.count if self.pieces else self.words


class Batch(NamedTuple):
    mask: Tensor  # [batch, words], false for padding
    features: dict[str, Tensor]  # each [batch, words, ...]
    pieces: PieceBatch[Tensor] | None = None
    targets: Targets[Tensor] | None = None
    scale: Tensor | None = None  # of the summed loss


def on_device(values: Nested, device: torch.device | str) -> Nested:
    """A tensor, or the tensors in named tuples and dictionaries."""
    moved: Any = values
    if isinstance(values, dict):
        moved = {name: on_device(each, device) for name, each in values.items()}
    elif isinstance(values, tuple):
        moved = moved._make(on_device(each, device) for each in values)
    return moved.to(device) if torch.is_tensor(values) else moved


def encode_targets(example: Supervision, vocabulary: Vocabulary) -> Targets[np.ndarray]:
    columns = vocabulary.classes.items()
    return Targets(
        example.heads.astype(np.float32),
        np.array([-1 if head is None else head for head in example.sentence.heads], np.int64),
        example.weights.astype(np.float32),
        {k: HEADS[k].target(example).over(names).astype(np.float32) for k, names in columns},
    )


def collate(examples: Sequence[Example], transformer: WordEncoder | None = None) -> Batch:
    """Pad with zeros to [batch, longest, ...]."""
    longest = max(example.words for example in examples)

    def tensor(arrays: Sequence[np.ndarray], *rest: int) -> Tensor:
        return torch.from_numpy(padded(arrays, longest, *rest))

    def by_name(arrays: Sequence[dict[str, np.ndarray]]) -> dict[str, Tensor]:
        return {name: tensor([each[name] for each in arrays]) for name in arrays[0]}

    mask = tensor([np.ones(example.words, bool) for example in examples])
    batch = Batch(mask, by_name([example.features for example in examples]))
    if transformer and (pieces := [example.pieces for example in examples if example.pieces]):
        batch = batch._replace(pieces=transformer.collate(pieces, longest))
    if known := [example.targets for example in examples if example.targets]:
        arcs, best, weights, columns = zip(*known, strict=True)
        parts = tensor(arcs, longest + 1), tensor(best), tensor(weights), by_name(columns)
        batch = batch._replace(targets=Targets(*parts))
    return batch
