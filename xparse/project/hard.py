"""Hard decisions as supervision: a single tree, or changes to some words of a soft one."""

from collections.abc import Collection, Sequence

import numpy as np

from xparse.corpus.aligned import AlignedSentence
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution, Floats, Supervision


def voted_heads(votes: Floats, tree: np.ndarray) -> list[int | None]:
    """The tree without the arcs that nothing voted for."""
    return [head if votes[word, head] > 0 else None for word, head in enumerate(tree.tolist())]


def fitting_label(head: int | None, label: str | None) -> str | None:
    if head == 0:
        return "root"
    return None if head is None or label == "root" else label


def tree_supervision(
    example: AlignedSentence,
    tags: Sequence[str | None],
    heads: Sequence[int | None],
    labels: Sequence[str | None],
) -> Supervision:
    """One analysis of the target, trusted as far as the best of its sources."""
    weight = min(1.0, max((source.weight for source in example.sources), default=0.0))
    return Supervision.from_tree(example.target.annotated(tags, heads, labels), weight)


def _with_values(
    old: Distribution, values: Sequence[str | None], words: Collection[int]
) -> Distribution:
    names = tuple(sorted({*old.names, *filter(None, (values[word] for word in words))}))
    matrix = old.over(names).copy()
    for word in words:
        matrix[word] = [name == values[word] for name in names]
    return Distribution(names, matrix)


def overruled(
    old: Supervision,
    sentence: Sentence,
    tags: Collection[int] = (),
    heads: Collection[int] = (),
    labels: Collection[int] = (),
) -> Supervision:
    """Make the sentence's tags, heads and labels certain at the given word indices.

    A word that is given a head, or whose weight covers no head, then counts as much as any word of
    the sentence.
    """
    arcs, weights = old.heads.copy(), old.weights.copy()
    for word in heads:
        arcs[word] = np.arange(len(sentence) + 1) == sentence.heads[word]
    trusted = [*heads, *(word for word in (*tags, *labels) if sentence.heads[word] is None)]
    weights[trusted] = old.weights.max(initial=0) or 1
    return Supervision(
        sentence,
        arcs,
        _with_values(old.labels, sentence.labels, labels),
        _with_values(old.tags, sentence.tags, tags),
        weights,
    )
