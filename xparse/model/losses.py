"""Losses on full, partial and soft supervision. Each is a sum; what is unknown adds nothing."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import torch
from torch import Tensor

from xparse.corpus.features import name_of
from xparse.model.biaffine import BiaffineNetwork, Scores
from xparse.model.inputs import Batch
from xparse.parsing.heads.features import KNOWN
from xparse.parsing.heads.labels import IMPOSSIBLE
from xparse.parsing.heads.table import HEADS
from xparse.trees.matrix_tree import log_partition, partition_and_marginals

_FEATURE_WEIGHT = 0.3  # so that the layers that it shares serve the trees first
_GREATEST_SCORE = 30.0


def cross_entropy(scores: Tensor, targets: Tensor, weights: Tensor) -> Tensor:
    """Scores and target distributions [batch, words, classes]; weights [batch, words]."""
    return -((scores.log_softmax(2) * targets).sum(2) * weights).sum()


def head_selection(arcs: Tensor, heads: Tensor, weights: Tensor, mask: Tensor) -> Tensor:
    """Each word picks its head on its own (Zhang, Cheng and Lapata 2017)."""
    return cross_entropy(arcs, heads, weights * mask)


def tree_crf(arcs: Tensor, heads: Tensor, weights: Tensor, mask: Tensor) -> Tensor:
    """KL(q ‖ p) between tree distributions, where p is the model's.

    q scores a known word's arcs by the supervision and any other word's by the model. For known
    arcs that are certain, this is the negative log of the probability of all trees that agree
    with them (Li, Zhang and Chen 2014). A sentence weighs the mean of its known words.
    """
    known = (heads.sum(2) > 0) & (weights > 0) & mask  # [batch, words]
    with torch.no_grad():
        wanted = torch.where(known[..., None], heads.log().clamp(min=IMPOSSIBLE / 2), arcs)
        wanted_log_z, wanted_marginals = partition_and_marginals(wanted, mask)
    expected_gain = (wanted_marginals * (arcs - wanted)).sum((1, 2))
    divergence = log_partition(arcs, mask) - wanted_log_z - expected_gain
    return (divergence.float() * (weights * known).sum(1) / known.sum(1).clamp(min=1)).sum()


ARC_LOSSES = {"head": head_selection, "crf": tree_crf}


def feature_loss(scores: Tensor, targets: Tensor, classes: Sequence[str]) -> Tensor:
    """[batch, words], with a softmax for each name, from two tensors [batch, words, classes]."""
    scores, members = scores.clamp(max=_GREATEST_SCORE), _members(tuple(classes), scores.device)
    with torch.autocast(scores.device.type, enabled=False):
        totals = (scores.exp() @ members).log1p().sum(2)
    is_known = targets[..., classes.index(KNOWN)]
    return _FEATURE_WEIGHT * (totals * is_known - (scores * targets).sum(2))


@lru_cache(maxsize=16)
def _members(classes: tuple[str, ...], device: torch.device) -> Tensor:
    """[classes, names], 1 where the class is a value of the name."""
    names = np.unique(list(map(name_of, classes)), return_inverse=True)[1]
    with torch.inference_mode(False):
        return torch.from_numpy(np.eye(names.max() + 1, dtype=np.float32)[names]).to(device)


def parser_loss(network: BiaffineNetwork, scores: Scores, batch: Batch, arc_loss: str) -> Tensor:
    assert batch.targets is not None
    arcs, best, weights, columns = batch.targets
    # A label may be known where its head is not; it is then scored on the model's own arc.
    heads = torch.where(best >= 0, best, scores.arcs.argmax(2))
    loss = ARC_LOSSES[arc_loss](scores.arcs, arcs, weights, batch.mask)
    for name, wanted in columns.items():
        head = HEADS[name]
        found = head.scores(network, scores, heads)
        if head.is_choice:
            loss = loss + cross_entropy(found, wanted, weights)
        else:
            loss = loss + (feature_loss(found, wanted, network.classes[name]) * weights).sum()
    return loss
