"""Lemmas with no trees: a word's lemma is its plainest relative in a translated text."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from math import sqrt

from xparse.corpus.sentence import Sentence
from xparse.lemmas.evidence import Evidence
from xparse.lemmas.headwords import Entry
from xparse.lemmas.lemmatizer import Lemmatizer
from xparse.lemmas.relatives import Relative, Translations, Usage, relatives

_INFLECTING = frozenset({"NOUN", "PROPN", "VERB", "ADJ"})
_LEAST_PAIRS = 3  # that show an alternation, for it to be the language's
_LEAST_RIVALS = 6  # other prefixes that take a prefix's place
_COMMON = 10  # a word this common would have shown a plainer relative, if it had one


def guessed(
    sentences: Iterable[tuple[Sentence, Translations]],
    text: Mapping[str, int] | None = None,
    dictionary: Iterable[Entry] = (),
) -> Lemmatizer:
    """From tagged sentences with their words' translations, more word counts and a dictionary."""
    usage = Usage.of(sentences)
    evidence = Evidence().extended((), usage.written + Counter(text), dictionary)
    return Lemmatizer.learned(replace(evidence, guesses=_guesses(usage)))


def _guesses(usage: Usage) -> dict[str, tuple[str, str]]:
    """A rare word with no relatives gets none, and is left to what the others teach."""
    tags = {word: counts.most_common(1)[0][0] for word, counts in usage.tags.items()}
    pairs = relatives(usage)
    prefixes = _usual(pair.prefixes for pair in pairs if not any(pair.suffixes))
    suffixes = _usual(pair.suffixes for pair in pairs if not any(pair.prefixes))
    regular = [
        pair
        for pair in pairs
        if tags[pair.word] in _INFLECTING
        and (pair.prefixes in prefixes or not any(pair.prefixes))
        and (pair.suffixes in suffixes or not any(pair.suffixes))
    ]
    freer, plainer = _freer_prefixes(usage, pairs), defaultdict(list)
    for pair in regular:
        if _is_plainer(pair, freer[pair.prefixes] / sqrt(prefixes.get(pair.prefixes, 1))):
            plainer[pair.word].append(pair.other)
    stems, lemmas = _bound_stems(regular, prefixes), {}
    for word in tags:
        chain = [word]
        while others := [other for other in plainer[chain[-1]] if other not in chain]:
            chain.append(max(others, key=usage.count))
        lemmas[word] = stems.get(chain[-1]) or stems.get(word) or chain[-1]
    bases = {lemma for word, lemma in lemmas.items() if lemma != word}
    return {
        word: (tags[word], lemma.strip())
        for word, lemma in lemmas.items()
        if lemma in bases or usage.count(word) >= _COMMON or tags[word] not in _INFLECTING
    }


def _usual(alternations: Iterable[tuple[str, str]]) -> dict[tuple[str, str], int]:
    return {each: n for each, n in Counter(alternations).items() if n >= _LEAST_PAIRS}


def _freer_prefixes(usage: Usage, pairs: Sequence[Relative]) -> Counter[tuple[str, str]]:
    """For two beginnings, by how many pairs the second follows a greater variety of words.

    A mutated consonant follows only the few words that cause it.
    """

    def variety(word: str) -> float:
        return len(usage.preceding[word]) / usage.count(word) ** 0.7

    votes = Counter[tuple[str, str]]()
    for word, other, prefixes, suffixes in pairs:
        if not any(suffixes) and min(usage.count(word), usage.count(other)) > 1:
            lead = variety(other) - variety(word)
            votes[prefixes] += (lead > 0) - (lead < 0)
    return votes


def _is_plainer(pair: Relative, freedom: float) -> bool:
    """Whether the other word is this one without affixes, or without a mutation."""
    (own, others), only_start = pair.prefixes, not any(pair.suffixes)
    if only_start and own and others:
        return len(own) <= 3 and len(others) <= 2 and freedom > 1
    return (
        not others and not pair.suffixes[1] and not (only_start and len(own) == 1 and freedom < 0)
    )


def _bound_stems(pairs: Sequence[Relative], prefixes: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Stems that never stand alone, but take one of many prefixes. A mutation has few rivals."""
    rivals = Counter(own for own, others in prefixes if others)
    families: dict[str, Counter[str]] = defaultdict(Counter)
    for word, _, both, suffixes in pairs:
        if not any(suffixes) and all(each and rivals[each] >= _LEAST_RIVALS for each in both):
            families[word][word[len(both[0]) :]] += 1
    return {
        word: max(stems, key=lambda stem: (stems[stem], -len(stem)))
        for word, stems in families.items()
    }
