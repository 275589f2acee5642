"""Sentences and their supervision as arrays, and batches of them as padded tensors."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import torch
from torch import Tensor

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution, Supervision
from xparse.model.settings import EncoderSettings, NetworkSettings
from xparse.model.vocabulary import Vocabulary

if TYPE_CHECKING:
    from xparse.pretrained.encoder import WordEncoder

# Arrays with a row for each word, and under "pieces" the transformer's input.
Example = dict[str, Any]
Batch = dict[str, Tensor]

# MISC keys that carry a projected tree as input (Georgi, Xia and Lewis 2013).
PROJECTED_HEAD, PROJECTED_EVENT = "ProjectedHead", "ProjectedEvent"
EVENTS = (None, "merge", "swap", "spontaneous")


def encode_sentence(
    sentence: Sentence,
    vocabulary: Vocabulary,
    encoder: EncoderSettings,
    network: NetworkSettings,
    transformer: "WordEncoder | None" = None,
    tags: Distribution | None = None,
) -> Example:
    """`transformer` is None where cached vectors stand in for it. `tags` may be soft."""
    example: Example = {"mask": np.ones(len(sentence), bool)}
    if encoder.reads_spelling:
        example["spelling"] = vocabulary.encode_words(sentence.words)
    if encoder.kind == "tags":
        given = tags or Distribution.from_values(sentence.tags)
        example["given_tags"] = given.over(vocabulary.tags)
    if transformer is not None:
        example["pieces"] = transformer.split(sentence.words)
    if network.projected_features:
        example["projected"] = _projected_features(sentence)
    return example


def _projected_features(sentence: Sentence) -> np.ndarray:
    """[words, 2]: one more than the projected head, or 0 for none, and the event."""
    features = np.zeros((len(sentence), 2), np.int64)
    for index in range(len(sentence)):
        head = sentence.misc_value(index, PROJECTED_HEAD)
        event = sentence.misc_value(index, PROJECTED_EVENT)
        if head is not None and not (head.isdecimal() and int(head[:9]) <= len(sentence)):
            raise sentence.error(f"{PROJECTED_HEAD}={head[:20]} is not a word id or 0", index)
        features[index] = int(head or -1) + 1, EVENTS.index(event) if event in EVENTS else 0
    return features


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
