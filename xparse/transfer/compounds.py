"""Telling compounds from other modifiers by the target's own words.

UD labels a bare noun before a noun `compound`, and one with an adposition or a case ending `nmod`.
Projection cannot see the difference: most sources translate a compound with an adjective or a
genitive, and outvote the few that do not. Where the translations have hardly any compounds, as in
scripture, nothing shows that the target has them, and such nouns are all `nmod`.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution, Supervision

_NOUNS = ("NOUN", "PROPN")
# An ending is productive if this share of all word types is another type plus that ending.
_PRODUCTIVE_SHARE = 0.004
# The share of projected labels: about 0.006 for a New Testament, and over twice that for news.
_ATTESTED_SHARE = 0.01


def compound_rule(projected: Sequence[Supervision]) -> Callable[[Supervision], Supervision]:
    """The rule that suits the language of these trees."""
    if not has_compounds(projected):
        return without_compounds
    return partial(with_compounds, endings=productive_endings(t.sentence for t in projected))


def has_compounds(projected: Iterable[Supervision]) -> bool:
    voted = total = 0.0
    for example in projected:
        voted += float(example.labels.over(("compound",))[:, 0] @ example.weights)
        total += float(example.weights.sum())
    return voted >= _ATTESTED_SHARE * total


def without_compounds(example: Supervision) -> Supervision:
    """Move `compound` to `nmod` for each noun whose head is a noun further right."""
    sentence, found = example.sentence, example.labels
    if "compound" not in found.names:
        return example
    nouns = [
        word
        for word, (tag, head) in enumerate(zip(sentence.tags, sentence.heads, strict=True))
        if head and head > word and tag in _NOUNS and sentence.tags[head - 1] in _NOUNS
    ]
    names = tuple(sorted({*found.names, "nmod"}))
    matrix = found.over(names).copy()
    matrix[nouns, names.index("nmod")] += matrix[nouns, names.index("compound")]
    matrix[nouns, names.index("compound")] = 0
    labels = Distribution(names, matrix)
    return replace(example, sentence=replace(sentence, labels=labels.best()), labels=labels)


def productive_endings(sentences: Iterable[Sentence]) -> tuple[str, ...]:
    types = {word.lower() for sentence in sentences for word in sentence.words if word[0].isalpha()}
    counts = Counter(
        word[-size:]
        for word in types
        for size in (1, 2, 3)
        if len(word) > size + 1 and word[:-size] in types
    )
    return tuple(
        sorted(e for e, count in counts.items() if count >= max(3, _PRODUCTIVE_SHARE * len(types)))
    )


def with_compounds(example: Supervision, endings: tuple[str, ...]) -> Supervision:
    """Move `nmod` and `amod` to `compound` for bare nouns that only nouns part from their head."""
    sentence, names = example.sentence, example.labels.names
    if not {"compound", "nmod", "amod"} <= set(names):
        return example
    marked = {
        head
        for head, label in zip(sentence.heads, sentence.labels, strict=True)
        if label in ("case", "det")
    }
    is_noun = [tag in _NOUNS for tag in sentence.tags]
    bare = [
        word
        for word, (form, head) in enumerate(zip(sentence.words, sentence.heads, strict=True))
        if head
        and head > word + 1
        and all(is_noun[word:head])
        and word + 1 not in marked
        and not form.lower().endswith(endings)
    ]
    matrix = example.labels.probabilities.copy()
    modifiers = np.ix_(bare, [names.index("nmod"), names.index("amod")])
    matrix[bare, names.index("compound")] += matrix[modifiers].sum(1)
    matrix[modifiers] = 0
    labels = Distribution(names, matrix)
    return replace(example, sentence=replace(sentence, labels=labels.best()), labels=labels)
