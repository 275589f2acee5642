"""The links of bilingual parsing: their posteriors, and those that a matching may use."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from xparse.align.corpus import align_corpus
from xparse.align.symmetrize import symmetrize
from xparse.corpus.parallel.pharaoh import read_pharaoh
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Floats

if TYPE_CHECKING:
    from xparse.pretrained.vectors import FrozenEncoder


@dataclass(frozen=True)
class PairLinks:
    posteriors: Floats  # [source words, target words]
    candidates: np.ndarray  # the same shape; whether the matching may use the link


def aligned_links(
    source: Sequence[Sentence],
    target: Sequence[Sentence],
    method: str = "union",
    encoder: "FrozenEncoder | None" = None,
    heads: Sequence[Sentence] | None = None,
    count: int | None = None,
) -> Iterator[PairLinks]:
    """Train the aligner on all pairs, and stream the links of the first `count`.

    `heads` is the target as `head_morphemes` gives it.
    """
    aligned = align_corpus(source, target, encoder, stems=heads)
    for pair in islice(aligned, count):
        candidates = np.zeros(pair.forward.shape, np.bool_)
        for link in symmetrize(pair.forward, pair.backward, method):
            candidates[link] = True
        yield PairLinks(pair.links, candidates)


def given_links(
    paths: Sequence[str | Path],
    source: Sequence[Sentence],
    target: Sequence[Sentence],
    method: str = "union",
) -> Iterator[PairLinks]:
    """The union or intersection of Pharaoh files. A link's posterior is its mean over them."""
    for matrices in zip(*(read_pharaoh(path, source, target) for path in paths), strict=True):
        votes = np.count_nonzero(np.array(matrices), axis=0)
        candidates = votes >= (1 if method == "union" else len(paths))
        yield PairLinks(np.mean(matrices, 0), candidates)
