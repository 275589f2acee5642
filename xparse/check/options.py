"""A parser's scores of a sentence's analyses, and the best analysis that avoids some choices."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, Protocol

import numpy as np

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution, Floats
from xparse.corpus.ud import base_relation, value_of
from xparse.corpus.ud_checks import HEAD_FIRST, Choice, mismatch
from xparse.trees.greedy import best_tree

# The cost of breaking a rule, which only what is fixed can force.
_BROKEN = 1000.0
_LEAST = 1e-20  # the probability of a given label that the parser rules out
# Where a tag and a relation disagree, it is more often the tag that is wrong.
_TAG_WEIGHT = 0.25

Bans = Mapping[int, frozenset[Choice]]  # by word


class Opinion(Protocol):
    @property
    def arcs(self) -> Floats:
        """[words, 1 + words] log probabilities."""

    @property
    def tags(self) -> Distribution: ...

    @property
    def labels(self) -> Callable[[Sequence[int]], Distribution]:
        """Of the arcs from these heads, which need not form a tree."""

    @property
    def completed(self) -> Callable[[Sentence], Sentence]:
        """Gives a tree the lemmas and features that go with its tags."""


class Analysis(NamedTuple):
    score: float
    tags: Sequence[str]
    heads: Sequence[int]
    labels: Sequence[str]


class _Row(NamedTuple):
    """One word under its bans. A head's score is an upper bound until its names are found."""

    scores: Floats  # [1 + words]
    names: dict[int, tuple[str, str]]  # the best tag and label, by head


class Options:
    """A word scores its arc, less what its tag and its label lack of the likeliest ones.

    The parser's own analysis is thus the best of all. Rules on one word alone are in the scores.
    """

    def __init__(self, parsed: Sentence, opinion: Opinion, given: Sentence) -> None:
        self.parsed, self.opinion, self.given = parsed, opinion, given
        tags = opinion.tags.overruled(given.tags)
        self.tags = tags.names
        self.tag_scores = _TAG_WEIGHT * _relative(tags.probabilities)  # [words, tags]
        heads = [head or 0 for head in parsed.heads]
        labels = opinion.labels(heads)
        self.labels = tuple(sorted({*labels.names, *filter(None, given.labels)}))
        self._label_scores: dict[tuple[int, int], Floats] = {}  # [labels] by word and head
        self._note_labels(heads, labels)
        self._arcs = np.array(opinion.arcs, np.float64)
        np.fill_diagonal(self._arcs[:, 1:], -np.inf)
        for word, head in enumerate(given.heads):
            if head is not None:
                self._arcs[word] = np.where(np.arange(len(parsed) + 1) == head, 0, -np.inf)
        self._rows: dict[tuple[int, frozenset[Choice]], _Row] = {}

    def best(self, bans: Bans) -> Analysis | None:
        """Labels are costly, so they are asked for only where an arc enters the best tree."""
        own = [bans.get(word, frozenset()) for word in range(len(self.parsed))]
        rows = [self._row(word, banned) for word, banned in enumerate(own)]
        scores = np.array([row.scores for row in rows])
        while True:
            heads = best_tree(scores).tolist()
            if (score := scores[np.arange(len(heads)), heads].sum()) == -np.inf:
                return None
            bounded = [word for word, head in enumerate(heads) if head not in rows[word].names]
            if any((word, heads[word]) not in self._label_scores for word in bounded):
                self._note_labels(heads, self.opinion.labels(heads))
            for word in bounded:
                self._settle(word, heads[word], own[word])
                scores[word, heads[word]] = rows[word].scores[heads[word]]
            if scores[np.arange(len(heads)), heads].sum() >= score:
                names = [row.names[head] for row, head in zip(rows, heads, strict=True)]
                return Analysis(score, [t for t, _ in names], heads, [x for _, x in names])

    def cost(self, choice: Choice, bans: Bans, heads: Sequence[int]) -> float:
        """About how much it costs to give up this choice, if only its own word changes."""
        word, head, before = choice.word, heads[choice.word], bans.get(choice.word, frozenset())
        self._settle(word, head, before | {choice})
        scores = self._row(word, before | {choice}).scores
        for other in np.argsort(-scores):
            above = other
            while above not in (0, word + 1):
                above = heads[above - 1]
            if above == 0:
                return self._row(word, before).scores[head] - scores[other]
        return np.inf

    def _row(self, word: int, bans: frozenset[Choice]) -> _Row:
        if (word, bans) not in self._rows:
            scores = self._arcs[word].copy()
            scores[[ban.head for ban in bans if ban == Choice(word, ban.head)]] = -np.inf
            self._rows[word, bans] = _Row(scores, {})
        return self._rows[word, bans]

    def _note_labels(self, heads: Sequence[int], labels: Distribution) -> None:
        probabilities = labels.over(self.labels)
        scores = _relative(probabilities)
        for word, label in enumerate(self.given.labels):
            if label:
                scores[word] = -np.inf
                column = self.labels.index(label)
                scores[word, column] = np.log(max(probabilities[word, column], _LEAST))
        for word, head in enumerate(heads):
            self._label_scores[word, head] = scores[word]

    def _settle(self, word: int, head: int, bans: frozenset[Choice]) -> None:
        as_whole = value_of(self.parsed.feats[word], "ExtPos")
        side = 0 if head == 0 else 1 if head > word else -1
        pairs = _fit(self.tags, self.labels, as_whole, side) + self._label_scores[word, head]
        pairs += self.tag_scores[word, :, None]  # [tags, labels]
        for ban in bans:
            if ban.head in (None, head):
                pairs[_among(self.tags, self.labels, ban.tags, ban.relations)] = -np.inf
        tag, label = divmod(int(pairs.argmax()), len(self.labels))
        row = self._row(word, bans)
        row.scores[head] = self._arcs[word, head] + pairs[tag, label]
        row.names[head] = self.tags[tag], self.labels[label]


def _relative(probabilities: Floats) -> Floats:
    """Log odds against each row's best. What has no probability at all stays ruled out."""
    with np.errstate(divide="ignore"):
        scores = np.log(probabilities, dtype=np.float64)
    return scores - scores.max(1, keepdims=True).clip(min=np.log(_LEAST))


@lru_cache(maxsize=256)
def _fit(tags: tuple[str, ...], labels: tuple[str, ...], as_whole: str, side: int) -> Floats:
    """[tags, labels] for a word whose head is on the left (-1), the root (0) or on the right."""

    def score(tag: str, relation: str) -> float:
        if (relation.lower() == "root") != (side == 0):
            return -np.inf
        is_backwards = side > 0 and relation in HEAD_FIRST
        is_tagged_part = relation == "goeswith" and tag != "X"
        return -_BROKEN * (
            bool(mismatch(as_whole or tag, relation)) + is_backwards + is_tagged_part
        )

    return np.array([[score(tag, base_relation(label)) for label in labels] for tag in tags])


@lru_cache(maxsize=1024)
def _among(
    tags: tuple[str, ...],
    labels: tuple[str, ...],
    some_tags: frozenset[str] | None,
    relations: frozenset[str] | None,
) -> np.ndarray:
    """[tags, labels]"""
    return np.outer(
        [some_tags is None or tag in some_tags for tag in tags],
        [relations is None or base_relation(label) in relations for label in labels],
    )
