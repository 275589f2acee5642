"""What a network reads of a sentence, as arrays with a row for each word."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution
from xparse.parsing.vocabulary import Vocabulary

# MISC keys that carry a projected tree as input (Georgi, Xia and Lewis 2013).
PROJECTED_HEAD, PROJECTED_EVENT = "ProjectedHead", "ProjectedEvent"
EVENTS = (None, "merge", "swap", "spontaneous")


class Given(NamedTuple):
    """What a caller knows of a sentence beyond its columns."""

    tags: Distribution | None = None  # soft ones, in place of the sentence's own
    vectors: np.ndarray | None = None  # [words, layers, width], in place of a frozen encoder


def tag_inputs(sentence: Sentence, given: Given, vocabulary: Vocabulary) -> np.ndarray:
    """[words, tags]"""
    return (given.tags or Distribution.from_values(sentence.tags)).over(vocabulary.tags)


def projected_inputs(sentence: Sentence) -> np.ndarray:
    """[words, 2]: one more than the projected head, or 0 for none, and the event."""
    features = np.zeros((len(sentence), 2), np.int64)
    for index in range(len(sentence)):
        head = sentence.misc_value(index, PROJECTED_HEAD)
        event = sentence.misc_value(index, PROJECTED_EVENT)
        if head is not None and not (head.isdecimal() and int(head[:9]) <= len(sentence)):
            raise sentence.error(f"{PROJECTED_HEAD}={head[:20]} is not a word id or 0", index)
        features[index] = int(head or -1) + 1, EVENTS.index(event) if event in EVENTS else 0
    return features


def padded(arrays: Sequence[np.ndarray], *shape: int) -> np.ndarray:
    """With zeros, to [arrays, *shape], and any further axes as the arrays have them."""
    whole = np.zeros((len(arrays), *shape, *arrays[0].shape[len(shape) :]), arrays[0].dtype)
    for row, values in zip(whole, arrays, strict=True):
        row[tuple(map(slice, values.shape))] = values
    return whole
