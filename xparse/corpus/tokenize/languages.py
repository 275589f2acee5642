"""The clitics of English and French, and knowing those two languages by their function words."""

from collections import Counter
from typing import NamedTuple


class Clitics(NamedTuple):
    proclitics: frozenset[str]
    enclitics: frozenset[str]
    function_words: frozenset[str]


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


LANGUAGES = {
    "en": Clitics(
        frozenset(),
        _words("'d 'll 'm 're 's 've n't"),
        _words(
            "the and of that you with was this have is it are not his she they what n't it's i'm"
            " don't isn't can't didn't doesn't won't here there"
        ),
    ),
    "fr": Clitics(
        _words("c' d' j' l' m' n' s' t' qu' jusqu' lorsqu' puisqu'"),
        frozenset(),
        _words(
            "et est les des une dans pour pas qui je du vous nous où au sur avec sont ce elle le il"
            " c'est j'ai qu'il"
        ),
    ),
}
_LEAST_SHARE = 0.1
_WORDS_FOR_EACH_KIND, _MOST_KINDS_NEEDED = 12, 12


def languages_of(words: Counter[str]) -> list[str]:
    """Another language may have a few of these words too, but not many of them."""
    total = sum(count for word, count in words.items() if word[:1].isalpha())
    needed = min(_MOST_KINDS_NEEDED, 1 + len(words) // _WORDS_FOR_EACH_KIND)
    found = []
    for code, language in LANGUAGES.items():
        counts = [words[word] for word in language.function_words if words[word]]
        if len(counts) >= needed and sum(counts) >= _LEAST_SHARE * total:
            found.append(code)
    return found
