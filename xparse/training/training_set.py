"""What a parser trains on, and its encoding as arrays."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from xparse.corpus.supervision import Distribution, Supervision
from xparse.model.inputs import Example, encode_targets
from xparse.model.parser import Parser
from xparse.parsing.heads.table import HEADS
from xparse.support.batches import spread_indices
from xparse.support.forking import forked_items
from xparse.support.spool import Computed, Spool
from xparse.training.batching import EncodedCorpus

GivenTags = Callable[[Supervision], Distribution]
# A larger corpus is encoded batch by batch, so that training starts at once.
_MOST_ENCODED_AHEAD = 30_000


@dataclass(frozen=True)
class TrainingSet:
    """Supervision, and beside it a frozen encoder's vectors if one is used."""

    examples: Sequence[Supervision]
    vectors: Sequence[np.ndarray] | None = None

    def __len__(self) -> int:
        return len(self.examples)

    def subset(self, indices: Sequence[int]) -> "TrainingSet":
        return _gathered([self], [(0, index) for index in indices])

    @staticmethod
    def join(parts: Sequence["TrainingSet"]) -> "TrainingSet":
        return _gathered(parts, [(p, i) for p, part in enumerate(parts) for i in range(len(part))])

    @staticmethod
    def blend(
        shares: Sequence[tuple["TrainingSet", float]], words: int, seed: int
    ) -> "TrainingSet":
        """So many words in all, with each part repeated or thinned to its share of them."""
        random, total = np.random.default_rng(seed), sum(share for part, share in shares if part)
        places: list[tuple[int, int]] = []
        for number, (part, share) in enumerate(shares):
            if part:
                sample = spread_indices(len(part), 300)
                length = np.mean([len(part.examples[index]) for index in sample])
                count = max(1, round(words * share / total / length))
                places += [
                    (number, i) for i in np.resize(random.permutation(len(part)), count).tolist()
                ]
        return _gathered([part for part, _ in shares], places)


def encoded(parser: Parser, trees: Sequence[Supervision]) -> TrainingSet:
    """The trees with the vectors of the parser's transformer, if it has one."""
    features = parser.network.encoder.pretrained
    if features is None or parser.transformer is None:
        return TrainingSet(trees)
    centre = features.centre.cpu().numpy()
    vectors = parser.transformer.embed([tree.sentence.words for tree in trees])
    return TrainingSet(trees, Computed(len(vectors), lambda index: vectors[index] - centre))


def _gathered(parts: Sequence[TrainingSet], places: Sequence[tuple[int, int]]) -> TrainingSet:
    examples = Computed(len(places), lambda i: parts[places[i][0]].examples[places[i][1]])
    vectors = [part.vectors or () for part in parts]
    if not any(vectors):
        return TrainingSet(examples)
    return TrainingSet(
        examples, Computed(len(places), lambda i: vectors[places[i][0]][places[i][1]])
    )


def _taught(example: Supervision) -> tuple[int, dict[str, list[str]]]:
    """Its number of words, or 0 if it teaches nothing, and each head's classes in it."""
    classes = {}
    for name, head in HEADS.items():
        seen = head.target(example)
        classes[name] = [seen.names[i] for i in np.flatnonzero(seen.probabilities.any(0)).tolist()]
    teaches = example.weights.any() and (any(classes.values()) or example.heads.any())
    return len(example) if teaches else 0, classes


@dataclass
class Inventory:
    """What one pass over a training set finds. Sentences that teach nothing are left out."""

    corpus: TrainingSet
    lengths: list[int] = field(default_factory=list)
    classes: dict[str, set[str]] = field(default_factory=dict)  # by head

    @classmethod
    def of(cls, corpus: TrainingSet) -> "Inventory":
        inventory, kept = cls(corpus), []
        taught = Computed(len(corpus), lambda index: _taught(corpus.examples[index]))
        for index, (words, classes) in enumerate(forked_items(taught)):
            if words:
                kept.append(index)
                inventory.lengths.append(words)
                for name, seen in classes.items():
                    inventory.classes.setdefault(name, set()).update(seen)
        inventory.corpus = corpus.subset(kept)
        return inventory

    def encoded(self, parser: Parser, given_tags: GivenTags | None = None) -> EncodedCorpus:
        def encode(index: int) -> Example:
            example = self.corpus.examples[index]
            tags = given_tags(example) if given_tags else example.tags
            targets = encode_targets(example, parser.vocabulary)
            return parser.encode(example.sentence, tags)._replace(targets=targets)

        examples: Sequence[Example] = Computed(len(self.lengths), encode)
        if given_tags:  # they are drawn at random, in order, and a resumed run must see the same
            examples = Spool(iter(examples))
        elif len(examples) <= _MOST_ENCODED_AHEAD:
            examples = Spool(examples)
        vectors = (
            self.corpus.vectors if parser.encoder.is_pretrained and not parser.transformer else None
        )
        return EncodedCorpus(examples, self.lengths, vectors, parser.transformer)
