"""Cutting a run of letters into the words whose scores have the highest sum.

A word that the text showed has a score of its own, and any other is scored by its length and
spelling. A dictionary raises the scores of its words, and trees add the weights of features.
"""

import math
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any

from xparse.corpus.tokenize.unspaced.clusters import RUN, changes_script, clusters, kind_of
from xparse.corpus.tokenize.weights import Weights, numbers, total

LONGEST = 8  # clusters in a word that is neither listed nor shown by trees
SCRIPT_CHANGE = 3.0  # for a cut there
_LONGEST_KNOWN = 24
_LISTED_SCORE, _LISTED_BONUS = -7.0, 2.5
_FEWEST_LISTED = 1000  # for a dictionary to serve alone
_ANY_CLUSTER = (-7.0, -7.0, -7.0, -7.0)
_ANY_LENGTH = (-1.0, -1.0, -2.0, -3.0, -4.0, -5.0, -6.0, -7.0)
TRUST = "t"  # the weight of a word's own score, less 1
# By kind of feature, as `spans` and `gaps` name them.
VARIANCES = {
    "t": 0.1,
    "w": 4.0,
    "k": 0.5,
    "s": 0.1,
    "e": 0.3,
    "c": 0.3,
    "u": 0.5,
    "f": 0.2,
    "b": 1.0,
}

Span = tuple[int, int, float, Sequence[str]]  # start, end, score and features


@dataclass(frozen=True)
class Lexicon:
    """
    >>> Lexicon({"我们": -5.0, "喜欢": -6.0}).cut("我们喜欢猫")
    ['我们', '喜欢', '猫']
    """

    words: Weights = field(default_factory=dict)
    # A cluster's log probability alone, first, inside and last in a word; "" is any other.
    spelling: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    lengths: tuple[float, ...] = _ANY_LENGTH
    listed: frozenset[str] = frozenset()
    weights: Weights = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.words or self.weights) or len(self.listed) >= _FEWEST_LISTED

    def with_listed(self, entries: Iterable[str]) -> "Lexicon":
        runs = (
            run for entry in entries for run in RUN.findall(unicodedata.normalize("NFC", entry))
        )
        return replace(self, listed=self.listed.union(runs))

    def after(self, wordless: "Lexicon") -> "Lexicon":
        """With the other's dictionary, and those of its weights that do not judge its scores."""
        weights = {
            name: weight for name, weight in wordless.weights.items() if name[0] not in "kst"
        }
        return replace(self, listed=self.listed | wordless.listed, weights=weights)

    @cached_property
    def _beginnings(self) -> set[str]:
        """Of the words that are longer than any other may be."""
        long = (clusters(word)[:_LONGEST_KNOWN] for word in self.listed if len(word) > LONGEST)
        return {"".join(each[:end]) for each in long for end in range(LONGEST + 1, len(each) + 1)}

    def spans(self, parts: Sequence[str], with_features: bool) -> Iterator[Span]:
        """Each stretch of these clusters that may be a word, in the order of their starts."""
        other = self.spelling.get("", _ANY_CLUSTER)
        places = [self.spelling.get(part, other) for part in parts]
        inside = list(accumulate((place[2] for place in places), initial=0.0))
        for start in range(len(parts)):
            word = ""
            for last in range(start, min(start + _LONGEST_KNOWN, len(parts))):
                word, size = word + parts[last], last - start + 1
                if size > LONGEST and word not in self._beginnings:
                    break
                is_known, is_listed = word in self.words, word in self.listed
                if is_known:
                    score = self.words[word]
                elif size == 1:
                    score = self.lengths[0] + places[start][0]
                else:
                    score = self.lengths[min(size, LONGEST) - 1] + inside[last] - inside[start + 1]
                    score += places[start][1] + places[last][3]
                # Dictionaries list letters and bound characters too, so a text knows those better.
                if is_listed and (size > 1 or not self.words):
                    score = max(score, _LISTED_SCORE) + _LISTED_BONUS
                features: Sequence[str] = ()
                if with_features:
                    features = (
                        f"w{word}",
                        f"k{min(size, 5)}{is_known:d}{is_listed:d}",
                        f"s{min(size, 3)}{max(score, -30) // 3:.0f}",
                        f"e{min(size, 3)}<{parts[start]}",
                        f"e{min(size, 3)}>{parts[last]}",
                    )
                yield start, last + 1, score, features

    @staticmethod
    def gaps(parts: Sequence[str], with_features: bool) -> Iterator[tuple[float, Sequence[str]]]:
        """The score and the features of a cut after each cluster but the last."""
        padded = ["", *parts, ""]
        for place, (before, after) in enumerate(pairwise(map(kind_of, parts))):
            features: Sequence[str] = ()
            if with_features:
                a, b, c, d = padded[place : place + 4]
                features = (
                    f"c{before}{after}", f"u{b}|", f"u|{c}", f"f{a} |", f"f| {d}", f"f{b[-1]}|",
                    f"f|{c[0]}", f"b{b}|{c}", f"b{a}{b}|", f"b|{c}{d}",
                )  # fmt: skip
            yield SCRIPT_CHANGE * changes_script(before, after), features

    def cut(self, run: str) -> list[str]:
        parts, weights = clusters(run), self.weights
        trust = 1 + weights.get(TRUST, 0.0)
        cuts = [0.0, *(s + total(weights, f) for s, f in self.gaps(parts, bool(weights)))]
        best, starts = [0.0] + [-math.inf] * len(parts), [0] * (len(parts) + 1)
        for start, end, score, features in self.spans(parts, bool(weights)):
            score = (
                trust * score
                + best[start]
                + cuts[start]
                + (total(weights, features) if features else 0)
            )
            if score > best[end]:
                best[end], starts[end] = score, start
        words, end = [], len(parts)
        while end:
            words.append("".join(parts[starts[end] : end]))
            end = starts[end]
        return words[::-1]

    def to_dict(self) -> dict[str, Any]:
        tables = {
            n: dict(sorted(getattr(self, n).items())) for n in ("words", "spelling", "weights")
        }
        return {**tables, "lengths": self.lengths, "listed": sorted(self.listed)}

    @classmethod
    def from_dict(cls, saved: Mapping[str, Any]) -> "Lexicon":
        spelling = {part: tuple(map(float, scores)) for part, scores in saved["spelling"].items()}
        lengths = tuple(map(float, saved["lengths"]))
        if len(lengths) != LONGEST or any(len(s) != len(_ANY_CLUSTER) for s in spelling.values()):
            raise ValueError("a row of scores has the wrong length")
        words, weights = numbers(saved["words"]), numbers(saved["weights"])
        return cls(words, spelling, lengths, frozenset(saved["listed"]), weights)
