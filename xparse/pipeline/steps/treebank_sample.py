"""The part of the source treebanks that a training has time for, shared fairly by language."""

import logging
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xparse.corpus.features import universal_part
from xparse.corpus.named import language_of_text
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.pipeline.coverage import known_share
from xparse.pipeline.run_data import Text
from xparse.pretrained.vectors import FrozenEncoder
from xparse.project.votes import without_subtypes
from xparse.support.cache import digest
from xparse.support.spool import Computed
from xparse.training.training_set import TrainingSet

log = logging.getLogger(__name__)

# One of two treebanks of a language knows more of the other's words than this.
_SAME_LANGUAGE = 0.6
_MOST_NAMED = 5
_MOST_COPIES = 8  # of a near language's treebanks


def languages_of(treebanks: Sequence[Text]) -> list[int]:
    """For each, the first one of its language: by the files' names, or else by their words."""
    codes = [language_of_text(text.name) for text in treebanks]
    words = [] if all(codes) else [text.word_counts for text in treebanks]

    def are_alike(a: int, b: int) -> bool:
        if codes[a] and codes[b]:
            return codes[a] == codes[b]
        shares = known_share(words[a], words[b]), known_share(words[b], words[a])
        return max(shares) >= _SAME_LANGUAGE

    firsts: list[int] = []
    for number in range(len(treebanks)):
        firsts.append(next((first for first in firsts if are_alike(first, number)), number))
    return firsts


def _spread(indices: np.ndarray, share: float) -> np.ndarray:
    count = max(min(len(indices), 1), int(len(indices) * share))
    return indices[np.linspace(0, len(indices) - 1, count).round().astype(int)]


@dataclass(frozen=True)
class Budget:
    words: int
    setting: str  # which raises it
    exponent: float = 0  # a language's share grows with this power of its size
    has_features: bool = False  # the universal ones, for a parser that is to predict them


@dataclass(frozen=True)
class Treebanks:
    """Where they hold more words than training will see, the largest languages are thinned."""

    texts: Sequence[Text]
    balance: str = "language"  # or `file`: each is a language, and each sample is drawn afresh
    weights: Sequence[float] = ()  # of the languages, around 1

    @cached_property
    def _languages(self) -> list[int]:
        return [*range(len(self.texts))] if self.balance == "file" else languages_of(self.texts)

    @cached_property
    def _lengths(self) -> list[np.ndarray]:
        return [np.array(list(map(len, text.sentences)), np.int64) for text in self.texts]

    @property
    def key(self) -> str:
        return digest([[text.key for text in self.texts], self._languages, *self.weights])

    @property
    def words(self) -> int:
        return sum(int(lengths.sum()) for lengths in self._lengths)

    @cached_property
    def by_language(self) -> list[list[int]]:
        """The numbers of each language's treebanks."""
        numbered = list(enumerate(self._languages))
        return [[n for n, own in numbered if own == k] for k in dict.fromkeys(self._languages)]

    def _shares(self, most_words: int, exponent: float, is_weighted: bool = True) -> list[float]:
        """Of each treebank; above 1 it is repeated. What a language cannot fill goes to others."""
        weights = self.weights if self.weights and is_weighted else [1.0] * len(self.by_language)
        sizes = [max(1, sum(int(self._lengths[n].sum()) for n in own)) for own in self.by_language]
        claims = np.array(weights) * np.array(sizes, np.float64) ** exponent
        caps = np.clip(weights, 1, _MOST_COPIES) * sizes
        order = np.argsort(caps / claims)
        unit = max(
            (most_words - caps[order[:n]].sum()) / claims[order[n:]].sum()
            for n in range(len(order))
        )
        shares = (np.minimum(caps, unit * claims) / sizes).tolist()
        found = {n: share for own, share in zip(self.by_language, shares, strict=True) for n in own}
        return [found[number] for number in range(len(self.texts))]

    def sets(
        self, budget: Budget, frozen: FrozenEncoder | None, encoded_words: int = 0
    ) -> list[TrainingSet]:
        """Each treebank's sample, without its language's label subtypes. Only that is encoded.

        If a larger sample of `encoded_words` has vectors already, this one is drawn from it.
        """
        shares, is_nested = (
            self._shares(budget.words, budget.exponent),
            frozen and self.balance == "language",
        )
        outer = [min(1, share) for share in shares]
        if is_nested:
            outer = self._shares(max(budget.words, encoded_words), budget.exponent, False)
        encoded = list(map(_spread, map(np.flatnonzero, self._lengths), outer))
        corpora = list(map(_sentences, self.texts, encoded))
        vectors = frozen.vectors_of_each(corpora) if frozen else [None] * len(corpora)
        sets, used = [], 0
        for number, share in enumerate(shares):
            indices = encoded[number]
            kept = _spread(np.arange(len(indices)), share / outer[number])
            examples = _examples(self.texts[number], indices, budget.has_features)
            whole = TrainingSet(examples, vectors[number])
            sets.append(whole.subset(kept.tolist()))
            used += int(self._lengths[number][np.unique(indices[kept])].sum())
        if used < self.words:
            languages = Counter(k for k, s in zip(self._languages, shares, strict=True) if s < 1)
            names = [self.texts[first].name for first, _ in languages.most_common()]
            more = f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)
            log.info(
                "%s of the treebanks' %s words are left unused, from the languages of %s; raise %s"
                " to use more",
                *(f"{self.words - used:,}", f"{self.words:,}"),
                *(", ".join(names[:_MOST_NAMED]) + more, budget.setting),
            )
        return sets


def _sentences(text: Text, indices: np.ndarray) -> Sequence[Sentence]:
    return Computed(len(indices), lambda index: text.sentences[int(indices[index])])


def _examples(text: Text, indices: np.ndarray, has_features: bool) -> Sequence[Supervision]:
    def example(index: int) -> Supervision:
        analysis = text.analyses[int(indices[index])]
        labels = without_subtypes(analysis.labels)
        feats = [universal_part(b) if has_features else "_" for b in analysis.sentence.feats]
        sentence = replace(analysis.sentence, labels=labels.best(), feats=feats)
        return replace(analysis, sentence=sentence, labels=labels)

    return Computed(len(indices), example)
