"""Multiword tokens, such as French `du` for `de le`, learned from trees.

A token that the trees show is split as they mostly split it. Any other goes by rules for its
ending or its beginning, each tied to the longest context that the trees give evidence for.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import Any

from xparse.corpus.sentence import Sentence

Words = tuple[str, ...]
# So many letters leave the token's end, the first text takes their place, and words follow.
Rule = tuple[int, Words]
_LONGEST_CONTEXT = 14
_SHORTEST_HOST = 2
_LEAST_ODDS = 0.5
_BACKOFF = 0.7  # types' worth of belief in what a shorter context says


def _key(token: str) -> str:
    key = token.lower().replace("’", "'")
    return key if len(key) == len(token) else token


def _shared_letters(one: str, other: str) -> int:
    differing = (i for i, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return next(differing, min(len(one), len(other)))


def _mirrored(words: Sequence[str]) -> Words:
    return tuple(word[::-1] for word in reversed(words))


def token_words(sentence: Sentence) -> Iterator[tuple[str, Words]]:
    """Each surface token with its words."""
    words, index = sentence.words, 0
    ranges = {before: line.split("\t") for before, line in sentence.range_lines()}
    while index < len(words):
        end = int(ranges[index][0].partition("-")[2]) if index in ranges else index + 1
        yield ranges[index][1] if index in ranges else words[index], tuple(words[index:end])
        index = end


def _ending_rule(token: str, words: Words) -> Rule | None:
    """The rule that makes the words of the token, if the first of them is its host."""
    kept = _shared_letters(token, words[0])
    if len(words) < 2 or kept < max(_SHORTEST_HOST, len(words[0]) - 2, len(words[-1]) - 5):
        return None
    return len(token) - kept, (words[0][kept:], *words[1:])


def _learn_endings(analyses: Mapping[str, Words]) -> dict[str, Rule | None]:
    """By ending, what to do where that differs from what a shorter ending says."""
    seen: dict[str, Counter[Rule | None]] = defaultdict(Counter)
    for token, words in analyses.items():
        rule = _ending_rule(token, words)
        for size in range(1, min(len(token) - _SHORTEST_HOST, _LONGEST_CONTEXT) + 1):
            seen[token[-size:]][rule if rule and rule[0] <= size else None] += 1
    beliefs: dict[str, dict[Rule | None, float]] = {"": {None: 1.0}}
    decided: dict[str, Rule | None] = {"": None}
    rules = {}
    for ending in sorted(seen, key=len):
        counts, shorter = seen[ending], beliefs[ending[1:]]
        belief = beliefs[ending] = {
            rule: (counts[rule] + _BACKOFF * shorter.get(rule, 0)) / (counts.total() + _BACKOFF)
            for rule in (*shorter, *counts)
        }
        best = max(belief, key=belief.__getitem__)
        # One example shows a rule only with enough letters to make chance unlikely.
        is_shown = counts[best] > 1 or len(ending) > 4 or best == decided[ending[1:]]
        decided[ending] = best if belief[best] > _LEAST_ODDS and is_shown else None
        if decided[ending] != decided[ending[1:]]:
            rules[ending] = decided[ending]
    return rules


def _by_ending(token: str, key: str, rules: Mapping[str, Rule | None]) -> Words:
    for size in range(min(len(key) - _SHORTEST_HOST, _LONGEST_CONTEXT), 0, -1):
        if key[-size:] in rules:
            if (rule := rules[key[-size:]]) is None:
                break
            return token[: len(token) - rule[0]] + rule[1][0], *rule[1][1:]
    return (token,)


@dataclass(frozen=True)
class Multiwords:
    """
    >>> rules = Multiwords.learn({"du": ("de", "le"), "dalo": ("da", "lo"), "verlo": ("ver", "lo")})
    >>> rules.split("Du"), rules.split("comerlo"), rules.split("come")
    (('De', 'le'), ('comer', 'lo'), ('come',))
    """

    # All keys are in lower case. Beginnings and their rules are written backwards.
    tokens: Mapping[str, Words] = field(default_factory=dict)
    endings: Mapping[str, Rule | None] = field(default_factory=dict)
    beginnings: Mapping[str, Rule | None] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.tokens or self.endings or self.beginnings)

    @classmethod
    def learn(cls, analyses: Mapping[str, Words]) -> "Multiwords":
        """From the words of each token type, whole ones included."""
        # A token has a host at one end only: the longer word.
        forwards = {
            t: w
            for t, w in analyses.items()
            if len(w) == 1 or len(w[-1]) < len(t) - 2 or len(w[0]) >= len(w[-1])
        }
        backwards = {
            token[::-1]: _mirrored(words)
            for token, words in analyses.items()
            if len(words) == 1 or len(words[-1]) > len(words[0]) + 1
        }
        rules = cls({}, _learn_endings(forwards), _learn_endings(backwards))
        exceptions = {
            token: words
            for token, words in analyses.items()
            if len(words) > 1 or rules.split(token) != words
        }
        return cls(exceptions, rules.endings, rules.beginnings)

    def with_trees(self, trees: Iterable[Sentence]) -> "Multiwords":
        """What the trees show overrules what was learned before."""
        counts: dict[str, Counter[Words]] = defaultdict(Counter)
        for sentence in trees:
            for token, words in token_words(sentence):
                counts[_key(token)][tuple(map(_key, words))] += 1
        analyses = {token: seen.most_common(1)[0][0] for token, seen in counts.items()}
        new = Multiwords.learn({**self.tokens, **analyses})
        # The exceptions hold too few whole tokens to learn the earlier rules again.
        rules = Multiwords(
            {}, {**new.endings, **self.endings}, {**new.beginnings, **self.beginnings}
        )
        whole = {t: w for t, w in analyses.items() if rules.split(t) != w}
        return Multiwords({**new.tokens, **whole}, rules.endings, rules.beginnings)

    def split(self, token: str) -> Words:
        key = _key(token)
        if key in self.tokens:
            return _cased(self.tokens[key], token)
        words = _by_ending(token, key, self.endings)
        if len(words) == 1 and self.beginnings:
            words = _mirrored(_by_ending(token[::-1], key[::-1], self.beginnings))
        return words if len(words) == 1 else _cased(tuple(map(_key, words)), token)

    def to_dict(self) -> dict[str, Any]:
        return {name: dict(sorted(table.items())) for name, table in vars(self).items()}

    @classmethod
    def from_dict(cls, saved: Mapping[str, Any]) -> "Multiwords":
        def rules(name: str) -> dict[str, Rule | None]:
            return {
                key: rule and (int(rule[0]), tuple(rule[1])) for key, rule in saved[name].items()
            }

        tokens = {token: tuple(words) for token, words in saved["tokens"].items()}
        return cls(tokens, rules("endings"), rules("beginnings"))


def _cased(words: Words, token: str) -> Words:
    """The words with the token's own letters where they have them, and else with its capitals."""
    if "".join(words) == _key(token):
        return tuple(token[a:b] for a, b in pairwise(accumulate(map(len, words), initial=0)))
    if token.isupper() and len(token) > 1:
        return tuple(word.upper() for word in words)
    kept = _shared_letters(_key(token), words[0])
    first = token[:kept] + words[0][kept:]
    return first[0].upper() + first[1:] if token[0].isupper() else first, *words[1:]
