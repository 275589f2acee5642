"""The relation of each word to its head."""

from collections.abc import Sequence

import numpy as np

from xparse.corpus.supervision import Distribution, Floats, Supervision
from xparse.corpus.ud import base_relation
from xparse.parsing.heads.base import Head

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

    def allowed(self, scores: Floats, heads: np.ndarray, classes: Sequence[str]) -> Floats:
        """The root, and only the root, is labelled so."""
        is_root = np.arange(len(classes)) == classes.index(ROOT_LABEL)
        return np.where(is_root == (heads == 0)[..., None], scores, np.float32(IMPOSSIBLE))
