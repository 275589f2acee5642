"""What every method produces and the trainer reads: distributions over heads, labels and tags."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from xparse.corpus.sentence import Sentence
from xparse.support.spool import QuickToPickle

Floats = NDArray[np.floating]


def normalize_rows(matrix: Floats) -> Floats:
    """Scale each row to sum to 1; a row of zeros stays so."""
    totals = matrix.sum(axis=-1, keepdims=True)
    return (matrix / np.where(totals > 0, totals, 1)).astype(np.float32)


@dataclass(frozen=True, slots=True)
class Distribution(QuickToPickle):
    """For each word, probabilities over named classes. A row of zeros means unknown."""

    names: tuple[str, ...]
    probabilities: Floats  # [words, names]

    @classmethod
    def from_values(cls, values: Sequence[str | None]) -> "Distribution":
        return cls.from_scores([{value: 1.0} if value else {} for value in values])

    @classmethod
    def from_scores(cls, scores: Sequence[Mapping[str, float]]) -> "Distribution":
        names = tuple(sorted({name for row in scores for name in row}))
        column = {name: index for index, name in enumerate(names)}
        matrix = np.zeros((len(scores), len(names)), np.float32)
        for word, row in enumerate(scores):
            for name, score in row.items():
                matrix[word, column[name]] = score
        return cls(names, normalize_rows(matrix))

    @classmethod
    def joined(cls, parts: Sequence["Distribution"]) -> "Distribution":
        """The words of all parts, over all their names."""
        names = tuple(sorted({name for part in parts for name in part.names}))
        rows = [np.zeros((0, len(names)), np.float32), *(part.over(names) for part in parts)]
        return cls(names, np.concatenate(rows))

    def over(self, names: tuple[str, ...]) -> Floats:
        """The probabilities as [words, names]; classes outside `names` are left out."""
        if names == self.names:
            return self.probabilities
        column = {name: index for index, name in enumerate(names)}
        shared = [index for index, name in enumerate(self.names) if name in column]
        matrix = np.zeros((len(self.probabilities), len(names)), np.float32)
        matrix[:, [column[self.names[index]] for index in shared]] = self.probabilities[:, shared]
        return matrix

    def overruled(self, values: Sequence[str | None]) -> "Distribution":
        """With each value that is given made certain."""
        names = tuple(sorted({*self.names, *filter(None, values)}))
        certain = Distribution.from_values(values).over(names)
        return Distribution(
            names, np.where(certain.any(1, keepdims=True), certain, self.over(names))
        )

    def best(self) -> list[str | None]:
        if not self.names:
            return [None] * len(self.probabilities)
        columns, known = self.probabilities.argmax(1), self.probabilities.max(1) > 0
        pairs = zip(columns.tolist(), known.tolist(), strict=True)
        return [self.names[column] if is_known else None for column, is_known in pairs]


@dataclass(frozen=True, slots=True)
class Supervision(QuickToPickle):
    """A `sentence` with the best analysis, and the distributions `heads`, `labels` and `tags`.

    A gold tree is one-hot, a partial tree has rows of zeros, a projection from many sources is
    soft. What is unknown adds no loss, and neither does a word with 0 in `weights`.
    """

    sentence: Sentence
    heads: Floats  # [words, 1 + words]; column 0 is the root
    labels: Distribution
    tags: Distribution
    weights: Floats  # [words]

    @classmethod
    def from_tree(cls, sentence: Sentence, weight: float = 1.0) -> "Supervision":
        """One-hot supervision from the tree of `sentence`, even a partial one, at this `weight`."""
        heads = np.zeros((len(sentence), len(sentence) + 1), np.float32)
        for word, head in enumerate(sentence.heads):
            if head is not None:
                heads[word, head] = 1
        return cls(
            sentence,
            heads,
            Distribution.from_values(sentence.labels),
            Distribution.from_values(sentence.tags),
            np.full(len(sentence), weight, np.float32),
        )

    def __len__(self) -> int:
        return len(self.sentence)

    def scaled(self, factor: float) -> "Supervision":
        return replace(self, weights=self.weights * np.float32(factor))
