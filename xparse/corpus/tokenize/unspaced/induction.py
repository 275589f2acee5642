"""A lexicon from unsegmented text, by expectation maximization, or from words that are given.

A word's probability comes from its count, less what any one of its uses adds to that, and from a
model of spelling. Counts alone would make a word of every common phrase, which the cues prevent.
"""

import logging
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from xparse.corpus.tokenize.spacing import chunks_of
from xparse.corpus.tokenize.unspaced import cues
from xparse.corpus.tokenize.unspaced.clusters import (
    BARE_CONSONANT,
    RUN,
    changes_script,
    clusters,
    has_word_spaces,
    kind_of,
)
from xparse.corpus.tokenize.unspaced.lattice import IMPOSSIBLE, word_probabilities
from xparse.corpus.tokenize.unspaced.lexicon import LONGEST, SCRIPT_CHANGE, Lexicon
from xparse.corpus.tokenize.unspaced.strings import Strings

log = logging.getLogger(__name__)

_FEWEST_CLUSTERS, _ENOUGH_CLUSTERS, _MOST_CLUSTERS = 5_000, 100_000, 1_000_000
_FIRST_LINES = 2000
_ROUNDS = 8
_DISCOUNT = 1.5
_SMOOTHING = 3
# The weight of the spelling model. Other texts have more new words than the one that is learned.
_NEW_HERE, _NEW_ELSEWHERE = 0.3, 0.6
_AUTONOMY, _TRANSLATED, _BARE_CONSONANT = 0.32, 1.0, -2.0
_LEAST_COUNT = 0.1


def of_text(lines: Sequence[str], translations: Callable[[], Sequence[Collection[str]]]) -> Lexicon:
    """`translations` gives the words of a translation for each of the first lines.

    A zero-width space ends a word. If the text has one, or a space, after nearly every word,
    there is nothing left to find.
    """
    spaced = (" ".join(chunks_of(line)) for line in lines)
    start = list(islice(spaced, _FIRST_LINES))
    if has_word_spaces(" ".join(start)):
        return from_words(filter(has_word_spaces, chain(start, spaced)))
    return _induced(chain(start, spaced), translations)


def _induced(
    lines: Iterable[str], translations: Callable[[], Sequence[Collection[str]]]
) -> Lexicon:
    runs, line_numbers, size = [], [], 0
    for number, line in enumerate(lines):
        for run in RUN.findall(line) if size < _MOST_CLUSTERS else ():
            runs.append(clusters(run))
            line_numbers.append(number)
            size += len(runs[-1])
    if size < _FEWEST_CLUSTERS:
        return Lexicon()
    log.info("Finding the words of a script without spaces")
    if size < _ENOUGH_CLUSTERS:
        log.warning(
            "The text is too short to show its words well, as its script has no spaces; more text,"
            " a word list or corrected trees will cut it better"
        )
    strings = Strings(runs)
    autonomy, kinds = cues.autonomy(strings), np.array(list(map(kind_of, strings.clusters)))
    bonus = _AUTONOMY * autonomy
    bonus += _TRANSLATED * cues.translated(strings, np.array(line_numbers), translations())
    bonus[: len(kinds)] += _BARE_CONSONANT * (kinds == BARE_CONSONANT)
    table = np.array([[changes_script(a, b) for b in range(6)] for a in range(6)])
    changes = table[np.roll(kinds[strings.text], 1), kinds[strings.text]]
    uncut = -SCRIPT_CHANGE * strings.over_clusters(changes, trimmed=1)
    chance = strings.over_clusters(np.log(strings.counts[strings.text] / size))
    scores = np.log(_NEW_HERE * (strings.counts - 1) / size + np.exp(chance - 1)) + autonomy / 2
    for _ in range(_ROUNDS):
        found = word_probabilities(np.append(scores + bonus + uncut, IMPOSSIBLE)[strings.at])[1]
        counts = strings.summed(found)
        own = _DISCOUNT * strings.summed(found**2) / np.maximum(counts, 1e-9)
        shares, spelling = np.maximum(counts - own, 0) / counts.sum(), _Spelling(strings, counts)
        scores = np.log(shares + _NEW_HERE * spelling.chances)
    is_word = (counts > _LEAST_COUNT) & (strings.counts > 1)
    return spelling.lexicon(shares, bonus, is_word)


def from_words(words: Iterable[str]) -> Lexicon:
    runs: list[list[str]] = []
    for word in words:
        runs += map(clusters, RUN.findall(word)) if len(runs) < _MOST_CLUSTERS else ()
    if not runs:
        return Lexicon()
    strings = Strings(runs)
    counts = strings.whole_runs()
    shares = np.maximum(counts - 0.5, 0) / len(runs)
    lexicon = _Spelling(strings, counts).lexicon(shares, np.zeros(len(counts)), counts > 0)
    return replace(lexicon, listed=frozenset("".join(run) for run in runs if len(run) > LONGEST))


class _Spelling:
    """The chance of a new word, by its length and each cluster's place in it, among types."""

    def __init__(self, strings: Strings, counts: np.ndarray) -> None:
        self.strings, known = strings, len(strings.clusters)
        kept = np.flatnonzero(counts > 1e-3)
        types, starts, sizes = (
            np.minimum(counts[kept], 1),
            strings.starts[kept],
            strings.sizes[kept],
        )
        # Alone, first, inside and last; the last column is for a cluster that the text lacks.
        seen = np.zeros((4, known + 1))
        for index in range(LONGEST):
            has = sizes > index
            last = sizes[has] == index + 1
            place = np.where(last, 3, 2) if index else np.where(last, 0, 1)
            np.add.at(seen, (place, strings.text[starts[has] + index]), types[has])
        anywhere = seen.sum(0) + 0.5
        seen += _SMOOTHING * known * anywhere / anywhere.sum()
        self.places = np.log(seen / seen.sum(1, keepdims=True))
        lengths = np.bincount(sizes - 1, types, LONGEST) + 1
        self.lengths = np.log(lengths / lengths.sum())
        alone, first, inside, final = self.places
        begins, ends = (
            strings.text[strings.starts],
            strings.text[strings.starts + strings.sizes - 1],
        )
        long = (
            first[begins] + strings.over_clusters(inside[strings.text], 1) + (final - inside)[ends]
        )
        spelled = np.where(strings.sizes > 1, long, alone[begins])
        self.chances = np.exp(self.lengths[strings.sizes - 1] + spelled)

    def lexicon(self, shares: np.ndarray, bonus: np.ndarray, is_word: np.ndarray) -> Lexicon:
        scores = (np.log(shares + _NEW_ELSEWHERE * self.chances) + bonus).round(2)
        words = {
            self.strings.spelled(w): float(scores[w]) for w in np.flatnonzero(is_word).tolist()
        }
        places = map(tuple, self.places.T.round(2).tolist())
        lengths = (self.lengths + np.log(_NEW_ELSEWHERE)).round(2).tolist()
        spelling = dict(zip([*self.strings.clusters, ""], places, strict=True))
        return Lexicon(words, spelling, tuple(lengths))
