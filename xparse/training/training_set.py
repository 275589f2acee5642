"""What a parser trains on, and its encoding as arrays."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from xparse.corpus.supervision import Distribution, Supervision
from xparse.model.inputs import Example, encode_targets
from xparse.model.parser import Parser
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
                sample = np.linspace(0, len(part) - 1, min(len(part), 300)).astype(int).tolist()
                length = np.mean([len(part.examples[index]) for index in sample])
                count = max(1, round(words * share / total / length))
                places += [
                    (number, i) for i in np.resize(random.permutation(len(part)), count).tolist()
                ]
        return _gathered([part for part, _ in shares], places)


def _gathered(parts: Sequence[TrainingSet], places: Sequence[tuple[int, int]]) -> TrainingSet:
    examples = Computed(len(places), lambda i: parts[places[i][0]].examples[places[i][1]])
    vectors = [part.vectors or () for part in parts]
    if not any(vectors):
        return TrainingSet(examples)
    return TrainingSet(
        examples, Computed(len(places), lambda i: vectors[places[i][0]][places[i][1]])
    )


def _taught(example: Supervision) -> tuple[int, list[str], list[str]]:
    """Its number of words, or 0 if it teaches nothing; its tags; its labels."""
    tags, labels = (
        [seen.names[i] for i in np.flatnonzero(seen.probabilities.any(0)).tolist()]
        for seen in (example.tags, example.labels)
    )
    teaches = example.weights.any() and (tags or labels or example.heads.any())
    return len(example) if teaches else 0, tags, labels


@dataclass
class Survey:
    """What one pass over a training set finds. Sentences that teach nothing are left out."""

    corpus: TrainingSet
    lengths: list[int] = field(default_factory=list)
    tags: set[str] = field(default_factory=set)
    labels: set[str] = field(default_factory=set)

    @classmethod
    def of(cls, corpus: TrainingSet) -> "Survey":
        survey, kept = cls(corpus), []
        taught = Computed(len(corpus), lambda index: _taught(corpus.examples[index]))
        for index, (words, tags, labels) in enumerate(forked_items(taught)):
            if words:
                kept.append(index)
                survey.lengths.append(words)
                survey.tags.update(tags)
                survey.labels.update(labels)
        survey.corpus = corpus.subset(kept)
        return survey

    def encoded(self, parser: Parser, given_tags: GivenTags | None = None) -> EncodedCorpus:
        def encode(index: int) -> Example:
            example = self.corpus.examples[index]
            tags = given_tags(example) if given_tags else example.tags
            inputs = parser.encode(example.sentence, tags)
            return inputs | encode_targets(example, parser.vocabulary)

        examples: Sequence[Example] = Computed(len(self.lengths), encode)
        if given_tags:  # they are drawn at random, in order, and a resumed run must see the same
            examples = Spool(iter(examples))
        elif len(examples) <= _MOST_ENCODED_AHEAD:
            examples = Spool(examples)
        vectors = self.corpus.vectors if parser.encoder.is_frozen else None
        return EncodedCorpus(examples, self.lengths, vectors, parser.transformer)
