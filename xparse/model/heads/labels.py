"""The relation of each word to its head."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import torch
from torch import Tensor

from xparse.corpus.supervision import Distribution, Supervision
from xparse.corpus.ud import base_relation
from xparse.model.heads.base import Head

if TYPE_CHECKING:
    from xparse.model.biaffine import LabelScorer, Scores

ROOT_LABEL = "root"
IMPOSSIBLE = -1e4


class LabelHead(Head):
    name, layer, reads_arcs = "labels", "label", True

    def target(self, example: Supervision) -> Distribution:
        return example.labels

    def classes(self, seen: set[str]) -> set[str]:
        return seen | {ROOT_LABEL, "dep"}

    def class_weights(self) -> dict[str, int]:
        return super().class_weights() | {"label_distance.weight": 1}

    def parent(self, name: str) -> str:
        return base_relation(name)

    def scores(self, network: "LabelScorer", scores: "Scores", heads: Tensor) -> Tensor:
        return network.label_scores(scores, heads)

    def allowed(self, scores: Tensor, heads: Tensor, classes: Sequence[str]) -> Tensor:
        """The root, and only the root, is labelled so."""
        is_root = torch.arange(len(classes)) == classes.index(ROOT_LABEL)
        return scores.masked_fill(is_root.to(heads.device) != (heads == 0)[..., None], IMPOSSIBLE)
