"""Two networks' scores as one: a product of experts (Hinton 2002), whose exponents sum to 1."""

import torch
from torch import Tensor

from xparse.model.biaffine import LabelScorer, Scores


class JointScorer(LabelScorer):
    """Both networks must have the same classes. `weight` is the second's exponent."""

    def __init__(self, first: LabelScorer, second: LabelScorer, weight: float) -> None:
        super().__init__()
        self.first, self.second, self.weight = first, second, weight

    def joined(self, first: Scores, second: Scores) -> Scores:
        """Each network's features for labels stand side by side."""
        return Scores(
            first.arcs.lerp(second.arcs, self.weight),
            {k: values.lerp(second.columns[k], self.weight) for k, values in first.columns.items()},
            torch.cat([first.as_dependent, second.as_dependent], 2),
            torch.cat([first.as_head, second.as_head], 2),
        )

    def _apart(self, scores: Scores) -> tuple[Scores, Scores]:
        width = self.first.label.in_features
        first, second = (
            scores._replace(
                as_dependent=scores.as_dependent[..., part], as_head=scores.as_head[..., part]
            )
            for part in (slice(width), slice(width, None))
        )
        return first, second

    def label_scores(self, scores: Scores, heads: Tensor) -> Tensor:
        first, second = self._apart(scores)
        own = self.first.label_scores(first, heads)
        return own.lerp(self.second.label_scores(second, heads), self.weight)

    def label_scores_of_all_heads(self, scores: Scores, rows: Tensor, words: Tensor) -> Tensor:
        first, second = self._apart(scores)
        own = self.first.label_scores_of_all_heads(first, rows, words)
        return own.lerp(self.second.label_scores_of_all_heads(second, rows, words), self.weight)

    def on_host(self) -> LabelScorer:
        return JointScorer(self.first.on_host(), self.second.on_host(), self.weight)
