"""Choosing each word's bundle of features, given its tag and the network's scores.

A few trees teach a network little, so the bundles that they give to words with the same tag,
ending and beginning vote too. Those counts are interpolated as by Witten and Bell (1991).
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from xparse.corpus.features import bundle_of, features_of, known_bundles, name_of
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Floats

_LONGEST_AFFIX = 5
_PREFIX_EXPONENT = 0.6  # beside 1 for the ending
_UNSEEN_COUNT = 0.02  # of a bundle that no word of the tag has had
_MOST_REMEMBERED = 2_000_000  # numbers, for each tag

Counts = Mapping[str, Mapping[str, Mapping[str, int]]]  # by tag, bundle and lower-case form


@dataclass(frozen=True)
class Inflections:
    """What a parser has seen of features. With nothing, it predicts none."""

    counts: Counts = field(default_factory=dict)
    is_guessed: bool = False  # from other languages, so that real trees replace it
    reads_scores: bool = True  # not those of a network that has learned other languages' features

    def __bool__(self) -> bool:
        return bool(self.counts)

    def taught(self, trees: Iterable[Sentence]) -> "Inflections":
        seen = _counted(trees)
        if not seen:
            return self
        for tag, bundles in () if self.is_guessed else self.counts.items():
            for bundle, forms in bundles.items():
                seen[tag][bundle].update(forms)
        return Inflections(_plain(seen))

    @classmethod
    def possible_in(cls, trees: Iterable[Sentence]) -> "Inflections":
        """Only which bundles each tag can have, for a parser of several languages."""
        seen = _counted(trees)
        return cls({tag: {each: {"": 1} for each in sorted(seen[tag])} for tag in seen}, True)

    def to_dict(self) -> dict[str, Any]:
        return {
            "counts": self.counts,
            "is_guessed": self.is_guessed,
            "reads_scores": self.reads_scores,
        }

    @cached_property
    def _classes(self) -> dict[str, "_WordClass"]:
        return {tag: _WordClass(bundles) for tag, bundles in self.counts.items()}

    def bundles(
        self, words: Sequence[str], tags: Sequence[str | None], scores: Floats, names: Sequence[str]
    ) -> list[str]:
        """`scores` [words, names] are the log odds of each `Name=Value` against no `Name`."""
        found, places = ["_"] * len(words), defaultdict(list)
        scores = scores * self.reads_scores
        for place, tag in enumerate(tags):
            places[tag].append(place)
        for tag, own in places.items():
            if tag and (word_class := self._classes.get(tag)):
                forms = [words[place].lower() for place in own]
                for place, bundle in zip(
                    own, word_class.best(forms, scores[own], names), strict=True
                ):
                    found[place] = bundle
        return found


def _counted(trees: Iterable[Sentence]) -> dict[str, dict[str, Counter[str]]]:
    seen: dict[str, dict[str, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
    for tree in trees:
        for word, tag, bundle in zip(tree.words, tree.tags, known_bundles(tree), strict=True):
            if tag and bundle:
                seen[tag][bundle_of(features_of(bundle))][word.lower()] += 1
    return seen


def _plain(seen: Counts) -> Counts:
    return {tag: {b: dict(forms) for b, forms in sorted(seen[tag].items())} for tag in sorted(seen)}


class _WordClass:
    """The words of one tag. Each array of odds has a last place for a bundle that is unseen."""

    def __init__(self, counts: Mapping[str, Mapping[str, int]]) -> None:
        self.bundles = list(counts)
        self._seen: dict[tuple[str, str], Counter[int]] = defaultdict(Counter)
        for number, forms in enumerate(counts.values()):
            for form, count in forms.items():
                self._seen["word", form][number] += count
                # New words are like rare ones, so affixes are counted by type.
                for size in range(1, min(len(form), _LONGEST_AFFIX) + 1):
                    self._seen["ending", form[-size:]][number] += 1
                    self._seen["beginning", form[:size]][number] += 1
        types = np.array([*map(len, counts.values()), _UNSEEN_COUNT], np.float32)
        self._usual = types / types.sum()
        self._affixes: dict[tuple[str, str], Floats] = {}
        self._forms: dict[str, Floats] = {}
        self._members: dict[Sequence[str], tuple[Floats, list[list[int]]]] = {}

    def _interpolated(self, key: tuple[str, str], shorter: Floats) -> Floats:
        if not (seen := self._seen.get(key)):
            return shorter
        odds = shorter * len(seen)
        odds[list(seen)] += list(seen.values())
        return odds / odds.sum()

    def _by_affix(self, side: str, affix: str) -> Floats:
        if not affix:
            return self._usual
        if (odds := self._affixes.get(key := (side, affix))) is None:
            odds = self._by_affix(side, affix[1:] if side == "ending" else affix[:-1])
            if key in self._seen:
                odds = self._affixes[key] = self._interpolated(key, odds)
        return odds

    def _log_odds(self, form: str) -> Floats:
        if (found := self._forms.get(form)) is None:
            start = self._by_affix("beginning", form[:_LONGEST_AFFIX]) / self._usual
            odds = self._by_affix("ending", form[-_LONGEST_AFFIX:]) * start**_PREFIX_EXPONENT
            if len(self._forms) * len(odds) > _MOST_REMEMBERED:
                self._forms = {}
            odds = self._interpolated(("word", form), odds / odds.sum())
            found = self._forms[form] = np.log(odds + 1e-30)
        return found

    def _columns(self, names: Sequence[str]) -> tuple[Floats, list[list[int]]]:
        """[names, bundles], 1 where the bundle has the feature; and each name's values."""
        if names not in self._members:
            column = {name: index for index, name in enumerate(names)}
            matrix, values = (
                np.zeros((len(names), len(self.bundles)), np.float32),
                defaultdict(list),
            )
            for number, bundle in enumerate(self.bundles):
                matrix[[column[f] for f in features_of(bundle) if f in column], number] = 1
            for index in np.flatnonzero(matrix.any(1)).tolist():
                values[name_of(names[index])].append(index)
            self._members[names] = matrix, list(values.values())
        return self._members[names]

    def best(self, forms: Sequence[str], scores: Floats, names: Sequence[str]) -> list[str]:
        """Of the bundles seen, and the one that the network makes of this tag's features."""
        if self.bundles == ["_"]:
            return ["_"] * len(forms)
        (matrix, groups), totals = self._columns(names), np.array(list(map(self._log_odds, forms)))
        totals[:, :-1] += scores @ matrix
        for group in groups:
            totals[:, -1] += scores[:, group].max(1, initial=0)

        def unseen(own: Floats) -> str:
            best = (max(group, key=own.__getitem__) for group in groups)
            return bundle_of(names[index] for index in best if own[index] > 0)

        return [
            self.bundles[number] if number < len(self.bundles) else unseen(scores[word])
            for word, number in enumerate(totals.argmax(1).tolist())
        ]
