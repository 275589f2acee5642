"""Token-budget batches that depend only on the seed and the step, and each rank's share."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import torch
from torch.utils.data import DataLoader, Dataset

from xparse.model.inputs import Batch, Example, collate
from xparse.pretrained.encoder import WordEncoder
from xparse.support.batches import length_batches


@dataclass(frozen=True)
class EncodedCorpus:
    examples: Sequence[Example]
    lengths: Sequence[int]
    vectors: Sequence[np.ndarray] | None = None  # of a frozen encoder
    transformer: WordEncoder | None = None  # a tuned one

    @cached_property
    def sizes(self) -> Sequence[int]:
        """What batches are cut by. A transformer's pieces, scaled to as many as there are words."""
        if self.transformer is None:
            return self.lengths
        pieces = np.array([example.cost for example in self.examples])
        return np.rint(pieces * (sum(self.lengths) / pieces.sum())).clip(1).astype(int).tolist()


def shuffled_batches(lengths: Sequence[int], budget: int, seed: int) -> Iterator[list[int]]:
    """Endless passes over a corpus. Noise on the lengths mixes the batches anew in each pass."""
    random = np.random.default_rng(seed)
    while True:
        order = np.argsort(np.asarray(lengths) * random.uniform(0.93, 1.07, len(lengths)))
        batches = length_batches(lengths, budget, order.tolist())
        yield from (batches[index] for index in random.permutation(len(batches)))


class BatchShares(Dataset[Batch]):
    """One rank's share of each batch, so that all ranks take the same number of steps."""

    def __init__(
        self, corpus: EncodedCorpus, batches: Sequence[list[int]], rank: int = 0, ranks: int = 1
    ) -> None:
        self.corpus, self.batches, self.rank, self.ranks = corpus, batches, rank, ranks

    def __len__(self) -> int:
        return len(self.batches)

    def __getitem__(self, step: int) -> Batch:
        corpus, members = self.corpus, self.batches[step]
        share = members[self.rank :: self.ranks]
        examples = []
        for index in share or members[:1]:
            example = corpus.examples[index]
            vectors = {} if corpus.vectors is None else {"vectors": corpus.vectors[index]}
            examples.append(example._replace(features=example.features | vectors))
        batch = collate(examples, corpus.transformer)
        if batch.targets and not share:  # an idle rank still has to join the others' step
            batch.targets.weights.zero_()
        # DDP averages over the ranks; this makes the result the mean over the whole batch's words.
        words = sum(corpus.lengths[index] for index in members)
        return batch._replace(scale=torch.tensor(self.ranks / words))

    def loader(self, pinned: bool, workers: int = 0) -> DataLoader[Any]:
        workers = min(workers, len(self))
        return DataLoader(
            self,
            batch_size=None,
            num_workers=workers,
            multiprocessing_context="fork" if workers else None,
            pin_memory=pinned,
            # A generator of its own keeps the loader from drawing on the seed that dropout uses.
            generator=torch.Generator(),
        )
