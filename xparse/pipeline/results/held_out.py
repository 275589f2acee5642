"""Setting sentences aside, and scoring a parser on them without gold trees."""

import zlib
from collections.abc import Iterable, Sequence

import numpy as np

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution, Supervision

_SHARE, _MOST, _SMALLEST_CORPUS = 0.08, 500, 25


def is_held_out(sentence: Sentence, corpus_size: int) -> bool:
    """Decided by the words alone, so that runs with other seeds or filters hold out the same
    sentences, and a repeated sentence is never on both sides."""
    share = min(_SHARE, _MOST / corpus_size) if corpus_size >= _SMALLEST_CORPUS else 0
    return zlib.crc32(" ".join(sentence.words).encode()) < share * 2**32


def split_indices(
    sentences: Sequence[Sentence], corpus_size: int | None = None
) -> tuple[list[int], list[int]]:
    """Those to train on, and those held out."""
    held = np.array([is_held_out(s, corpus_size or len(sentences)) for s in sentences], bool)
    held &= not held.all()
    return np.flatnonzero(~held).tolist(), np.flatnonzero(held).tolist()


def agreement(references: Iterable[Supervision], parses: Iterable[Sentence]) -> dict[str, float]:
    """The probability that the references give the parses, in percent of the most that they give
    anything. So a doubtful word counts less, and against gold trees these are the usual scores."""
    credit, known = np.zeros(3), np.zeros(3)
    for reference, parse in zip(references, parses, strict=True):
        heads = reference.heads[np.arange(len(parse)), np.array(parse.heads)]
        labels, tags = reference.labels, reference.tags
        best_head, best_label = reference.heads.max(1), labels.probabilities.max(1, initial=0)
        label = np.where(best_label > 0, _credit(labels, parse.labels) / best_label.clip(1e-9), 1)
        credit += np.array([heads, heads * label, _credit(tags, parse.tags)]) @ reference.weights
        most = [best_head, best_head, tags.probabilities.max(1, initial=0)]
        known += np.array(most) @ reference.weights
    scores = zip(("UAS", "LAS", "UPOS"), credit.tolist(), known.tolist(), strict=True)
    return {name: 100 * got / most for name, got, most in scores if most}


def _credit(reference: Distribution, chosen: Sequence[str | None]) -> np.ndarray:
    return (Distribution.from_values(chosen).over(reference.names) * reference.probabilities).sum(1)
