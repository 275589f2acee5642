"""Source trees in the target's word order (Wang and Eisner 2018; Rasooli and Collins 2019).

An order is, for each relation, the probability that the dependent stands left of its head.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution, Supervision
from xparse.corpus.ud import HEAD_FIRST_RELATIONS, base_relation

Order = Mapping[str, float]

_FIXED_SIDE = HEAD_FIRST_RELATIONS | {"punct", "root", "parataxis", "dep"}
# How far from its head a dependent tends to stand, among those on the same side.
_REMOTENESS = {
    "fixed": 0, "flat": 0, "goeswith": 0, "compound": 1, "aux": 2, "cop": 2, "expl": 2, "clf": 2,
    "amod": 3, "nummod": 4, "xcomp": 4, "obj": 4, "advmod": 5, "iobj": 5, "det": 6, "nmod": 6,
    "obl": 6, "acl": 7, "ccomp": 7, "nsubj": 8, "csubj": 8, "appos": 9, "advcl": 9, "case": 11,
    "mark": 11, "conj": 12, "parataxis": 13, "cc": 14, "punct": 15,
}  # fmt: skip
_USUAL_REMOTENESS = 8


def observed_order(corpus: Iterable[Supervision], sharpness: float = 1.0) -> dict[str, float]:
    """Arcs count by their certainty. A `sharpness` above 1 undoes the blur of wrong arcs."""
    counts: dict[str, np.ndarray] = defaultdict(lambda: np.full(2, 0.5))
    for example in corpus:
        sentence = example.sentence
        certainty = example.heads.max(1) * example.labels.probabilities.max(1, initial=0)
        weights = (example.weights * certainty**2).tolist()
        for word, (head, label) in enumerate(zip(sentence.heads, sentence.labels, strict=True)):
            if head and label:
                counts[base_relation(label)][int(head <= word)] += weights[word]
    return {
        label: float(1 / (1 + (right / left) ** sharpness))
        for label, (left, right) in counts.items()
        if label not in _FIXED_SIDE and left + right > 3
    }


def reordering(
    sentence: Sentence, source: Order, target: Order, random: np.random.Generator
) -> list[int]:
    """Word indices in a new order. Only as many dependents change sides as the two orders need."""
    n = len(sentence)
    if not source or None in sentence.heads or sentence.heads.count(0) != 1:
        return list(range(n))
    labels = [base_relation(label or "dep") for label in sentence.labels]
    children: list[list[int]] = [[] for _ in range(n + 1)]
    flipped = set()
    for word, (head, label, draw) in enumerate(
        zip(sentence.heads, labels, random.random(n), strict=True)
    ):
        children[head or 0].append(word)
        if head and label in source and label in target:
            have, want = source[label], target[label]
            if draw < (1 - want / have if word < head else (want - have) / (1 - have)):
                flipped.add(word)
    if not flipped:
        return list(range(n))
    for word in sorted(flipped):  # the comma that sets a clause off moves to its other end
        marks = [child for child in children[word + 1] if labels[child] == "punct"]
        flipped.update(marks if len(marks) == 1 else ())
    remoteness = np.array([_REMOTENESS.get(label, _USUAL_REMOTENESS) for label in labels])
    remoteness = remoteness + random.normal(0, 1, n)

    def side(stay: list[int], arrive: list[int]) -> list[int]:
        """From the head outwards."""
        placed = [word for word in stay if word not in flipped]
        for word in arrive:
            if word in flipped:
                placed.insert(sum(remoteness[other] < remoteness[word] for other in placed), word)
        return placed

    order, pending = [], [(children[0][0], False)]
    while pending:
        word, is_expanded = pending.pop()
        if is_expanded:
            order.append(word)
            continue
        left = [child for child in reversed(children[word + 1]) if child < word]
        right = [child for child in children[word + 1] if child > word]
        pending += [(child, False) for child in reversed(side(right, left))]
        pending += [(word, True), *((child, False) for child in side(left, right))]
    return order


def permuted(example: Supervision, order: list[int]) -> Supervision:
    """The example with its words in the given order."""
    old = example.sentence
    new_id = {0: 0} | {word + 1: place for place, word in enumerate(order, 1)}
    sentence = Sentence.from_words(old.forms[word] for word in order).annotated(
        (old.tags[word] for word in order),
        (None if (head := old.heads[word]) is None else new_id[head] for word in order),
        (old.labels[word] for word in order),
    )
    return Supervision(
        sentence,
        example.heads[order][:, [0, *(word + 1 for word in order)]],
        Distribution(example.labels.names, example.labels.probabilities[order]),
        Distribution(example.tags.names, example.tags.probabilities[order]),
        example.weights[order],
    )
