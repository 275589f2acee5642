"""The interface of every column that is predicted word by word."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution, Floats, Supervision


class Head:
    """Gives each word a class. As it stands, a linear layer chooses among the column's values."""

    name: str  # the column, as `Sentence` calls it
    layer: str  # the name of its weights
    reads_arcs = False  # if so, the biaffine scorer has its layer
    is_choice = True  # of one class for each word; other heads are decoded by their own means

    def values(self, sentence: Sentence) -> list[str | None]:
        """Each word's class in the sentence's own column, or None if that is empty."""
        return [None if value == "_" else value for value in getattr(sentence, self.name)]

    def write(self, sentence: Sentence, values: list[str]) -> None:
        setattr(sentence, self.name, values)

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

    def scores(self, network: Any, scores: Any, heads: Any) -> Any:
        """In training, a tensor [batch, words, classes] in the tree of `heads` [batch, words]."""
        return network.label_scores(scores, heads) if self.reads_arcs else scores.columns[self.name]

    def allowed(self, scores: Floats, heads: np.ndarray, classes: Sequence[str]) -> Floats:
        """The scores [..., classes], without the classes that the `heads` [...] rule out."""
        return scores
