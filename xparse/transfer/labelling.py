"""Soft trees for text with no translation, from the opinions of several parsers."""

from collections.abc import Sequence

import numpy as np

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution, Supervision, normalize_rows
from xparse.corpus.tables.word_list import WordList
from xparse.model.parser import SentenceScores
from xparse.transfer.fusion import fuse_corpus
from xparse.transfer.grammar import Grammar


def joined_distribution(parts: Sequence[Distribution], exponents: Sequence[float]) -> Distribution:
    names = tuple(sorted({name for part in parts for name in part.names}))
    logs = [
        power * np.log(part.over(names) + 1e-4)
        for part, power in zip(parts, exponents, strict=True)
    ]
    return Distribution(names, normalize_rows(np.exp(np.sum(logs, 0))))


def joined_opinion(parts: Sequence[SentenceScores], exponents: Sequence[float]) -> SentenceScores:
    """A product of experts, as in fusion."""
    return SentenceScores(
        np.sum([power * part.arcs for part, power in zip(parts, exponents, strict=True)], 0),
        joined_distribution([part.tags for part in parts], exponents),
        lambda heads: joined_distribution([part.labels(heads) for part in parts], exponents),
    )


def labelled(
    text: Sequence[Sentence],
    opinions: Sequence[SentenceScores],
    grammar: Grammar | None = None,
    listed: WordList | None = None,
    projective: bool = True,
) -> list[Supervision]:
    """Fusion with no votes."""
    blank = [Supervision.from_tree(sentence.unannotated()) for sentence in text]
    return list(fuse_corpus(blank, lambda: opinions, grammar, 0, None, projective, listed))
