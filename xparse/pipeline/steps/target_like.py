"""Making source trees more like the target's: in word order, in choice, and in their tags."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from xparse.corpus.supervision import Distribution, Supervision
from xparse.corpus.supervision_store import sentences_of
from xparse.select.perplexity import SelectionSettings, sentence_weights
from xparse.select.tag_model import Tags
from xparse.support.forking import forked_items, forked_map
from xparse.support.spool import Computed
from xparse.training.training_set import TrainingSet
from xparse.transfer.word_order import Order, observed_order, permuted, reordering

SAMPLE_SENTENCES = 3000
_ORDER_SHARPNESS = 1.5


@dataclass(frozen=True)
class Likeness:
    reorder: bool
    selection: SelectionSettings
    seed: int
    near: Collection[int] = ()  # the treebanks that keep their own word order


def like_target(
    treebanks: Sequence[TrainingSet],
    target: Sequence[Supervision],
    settings: Likeness,
    tags: Sequence[Distribution] | None = None,
) -> TrainingSet:
    """The source sentences that look most like the target, in its word order.

    `tags` are better than those of the target's trees.
    """
    whole, own_tags, guessed = TrainingSet.join(treebanks), None, tags or tags_of(target)
    if settings.reorder:
        order = observed_order(islice(target, SAMPLE_SENTENCES), _ORDER_SHARPNESS)
        whole, own_tags = reordered(treebanks, order, settings.seed, settings.near)
    best = list(forked_items(Computed(len(guessed), lambda index: guessed[index].best())))
    return selected(whole, best, settings.selection, settings.seed, own_tags)


def tags_of(trees: Sequence[Supervision]) -> Sequence[Distribution]:
    return Computed(len(trees), lambda index: trees[index].tags)


def reordered(
    treebanks: Sequence[TrainingSet], order: Order, seed: int, near: Collection[int] = ()
) -> tuple[TrainingSet, list[Tags]]:
    """All in one, and its tags. Each word keeps the vector that it has in its own sentence."""

    def drawn(number: int) -> tuple[list[list[int]], list[Tags]]:
        trees, random = treebanks[number].examples, np.random.default_rng(seed + number)
        own = {} if number in near else observed_order(trees)
        orders, tags = [], list[Tags]()
        for sentence in sentences_of(trees):
            orders.append(reordering(sentence, own, order, random))
            tags.append([sentence.tags[word] for word in orders[-1]])
        return orders, tags

    found, whole = list(forked_map(drawn, len(treebanks))), TrainingSet.join(treebanks)
    orders, vectors = [each for part, _ in found for each in part], whole.vectors
    permutation = TrainingSet(
        Computed(len(orders), lambda index: permuted(whole.examples[index], orders[index])),
        vectors and Computed(len(orders), lambda index: vectors[index][orders[index]]),
    )
    return permutation, [each for _, part in found for each in part]


def selected(
    corpus: TrainingSet,
    target: Sequence[Tags],
    settings: SelectionSettings,
    seed: int,
    tags: Sequence[Tags] | None = None,
) -> TrainingSet:
    """`tags` are those of the corpus, if the caller has them at hand."""
    tags = tags or [example.sentence.tags for example in corpus.examples]
    weights = sentence_weights(target, tags, settings, seed)
    weighted = Computed(len(corpus), lambda index: corpus.examples[index].scaled(weights[index]))
    return TrainingSet(weighted, corpus.vectors).subset(np.flatnonzero(weights).tolist())


def tag_blur(target: Sequence[Distribution], seed: int) -> Callable[[Supervision], Distribution]:
    """Replaces each gold tag by the uncertain tags of a target word that may well have it, so
    that a delexicalized parser learns how far to trust what it will be given."""
    sample = Distribution.joined(list(islice(target, SAMPLE_SENTENCES)))
    names, rows = sample.names, sample.probabilities
    random = np.random.default_rng(seed)
    odds = rows.T.astype(np.float64) + 1e-12
    pools = rows[
        [random.choice(len(rows), 500, p=row / row.sum()) for row in odds]
    ]  # [tags, 500, tags]

    def blur(example: Supervision) -> Distribution:
        if not names:
            return example.tags
        gold = example.tags.over(names)
        drawn = pools[gold.argmax(1), random.integers(500, size=len(gold))]
        return Distribution(names, drawn * gold.any(1, keepdims=True))

    return blur
