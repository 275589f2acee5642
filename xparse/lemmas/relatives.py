"""Pairs of words that are spelled alike and translated alike: likely forms of one lemma."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from math import hypot, sqrt
from typing import NamedTuple

from xparse.corpus.sentence import Sentence
from xparse.lemmas.edits import shared_stem
from xparse.lemmas.letters import folded, has_letters

# For each word of a sentence, the words that it is aligned with: (the source's number, the word).
Translations = Sequence[Sequence[tuple[int, str]]]
_SOURCE_LETTERS = 4  # so that the forms of a source's word count as one
_MAIN_TRANSLATIONS, _WORDS_A_TRANSLATION = 4, 60
_LEAST_COSINE, _SHORTEST_STEM, _LEAST_STEM_SHARE = 0.15, 3, 0.4


class Relative(NamedTuple):
    """Each pair of affixes has the word's and then the other's."""

    word: str
    other: str
    prefixes: tuple[str, str]
    suffixes: tuple[str, str]


@dataclass
class Usage:
    """How a text uses its words. All but `written` are by the folded word."""

    written: Counter[str] = field(default_factory=Counter)
    tags: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    preceding: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    translations: dict[str, Counter[tuple[int, str]]] = field(
        default_factory=lambda: defaultdict(Counter)
    )

    @classmethod
    def of(cls, sentences: Iterable[tuple[Sentence, Translations]]) -> "Usage":
        usage = cls()
        for sentence, translations in sentences:
            previous = ""
            for form, tag, linked in zip(sentence.words, sentence.tags, translations, strict=True):
                if has_letters(word := folded(form)):
                    usage.written[form] += 1
                    usage.tags[word][tag or ""] += 1
                    usage.preceding[word].add(previous)
                    row = usage.translations[word]
                    for source, other in linked:
                        if has_letters(other):
                            row[source, folded(other)[:_SOURCE_LETTERS]] += 1
                previous = word
        return usage

    def count(self, word: str) -> int:
        return self.tags[word].total()


def relatives(usage: Usage) -> list[Relative]:
    """Each pair in both orders."""
    spread = Counter(each for row in usage.translations.values() for each in row)
    vectors, sharing = {}, defaultdict(list)
    for word in sorted(usage.translations, key=usage.count, reverse=True):
        # A translation of many different words says little about any.
        row = {each: n / sqrt(spread[each] + 5) for each, n in usage.translations[word].items()}
        length = hypot(*row.values())
        vectors[word] = {each: value / length for each, value in row.items()}
        for each in sorted(row, key=row.__getitem__)[-_MAIN_TRANSLATIONS:]:
            sharing[each].append(word)
    groups = (words[:_WORDS_A_TRANSLATION] for words in sharing.values())
    found = []
    for common, rare in dict.fromkeys(pair for words in groups for pair in combinations(words, 2)):
        cosine = sum(value * vectors[common].get(each, 0) for each, value in vectors[rare].items())
        if cosine < _LEAST_COSINE:
            continue
        here, there, size = shared_stem(common, rare)
        if size >= max(_SHORTEST_STEM, _LEAST_STEM_SHARE * min(len(common), len(rare))):
            before, after = (
                (common[:here], rare[:there]),
                (common[here + size :], rare[there + size :]),
            )
            found.append(Relative(common, rare, before, after))
            found.append(Relative(rare, common, before[::-1], after[::-1]))
    return found
