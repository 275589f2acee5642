"""Morphological features, each with a softmax of its own, so that unseen bundles are possible."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import torch
from torch import Tensor

from xparse.corpus.features import features_of, known_bundles, name_of
from xparse.corpus.supervision import Distribution, Supervision
from xparse.model.heads.base import Head

_KNOWN = "_"  # every word whose features are known has this class, even if it has no others
_LOSS_WEIGHT = 0.3  # so that the layers that it shares serve the trees first
_GREATEST_SCORE = 30.0


class FeatureHead(Head):
    """A class is one `Name=Value`. Its score is the log odds against the word's lacking `Name`."""

    name, layer, is_choice = "feats", "inflector", False

    def target(self, example: Supervision) -> Distribution:
        bundles = known_bundles(example.sentence)
        rows = [() if bundle is None else (_KNOWN, *features_of(bundle)) for bundle in bundles]
        column = {name: index for index, name in enumerate({f for row in rows for f in row})}
        matrix = np.zeros((len(rows), len(column)), np.float32)
        for word, row in enumerate(rows):
            matrix[word, [column[feature] for feature in row]] = 1
        return Distribution(tuple(column), matrix)

    def loss(self, scores: Tensor, targets: Tensor, classes: Sequence[str]) -> Tensor:
        scores, members = scores.clamp(max=_GREATEST_SCORE), _members(tuple(classes), scores.device)
        with torch.autocast(scores.device.type, enabled=False):
            totals = (scores.exp() @ members).log1p().sum(2)
        is_known = targets[..., classes.index(_KNOWN)]
        return _LOSS_WEIGHT * (totals * is_known - (scores * targets).sum(2))


@lru_cache(maxsize=16)
def _members(classes: tuple[str, ...], device: torch.device) -> Tensor:
    """[classes, names], 1 where the class is a value of the name."""
    names = np.unique(list(map(name_of, classes)), return_inverse=True)[1]
    with torch.inference_mode(False):
        return torch.from_numpy(np.eye(names.max() + 1, dtype=np.float32)[names]).to(device)
