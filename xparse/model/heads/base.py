"""The interface of every column that is predicted word by word."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from torch import Tensor

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution, Supervision

if TYPE_CHECKING:
    from xparse.model.biaffine import LabelScorer, Scores


class Head:
    """Gives each word a class. As it stands, a linear layer chooses among the column's values."""

    name: str  # the column, as `Sentence` calls it
    layer: str  # the name of its weights
    reads_arcs = False  # if so, the biaffine scorer has its layer
    is_choice = True  # of one class for each word; other heads are decoded by their own means

    def values(self, sentence: Sentence) -> list[str | None]:
        """Each word's class in the sentence's own column, or None if that is empty."""
        return [None if value == "_" else value for value in getattr(sentence, self.name)]

    def written(self, sentence: Sentence, values: Sequence[str]) -> Sentence:
        column: dict[str, Any] = {self.name: list(values)}
        return replace(sentence, **column)

    def target(self, example: Supervision) -> Distribution:
        return Distribution.from_values(self.values(example.sentence))

    def classes(self, seen: set[str]) -> set[str]:
        """From those in the training data. A parser with none does not predict the column."""
        return seen

    def class_weights(self) -> dict[str, int]:
        """The weights that have a slice for each class, with that axis. The last is a bias."""
        return {f"{self.layer}.weight": 0, f"{self.layer}.bias": 0}

    def parent(self, name: str) -> str:
        """The class that a new one starts out as, if the parser has it."""
        return name

    def scores(self, network: "LabelScorer", scores: "Scores", heads: Tensor) -> Tensor:
        """[batch, words, classes], in the tree of `heads` [batch, words]."""
        return scores.columns[self.name]

    def loss(self, scores: Tensor, targets: Tensor, classes: Sequence[str]) -> Tensor:
        """[batch, words], from scores and targets [batch, words, classes]."""
        return -(scores.log_softmax(2) * targets).sum(2)

    def allowed(self, scores: Tensor, heads: Tensor, classes: Sequence[str]) -> Tensor:
        """The scores, without the classes that the tree rules out."""
        return scores
