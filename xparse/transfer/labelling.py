"""Soft trees for text with no translation, from the opinions of several parsers."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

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


def joined_opinions(
    first: Iterable[SentenceScores], second: Iterable[SentenceScores], exponents: Sequence[float]
) -> list[SentenceScores]:
    """For each sentence a product of experts, as in fusion."""

    def joined(*parts: SentenceScores) -> SentenceScores:
        return SentenceScores(
            np.sum([power * part.arcs for part, power in zip(parts, exponents, strict=True)], 0),
            joined_distribution([part.tags for part in parts], exponents),
            lambda heads: joined_distribution([part.labels(heads) for part in parts], exponents),
        )

    return list(map(joined, first, second))


@dataclass(frozen=True)
class TreeRules:
    """What all guessed trees of a language follow."""

    grammar: Grammar | None = None
    listed: WordList = field(default_factory=WordList)
    projective: bool = True
    compounds: Callable[[Supervision], Supervision] | None = None

    def labelled(
        self, text: Sequence[Sentence], opinions: Sequence[SentenceScores]
    ) -> list[Supervision]:
        """Fusion with no votes."""
        blank = [Supervision.from_tree(sentence.unannotated()) for sentence in text]
        given = self.grammar, 0, None, self.projective, self.listed
        trees = fuse_corpus(blank, lambda: opinions, *given)
        return list(map(self.compounds, trees) if self.compounds else trees)
