"""Weights of named features, which correct the scores that rules give.

A feature's first character names its kind.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

Weights = Mapping[str, float]


def total(weights: Weights, features: Iterable[str]) -> float:
    return sum([weights.get(feature, 0.0) for feature in features])


def numbers(saved: Mapping[str, float]) -> dict[str, float]:
    """Of a stored table, which may be damaged."""
    return {key: float(value) for key, value in saved.items()}


@dataclass
class Choices:
    """Examples in which one of a few options is right."""

    rows: list[Sequence[str]] = field(default_factory=list)
    priors: list[float] = field(default_factory=list)
    starts: list[int] = field(default_factory=list)
    right: list[int] = field(default_factory=list)

    def add(self, options: Sequence[tuple[float, Sequence[str]]], right: int) -> None:
        """Each option has a score to start from, and its features."""
        self.starts.append(len(self.rows))
        self.right.append(len(self.rows) + right)
        self.priors += [prior for prior, _ in options]
        self.rows += [features for _, features in options]

    def fitted(self, variances: Weights, known: Weights) -> dict[str, float]:
        # Cutting text needs neither numpy nor scipy.
        from xparse.corpus.tokenize.fitting import fitted, softmax_loss

        loss = softmax_loss(self.priors, self.starts, self.right)
        return fitted(self.rows, loss, variances, known)
