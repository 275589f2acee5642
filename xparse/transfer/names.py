"""What capitals and letters say of a word, where a parser has been taught otherwise.

Scripture capitalizes `God` and `Lord`, and seldom has a name of two words, so parsers that learn
from it miss the names of everyday text.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution, Floats, normalize_rows
from xparse.model.parser import SentenceScores

_OPENERS = '"“«:.?!‘-–—'
# How the odds of PROPN change: for a capital inside a sentence, at its start, and for none.
_INNER_ODDS, _INITIAL_ODDS, _LOWER_ODDS = 10.0, 2.0, 0.1
# Past this share of capitals inside sentences, the language capitalizes its nouns.
_MOST_CAPITALS = 0.22
_FLAT_LEAD, _FLAT_SHARE = 3.0, 0.8


def _is_inner(words: Sequence[str], index: int) -> bool:
    return any(word[0].isalnum() for word in words[:index]) and words[index - 1][0] not in _OPENERS


def with_names(
    text: Sequence[Sentence], opinions: Iterable[SentenceScores]
) -> list[SentenceScores]:
    return list(map(Names(text).applied, text, opinions))


class Names:
    def __init__(self, text: Iterable[Sentence]) -> None:
        self._lower: set[str] = set()
        inner = capitals = 0
        for sentence in text:
            words = sentence.words
            self._lower.update(word for word in words if word.islower())
            inside = [w for i, w in enumerate(words) if w[0].isalpha() and _is_inner(words, i)]
            inner, capitals = inner + len(inside), capitals + sum(w[0].isupper() for w in inside)
        self._marks_names = 0 < capitals < _MOST_CAPITALS * inner

    def applied(self, sentence: Sentence, opinion: SentenceScores) -> SentenceScores:
        """Capitals argue for a name, and a run of names hangs on its first word as `flat`."""
        words, names = sentence.words, opinion.tags.names
        odds = opinion.tags.probabilities + 1e-3
        if "PUNCT" in names:
            odds[[any(map(str.isalpha, word)) for word in words], names.index("PUNCT")] = 0
        if "PROPN" in names and self._marks_names:
            odds[:, names.index("PROPN")] *= [self._name_odds(words, i) for i in range(len(words))]
        tags = Distribution(names, normalize_rows(odds))
        is_name = [
            w[0].isupper() and tag == "PROPN" for w, tag in zip(words, tags.best(), strict=True)
        ]
        firsts: dict[int, int] = {}
        for word in range(1, len(words) if self._marks_names else 0):
            if is_name[word] and is_name[word - 1]:
                firsts[word] = firsts.get(word - 1, word - 1)

        def labels(heads: Sequence[int]) -> Distribution:
            found = opinion.labels(heads)
            if "flat" not in found.names:
                return found
            flat = [word for word, first in firsts.items() if heads[word] == first + 1]
            matrix = found.probabilities.copy()
            matrix[flat] *= 1 - _FLAT_SHARE
            matrix[flat, found.names.index("flat")] += _FLAT_SHARE
            return Distribution(found.names, matrix)

        return SentenceScores(_gathered(opinion.arcs, firsts), tags, labels)

    def _name_odds(self, words: Sequence[str], index: int) -> float:
        if words[index][0].isupper() and words[index].lower() not in self._lower:
            return _INNER_ODDS if _is_inner(words, index) else _INITIAL_ODDS
        return _LOWER_ODDS if words[index][0].islower() else 1


def _gathered(scores: Floats, firsts: dict[int, int]) -> Floats:
    """A name's first word takes over the arcs into and out of its later words."""
    arcs = scores.copy()
    for word, first in firsts.items():
        arcs[:, first + 1] = np.logaddexp(arcs[:, first + 1], arcs[:, word + 1])
        arcs[:, word + 1] -= _FLAT_LEAD
        arcs[first] = np.logaddexp(arcs[first], arcs[word])
    for word, first in firsts.items():
        arcs[word, first + 1] = _FLAT_LEAD
        arcs[first, [first + 1, word + 1]] = scores.min()
    return arcs
