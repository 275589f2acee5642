"""Multiword tokens, such as French `du` for `de le`, learned from trees.

A token that the trees show is split as they split it, and where they differ, its neighbours decide.
Any other is split only by analogy with them.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

from xparse.corpus.tokenize.affixes import Affixes
from xparse.corpus.tokenize.endings import Endings, Words, cased, key_of
from xparse.corpus.tokenize.weights import Choices, Weights, numbers, total

_REMEMBERED = 1 << 16
_WHOLE = 0.5  # examples' worth of belief that a token is one word
_VARIANCES = {"n": 3.0, "k": 1.5, "s": 1.0}


def _kind(token: str) -> str:
    return "A" if token[:1].isupper() else "a" if token[:1].isalnum() else "."


def _context(words: Words, tokens: Sequence[str], index: int) -> list[str]:
    """The features of splitting a token into these words, where it stands."""
    token, name = key_of(tokens[index]), " ".join(words)
    # Tokens that split off the same word have some of their habits in common.
    shared = words[-1] if len(words) > 1 else ""
    features = [f"k{token} {name} {_kind(tokens[index])}"]
    for side, place in (("<", index - 1), (">", index + 1)):
        other = tokens[place] if 0 <= place < len(tokens) else ""
        key = key_of(other) if (kind := _kind(other)) != "." else "."
        features += [f"n{token} {name}{side}{key}", f"k{token} {name}{side}{kind}"]
        features += [f"s{shared}{side}{key}", f"s{shared}{side} {kind}"]
        features += [f"s{token} {name}{side}{key[:1]}-", f"s{token} {name}{side}-{key[-2:]}"]
    return features


@dataclass(frozen=True)
class Multiwords:
    """
    >>> rules = Multiwords().with_tokens([[("du", ("de", "le")), ("pain", ("pain",))]])
    >>> rules.split("Du"), rules.split("dupe")
    (('De', 'le'), ('dupe',))
    """

    # By token in lower case, how often the trees have each split. The latest comes first.
    seen: Mapping[str, Mapping[Words, int]] = field(default_factory=dict)
    analogies: Weights = field(default_factory=dict)
    contexts: Weights = field(default_factory=dict)
    earlier: Endings = field(default_factory=Endings)

    def __bool__(self) -> bool:
        return self._splits_any

    def __getstate__(self) -> dict[str, Any]:
        return {name: vars(self)[name] for name in self.__dataclass_fields__}

    @cached_property
    def _splits_any(self) -> bool:
        return bool(self.earlier) or any(len(w) > 1 for seen in self.seen.values() for w in seen)

    def with_tokens(self, sentences: Sequence[Sequence[tuple[str, Words]]]) -> "Multiwords":
        """From each sentence's tokens with their words. What was learned before still counts."""
        new: dict[str, Counter[Words]] = defaultdict(Counter)
        for sentence in sentences:
            for token, words in sentence:
                new[key_of(token)][_keys(token, words)] += 1
        for token, found in new.items():
            found.update(self.seen.get(token, {}))
        learned = replace(self, seen={**self.seen, **{t: dict(found) for t, found in new.items()}})
        choices = Choices()
        for sentence in sentences:
            tokens = [token for token, _ in sentence]
            for index, (token, words) in enumerate(sentence):
                if len(splits := list(learned.seen[key_of(token)])) > 1:
                    choices.add(learned._options(tokens, index), splits.index(_keys(token, words)))
        contexts = choices.fitted(_VARIANCES, self.contexts)
        return replace(learned, analogies=learned._affixes.fitted(), contexts=contexts)

    @cached_property
    def _affixes(self) -> Affixes:
        usual = {token: max(seen, key=seen.__getitem__) for token, seen in self.seen.items()}
        return Affixes(usual)

    def _options(self, tokens: Sequence[str], index: int) -> list[tuple[float, list[str]]]:
        seen = self.seen[key_of(tokens[index])]
        return [
            (math.log(n + _WHOLE * (len(w) == 1)), _context(w, tokens, index))
            for w, n in seen.items()
        ]

    @cached_property
    def _alone(self) -> Callable[[str], Words | None]:
        """A token's words, or None if they depend on its neighbours."""

        def words_of(token: str) -> Words | None:
            if seen := self.seen.get(key := key_of(token)):
                return cased(next(iter(seen)), token) if len(seen) == 1 else None
            words = self.earlier.split(key)
            if len(words) == 1 and key not in self.earlier.tokens:
                words = self._affixes.split(key, self.analogies)
            return cased(words, token) if len(words) > 1 else (token,)

        return lru_cache(_REMEMBERED)(words_of)

    def split(self, token: str) -> Words:
        """As it is mostly split."""
        return self._alone(token) or cased(self._affixes.analyses[key_of(token)], token)

    def split_all(self, tokens: Sequence[str]) -> list[Words]:
        splits = enumerate(map(self._alone, tokens))
        return [words or self._in_context(tokens, index) for index, words in splits]

    def _in_context(self, tokens: Sequence[str], index: int) -> Words:
        scores = [prior + total(self.contexts, f) for prior, f in self._options(tokens, index)]
        words = list(self.seen[key_of(tokens[index])])[scores.index(max(scores))]
        return cased(words, tokens[index])

    def to_dict(self) -> dict[str, Any]:
        seen = {t: [[n, *words] for words, n in self.seen[t].items()] for t in sorted(self.seen)}
        weights = {n: dict(sorted(getattr(self, n).items())) for n in ("analogies", "contexts")}
        return {**self.earlier.to_dict(), "seen": seen, **weights}

    @classmethod
    def from_dict(cls, saved: Mapping[str, Any], version: int) -> "Multiwords":
        if version == 2:
            return cls(earlier=Endings.from_dict(saved))
        seen = {t: {tuple(w): int(n) for n, *w in rows} for t, rows in saved["seen"].items()}
        weights = numbers(saved["analogies"]), numbers(saved["contexts"])
        return cls(seen, *weights, Endings.from_dict(saved))


def _keys(token: str, words: Iterable[str]) -> Words:
    keys = tuple(map(key_of, words))
    return keys if len(keys) > 1 else (key_of(token),)
