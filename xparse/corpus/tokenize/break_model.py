"""Sentence breaks in context: weights, learned from trees, that confirm or overrule the rules.

Trees are no running text, so each is followed by whichever comes next. Their joints are breaks,
and the spaces within them are not.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate
from typing import Any

from xparse.corpus.tokenize.break_places import UNSPACED, Gaps
from xparse.corpus.tokenize.habits import Habits
from xparse.corpus.tokenize.sentence_breaks import find_breaks
from xparse.corpus.tokenize.tokens import Tokens
from xparse.corpus.tokenize.weights import Choices, Weights, numbers, total

_VARIANCES = {"k": 2.0, "s": 1.0, "m": 0.5, "w": 0.7, "p": 0.2}
_MARGIN = 0.5  # by which the log odds must speak against the rules
_HOPELESS = -0.5
_FIRM = 8.0  # for a word and mark at which the trees always overrule the rules
_USUAL_LENGTH, _SENTENCES_OF_BELIEF = 20.0, 10  # tokens in a sentence, until trees show otherwise
_LEANING = 1.0  # the one best cutting has too few breaks where all are in doubt
_LONGEST_LOOK = 60  # possible breaks within one sentence
_SHORT_LINE, _SHORT_LINE_ODDS = 2, -2.0  # a line of under two usual sentences is mostly one


@dataclass(frozen=True)
class BreakModel:
    weights: Weights = field(default_factory=dict)
    # The kinds of place where a sentence began. Where the rules see none, no other is tried.
    kinds: frozenset[str] = frozenset()
    sentences: int = 0  # in the trees, with so many tokens
    tokens: int = 0

    def __bool__(self) -> bool:
        return bool(self.weights)

    @property
    def usual_length(self) -> float:
        return (self.tokens + _SENTENCES_OF_BELIEF * _USUAL_LENGTH) / (
            self.sentences + _SENTENCES_OF_BELIEF
        )

    def with_sentences(
        self, sentences: Sequence[Tokens], habits: Habits, abbreviations: frozenset[str]
    ) -> "BreakModel":
        if not sentences:
            return self
        choices, kinds = Choices(), set(self.kinds)
        verdicts: dict[str, set[tuple[bool, bool]]] = defaultdict(set)
        # The first sentence comes again, so that the last has something to follow it.
        text = Tokens.joined([*sentences, sentences[0]])
        joints = set(accumulate(len(each.forms) for each in sentences))
        gaps = Gaps(text, find_breaks(text.forms, text.spaced, habits, abbreviations))
        end = max(joints)
        places = [(index, kind) for index, kind in gaps if index <= end]
        kinds.update(kind for index, kind in places if index in joints)
        for index, kind in places:
            if kind in kinds or index in gaps.ruled:
                prior, features = gaps.scored(index, kind)
                choices.add([(0.0, ()), (prior, features)], index in joints)
                for feature in (each for each in features if each[0] == "m"):
                    verdicts[feature].add((index in gaps.ruled, index in joints))
        weights = choices.fitted(_VARIANCES, self.weights)
        # Such an exception must outlast whatever later trees say of other words.
        for feature, ((is_ruled, is_break), *others) in verdicts.items():
            if not others and is_ruled != is_break:
                weights[feature] = _FIRM if is_break else -_FIRM
            elif not others:
                weights.pop(feature, None)
        return BreakModel(
            weights, frozenset(kinds), self.sentences + len(joints), self.tokens + end
        )

    @classmethod
    def of_lines(cls, lines: Sequence[Tokens]) -> "BreakModel":
        """For a text with no final marks. A space is a break if it looks like the end of a line."""
        model = cls().with_sentences(lines, Habits(), frozenset())
        # Lines hold several sentences, so there are more breaks than they show.
        more = max(math.log(model.usual_length / _USUAL_LENGTH), 0)
        kind = f"{UNSPACED} {UNSPACED}"
        weights = {name: weight for name, weight in model.weights.items() if name[0] in "wp"}
        weights[f"k{kind}"] = round(model.weights.get(f"k{kind}", 0) + 2 * more, 2)
        return replace(cls(), weights=weights, kinds=frozenset([kind]))

    def revised(self, tokens: Tokens, has_word_spaces: bool = False) -> list[int]:
        """From the breaks that the rules found. Spaces that were put between words say nothing."""
        gaps, size = Gaps(tokens, tokens.breaks), len(tokens.forms)
        is_short = size < _SHORT_LINE * self.usual_length
        sure, doubtful, tried = [], {}, self._tried
        for index, kind in gaps:
            if kind not in tried and index not in gaps.ruled:
                continue
            prior, features = gaps.scored(index, kind)
            odds, is_unmarked = prior + total(self.weights, features), gaps.is_unmarked(index)
            if is_unmarked and UNSPACED in kind:
                if not has_word_spaces:
                    doubtful[index] = odds + (_SHORT_LINE_ODDS if is_short else _LEANING)
            elif not (is_unmarked and is_short):
                sure += [index] * (odds > (-_MARGIN if index in gaps.ruled else _MARGIN))
        return self._with_lengths(sure, doubtful, size) if doubtful else sure

    @cached_property
    def _tried(self) -> set[str]:
        """Without the kinds of space that were too seldom a break ever to be taken for one."""
        return {k for k in self.kinds if UNSPACED in k or self.weights.get(f"k{k}", 0) > _HOPELESS}

    def _with_lengths(self, marked: list[int], odds: Mapping[int, float], size: int) -> list[int]:
        """Adds the breaks at spaces that are best together, as sentences have a likely length."""
        places, fixed = sorted({0, *marked, *odds, size}), set(marked)
        best, before, floor = [0.0], [0], 0
        for number, end in enumerate(places[1:], 1):
            starts = range(max(floor, number - _LONGEST_LOOK), number)
            score, start = max((best[s] + self._length_odds(end - places[s]), s) for s in starts)
            best.append(score + odds.get(end, 0.0))
            before.append(start)
            floor = number if end in fixed else floor
        chosen = [len(places) - 1]
        while chosen[-1]:
            chosen.append(before[chosen[-1]])
        return [places[number] for number in chosen[-2:0:-1]]

    def _length_odds(self, length: int) -> float:
        """Of a gamma distribution of shape 3, against the exponential one that lone gaps imply."""
        share = length / self.usual_length
        return math.log(13.5 * share**2) - 2 * share

    def to_dict(self) -> dict[str, Any]:
        return {
            "sentences": self.sentences,
            "tokens": self.tokens,
            "weights": dict(sorted(self.weights.items())),
            "kinds": sorted(self.kinds),
        }

    @classmethod
    def from_dict(cls, saved: Mapping[str, Any]) -> "BreakModel":
        counts = int(saved["sentences"]), int(saved["tokens"])
        return cls(numbers(saved["weights"]), frozenset(saved["kinds"]), *counts)
