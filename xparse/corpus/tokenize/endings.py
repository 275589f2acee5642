"""The multiword tokens of tokenizer format 2, which splits a token one way wherever it stands.

Such tables are no longer learned. They are kept, and speak where no later trees do.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import Any

Words = tuple[str, ...]
# So many letters leave the token's end, the first text takes their place, and words follow.
Rule = tuple[int, Words]
SHORTEST_HOST = 2
_LONGEST_CONTEXT = 14


def key_of(token: str) -> str:
    key = token.lower().replace("’", "'")
    return key if len(key) == len(token) else token


def shared_letters(one: str, other: str) -> int:
    differing = (i for i, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return next(differing, min(len(one), len(other)))


def mirrored(words: Sequence[str]) -> Words:
    return tuple(word[::-1] for word in reversed(words))


def cased(words: Words, token: str) -> Words:
    """The words with the token's own letters where they have them, and else with its capitals."""
    if "".join(words) == key_of(token):
        return tuple(token[a:b] for a, b in pairwise(accumulate(map(len, words), initial=0)))
    if token.isupper() and len(token) > 1:
        return tuple(word.upper() for word in words)
    kept = shared_letters(key_of(token), words[0])
    first = token[:kept] + words[0][kept:]
    return first[0].upper() + first[1:] if token[0].isupper() else first, *words[1:]


def _by_ending(key: str, rules: Mapping[str, Rule | None]) -> Words:
    for size in range(min(len(key) - SHORTEST_HOST, _LONGEST_CONTEXT), 0, -1):
        if key[-size:] in rules:
            if (rule := rules[key[-size:]]) is None:
                break
            return key[: len(key) - rule[0]] + rule[1][0], *rule[1][1:]
    return (key,)


@dataclass(frozen=True)
class Endings:
    # All keys are in lower case. Beginnings and their rules are written backwards.
    tokens: Mapping[str, Words] = field(default_factory=dict)
    endings: Mapping[str, Rule | None] = field(default_factory=dict)
    beginnings: Mapping[str, Rule | None] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.tokens or self.endings or self.beginnings)

    def split(self, key: str) -> Words:
        if key in self.tokens:
            return self.tokens[key]
        words = _by_ending(key, self.endings)
        if len(words) == 1 and self.beginnings:
            return mirrored(_by_ending(key[::-1], self.beginnings))
        return words

    def to_dict(self) -> dict[str, Any]:
        return {name: dict(sorted(table.items())) for name, table in vars(self).items()}

    @classmethod
    def from_dict(cls, saved: Mapping[str, Any]) -> "Endings":
        def rules(name: str) -> dict[str, Rule | None]:
            return {
                key: rule and (int(rule[0]), tuple(rule[1])) for key, rule in saved[name].items()
            }

        tokens = {token: tuple(words) for token, words in saved["tokens"].items()}
        return cls(tokens, rules("endings"), rules("beginnings"))
