"""Link evidence from a dictionary: a word is likelier to translate a word of its glosses."""

import logging
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from xparse.align.corpus import cached_alignment
from xparse.align.gloss_english import BASE_FORMS
from xparse.corpus.dictionaries.dictionary import Dictionary, casings
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Floats
from xparse.support.cache import StageCache, digest

log = logging.getLogger(__name__)

_LOG_ODDS = 4.0
_LONGEST_TRANSLATION = 2  # words; what is longer explains the word
_STEM_LETTERS = 6
# The share of the target's words that find a gloss in a source of the glosses' language.
_LEAST_MATCHED, _TEST_PAIRS = 0.01, 300


def _stem(word: str) -> str:
    """English loses its endings. Other languages are matched by how their words begin."""
    word = BASE_FORMS.get(word := word.lower(), word)
    return re.sub(r"(?<=...)(ing|ed|es|s|e)$", "", word)[:_STEM_LETTERS]


class Glosses:
    def __init__(self, dictionary: Dictionary) -> None:
        self.key = digest([dictionary.key, _LOG_ODDS])
        self._stems: dict[str, frozenset[str]] = {}
        for lexeme in dictionary.lexemes:
            short = [each for each in lexeme.translations() if len(each) <= _LONGEST_TRANSLATION]
            if stems := frozenset(_stem(word) for each in short for word in each):
                for form in (lexeme.headword, *lexeme.forms):
                    self._stems[form] = self._stems[form] | stems if form in self._stems else stems
        self._of_source, self._of_target = cache(_stem), cache(self._translations)

    def _translations(self, word: str) -> set[str]:
        return {stem for form in casings(word) for stem in self._stems.get(form, ())}

    def log_odds(self, source: Sequence[str], target: Sequence[str]) -> Floats:
        """[source words, target words]"""
        places = defaultdict(list)
        for place, word in enumerate(source):
            places[self._of_source(word)].append(place)
        odds = np.zeros((len(source), len(target)), np.float32)
        for place, word in enumerate(target):
            for stem in self._of_target(word) & places.keys():
                odds[places[stem], place] = _LOG_ODDS
        return odds

    def matched_share(self, source: Sequence[Sentence], target: Sequence[Sentence]) -> float:
        """Of the target's words that find a gloss in their translation, above chance."""
        sample = range(0, len(target), 1 + len(target) // _TEST_PAIRS)
        sources, targets = ([side[i].words for i in sample] for side in (source, target))
        found, chance = (
            sum(int(odds.any(0).sum()) for odds in map(self.log_odds, side, targets))
            for side in (sources, sources[1:] + sources[:1])
        )
        return (found - chance) / max(1, sum(map(len, targets)))


@dataclass(frozen=True)
class GlossPrior:
    """Log odds for a source's links. Those of another language come over its links to `glossed`."""

    glosses: Glosses
    glossed: Sequence[Sentence]  # a source in the language of the glosses
    source: Sequence[Sentence]
    target: Sequence[Sentence]
    cache: StageCache

    @property
    def key(self) -> str:
        return digest([self.glosses.key, digest(each.words for each in self.glossed)])

    def __iter__(self) -> Iterator[Floats]:
        pairs = zip(self.glossed, self.target, strict=True)
        odds = (self.glosses.log_odds(left.words, right.words) for left, right in pairs)
        if self.source is self.glossed:
            return odds
        return map(np.matmul, cached_alignment(self.source, self.glossed, cache=self.cache), odds)


def gloss_priors(
    dictionary: Dictionary,
    sources: Sequence[Sequence[Sentence]],
    target: Sequence[Sentence],
    cache: StageCache,
) -> list[GlossPrior | None]:
    """For each source, which is matched with the target."""
    if not any(lexeme.glosses for lexeme in dictionary.lexemes):
        return [None] * len(sources)
    glosses = Glosses(dictionary)
    shares = [glosses.matched_share(source, target) for source in sources]
    if max(shares) < _LEAST_MATCHED:
        log.info("No source is in the language of the dictionary's glosses, so they align nothing")
        return [None] * len(sources)
    best = sources[int(np.argmax(shares))]
    return [
        GlossPrior(glosses, source if 2 * share > max(shares) else best, source, target, cache)
        for source, share in zip(sources, shares, strict=True)
    ]
