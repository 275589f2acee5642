"""Making source trees more like the target's: in word order, in choice, and in their tags."""

from collections.abc import Callable, Sequence
from itertools import islice

import numpy as np

from xparse.corpus.supervision import Distribution, Supervision
from xparse.select.perplexity import SelectionSettings, sentence_weights
from xparse.select.tag_model import Tags
from xparse.support.spool import Computed, Spool
from xparse.training.training_set import TrainingSet
from xparse.transfer.word_order import Order, observed_order, permuted, reordering

_SAMPLE_SENTENCES = 3000


def reordered(treebank: TrainingSet, order: Order, seed: int) -> TrainingSet:
    """Each word keeps the vector that it has in its own sentence."""
    trees = Spool(treebank.examples)
    own, random = observed_order(trees), np.random.default_rng(seed)
    orders = [reordering(example.sentence, own, order, random) for example in trees]
    examples = Spool(map(permuted, trees, orders))
    vectors = treebank.vectors
    return TrainingSet(examples, vectors and Computed(len(orders), lambda i: vectors[i][orders[i]]))


def selected(
    corpus: TrainingSet, target: Sequence[Tags], settings: SelectionSettings, seed: int
) -> TrainingSet:
    tags = [example.sentence.tags for example in corpus.examples]
    weights = sentence_weights(target, tags, settings, seed)
    weighted = Computed(len(corpus), lambda index: corpus.examples[index].scaled(weights[index]))
    return TrainingSet(weighted, corpus.vectors).subset(np.flatnonzero(weights).tolist())


def tag_blur(target: Sequence[Distribution], seed: int) -> Callable[[Supervision], Distribution]:
    """Replaces each gold tag by the uncertain tags of a target word that may well have it, so
    that a delexicalized parser learns how far to trust what it will be given."""
    sample = Distribution.joined(list(islice(target, _SAMPLE_SENTENCES)))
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
