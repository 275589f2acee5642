"""Sentences and their supervision as arrays, and batches of them as padded tensors."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import torch
from torch import Tensor

from xparse.corpus.supervision import Supervision
from xparse.model.vocabulary import Vocabulary

if TYPE_CHECKING:
    from xparse.pretrained.encoder import WordEncoder

# Arrays with a row for each word, and under "pieces" the transformer's input.
Example = dict[str, Any]
Batch = dict[str, Tensor]


def encode_targets(supervision: Supervision, vocabulary: Vocabulary) -> Example:
    best = [-1 if head is None else head for head in supervision.sentence.heads]
    return {
        "heads": supervision.heads.astype(np.float32),
        "best_heads": np.array(best, np.int64),
        "labels": supervision.labels.over(vocabulary.labels).astype(np.float32),
        "tags": supervision.tags.over(vocabulary.tags).astype(np.float32),
        "weights": supervision.weights.astype(np.float32),
    }


def collate(examples: Sequence[Example], transformer: "WordEncoder | None" = None) -> Batch:
    """Pad with zeros to [batch, longest, ...]."""
    longest = max(len(example["mask"]) for example in examples)
    batch: Batch = {}
    for name, first in examples[0].items():
        if name == "pieces":
            assert transformer is not None
            batch |= transformer.collate([example[name] for example in examples], longest)
            continue
        rest = (longest + 1,) if name == "heads" else first.shape[1:]
        padded = np.zeros((len(examples), longest, *rest), first.dtype)
        for row, example in zip(padded, examples, strict=True):
            row[tuple(map(slice, example[name].shape))] = example[name]
        batch[name] = torch.from_numpy(padded)
    return batch
