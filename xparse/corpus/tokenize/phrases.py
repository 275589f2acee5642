"""Words with a space in them, such as Breton `en deus` or `10 000`, learned from trees."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from xparse.corpus.tokenize.endings import key_of
from xparse.corpus.tokenize.tokens import Tokens

_DIGIT = re.compile(r"\d")


@lru_cache(maxsize=1 << 15)
def _key(form: str) -> str:
    return key_of(form) if form.isalpha() else _DIGIT.sub("0", key_of(form))


@dataclass(frozen=True)
class Phrases:
    # How many more times the trees have each as one word than as several.
    leads: Mapping[str, int] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.leads)

    @cached_property
    def _longest(self) -> dict[str, int]:
        """By first part."""
        return {parts[0]: len(parts) for parts in sorted(map(str.split, self.leads), key=len)}

    def _matches(self, tokens: Tokens) -> Iterator[tuple[int, int, str]]:
        keys = list(map(_key, tokens.forms))
        longest = self._longest
        for start in (index for index, key in enumerate(keys) if key in longest):
            for end in range(min(start + longest[keys[start]], len(keys)), start + 1, -1):
                phrase = " ".join(keys[start:end])
                if phrase in self.leads and all(tokens.spaced[start : end - 1]):
                    yield start, end, phrase

    def with_tokens(self, sentences: Sequence[Tokens]) -> "Phrases":
        leads = Counter(self.leads)
        forms = (form for each in sentences for form in each.forms)
        leads.update(" ".join(_key(form).split()) for form in forms if " " in form.strip())
        known = Phrases(dict(leads))
        leads.subtract(phrase for each in sentences for *_, phrase in known._matches(each))
        return Phrases(dict(sorted(leads.items())))

    def applied(self, tokens: Tokens) -> Tokens:
        joined, free, breaks = set[int](), 0, set(tokens.breaks)
        for start, end, phrase in self._matches(tokens):
            if (
                start >= free
                and self.leads[phrase] > 0
                and breaks.isdisjoint(range(start + 1, end))
            ):
                joined.update(range(start + 1, end))
                free = end
        return tokens.regrouped(joined) if joined else tokens
