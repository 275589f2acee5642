"""Losses on full, partial and soft supervision. Each is a sum; what is unknown adds nothing."""

import torch
from torch import Tensor

from xparse.model.biaffine import BiaffineNetwork, Scores
from xparse.model.heads.labels import IMPOSSIBLE
from xparse.model.heads.table import HEADS
from xparse.model.inputs import Batch
from xparse.trees.matrix_tree import log_partition, partition_and_marginals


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


def parser_loss(network: BiaffineNetwork, scores: Scores, batch: Batch, arc_loss: str) -> Tensor:
    assert batch.targets is not None
    arcs, best, weights, columns = batch.targets
    # A label may be known where its head is not; it is then scored on the model's own arc.
    heads = torch.where(best >= 0, best, scores.arcs.argmax(2))
    loss = ARC_LOSSES[arc_loss](scores.arcs, arcs, weights, batch.mask)
    for name, wanted in columns.items():
        head = HEADS[name]
        found = head.scores(network, scores, heads)
        loss = loss + (head.loss(found, wanted, network.classes[name]) * weights).sum()
    return loss
