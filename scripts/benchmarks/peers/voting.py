"""Projection by a plain vote of the sources, as a baseline: none of xparse's own methods."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Floats
from xparse.corpus.ud import base_relation
from xparse.trees.spanning import best_tree

_PER_WORD_OF_DISTANCE = 1e-3  # too little to outweigh a vote: it breaks ties for the nearer head


class Voter(NamedTuple):
    tree: Sentence
    links: Floats  # [source words, target words]: the weight of each link


def _winner(ballots: Iterable[tuple[str | None, float]]) -> str | None:
    totals: dict[str, float] = defaultdict(float)
    for choice, weight in ballots:
        if choice and weight:
            totals[choice] += weight
    return max(totals, key=totals.__getitem__, default=None)


def _arc_votes(voter: Voter) -> Floats:
    """[source words, target words, 1 + target words]: each source arc, through both its ends."""
    with_root = np.pad(voter.links, ((1, 0), (1, 0)))
    with_root[0, 0] = 1
    return voter.links[:, :, None] * with_root[voter.tree.heads][:, None, :]


def voted_tree(target: Sentence, voters: Sequence[Voter]) -> Sentence:
    """A word with no link gets no tag."""
    arcs = [_arc_votes(voter) for voter in voters]
    positions = np.arange(len(target) + 1)
    distances = np.abs(positions[1:, None] - positions) * (positions > 0)
    # A source has one vote on an arc, however many of its words are linked to the two ends.
    scores = sum(each.max(0) for each in arcs) - _PER_WORD_OF_DISTANCE * distances
    heads = best_tree(scores).tolist()
    source_tags = [tag for voter in voters for tag in voter.tree.tags]
    source_labels = [
        base_relation(label) if label and head else None
        for voter in voters
        for label, head in zip(voter.tree.labels, voter.tree.heads, strict=True)
    ]
    links, votes = np.concatenate([voter.links for voter in voters]), np.concatenate(arcs)

    def label(word: int, head: int) -> str:
        """By the sources that voted for this arc, or else by all that are linked to the word."""
        return (
            _winner(zip(source_labels, votes[:, word, head], strict=True))
            or _winner(zip(source_labels, links[:, word], strict=True))
            or "dep"
        )

    return target.annotated(
        (_winner(zip(source_tags, weights, strict=True)) for weights in links.T),
        heads,
        (label(word, head) if head else "root" for word, head in enumerate(heads)),
    )


def with_all_tags(trees: Sequence[Sentence]) -> list[Sentence]:
    """A word with no tag takes its usual one elsewhere in the text, or else NOUN."""
    seen: dict[str, Counter[str | None]] = defaultdict(Counter)
    for tree in trees:
        for word, tag in zip(tree.words, tree.tags, strict=True):
            seen[word.lower()][tag] += 1

    def tags(tree: Sentence) -> Iterable[str]:
        for word, tag in zip(tree.words, tree.tags, strict=True):
            yield tag or _winner(seen[word.lower()].items()) or "NOUN"

    return [tree.annotated(tags(tree), tree.heads, tree.labels) for tree in trees]
