"""Fitting a ranker to corrected words and, while they are few, to guesses and a dictionary."""

import random
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from xparse.lemmas.edits import End, changes
from xparse.lemmas.evidence import Evidence
from xparse.lemmas.letters import folded, has_letters
from xparse.lemmas.loglinear import Choice, fitted
from xparse.lemmas.ranking import PRIOR, Ranker, edited

_MOST_EXAMPLES, _MOST_WEAK_EXAMPLES = 6000, 1500
_ENOUGH_EXAMPLES, _WEAK_WEIGHT = 50, 0.1
_WRONG_TAGS = 0.2  # a parser's tags are often wrong, so the examples' are too
_IRREGULAR_A_TAG, _CITATION_SHARE = 4, 0.15


class Example(NamedTuple):
    word: str
    tag: str
    lemma: str


def learned_ranker(evidence: Evidence) -> Ranker:
    rng = random.Random(0)
    words = (Example(folded(w.form), w.tag, folded(w.lemma)) for w in evidence.corrected)
    corrected = sorted({example for example in words if has_letters(example.word)})
    sure = rng.sample(corrected, min(len(corrected), _MOST_EXAMPLES))
    doubt = max(0.0, 1 - len(sure) / _ENOUGH_EXAMPLES)
    weak = _weak_examples(evidence, int(doubt * _MOST_WEAK_EXAMPLES), rng) if doubt else []
    seen = [change for e in (*sure, *weak) if (change := changes(e.word, e.lemma))]
    text = evidence.folded_text
    ends = (
        End.learned("<", [start for start, _ in seen], text),
        End.learned(">", [end for _, end in seen], {word[::-1] for word in text}),
    )
    ranker = Ranker(evidence, ends, _irregular(corrected), _citation(evidence, corrected))
    tags = [example.tag for example in (*sure, *weak)]

    def choice(example: Example, is_sure: bool) -> Choice:
        tag = rng.choice(tags) if rng.random() < _WRONG_TAGS else example.tag
        return _choice(ranker, example._replace(tag=tag), is_sure)

    choices = (choice(e, part is sure) for part in (sure, weak) for e in part)
    return replace(ranker, weights=fitted(choices, PRIOR))


def _choice(ranker: Ranker, example: Example, is_sure: bool) -> Choice:
    word, tag, right = example
    # A weak example is itself an offer, and stands for the words that have none.
    offers = ranker.offers(word, tag) if is_sure else {}
    starts, ends = ranker.ends[0].edits(word, tag), ranker.ends[1].edits(word[::-1], tag)
    parts = [
        [*end.affix_features(affix), *end.edge_features(edge)]
        for end, edits in zip(ranker.ends, (starts, ends), strict=True)
        for _, _, affix, edge in edits
    ]
    found = [(lemma, [i, len(starts) + j]) for lemma, i, j in edited(word, starts, ends)]
    for lemma in ranker.whole(tag, offers):
        found.append((lemma, [len(parts)]))
        parts.append(ranker.whole_features(word, tag, lemma))
    for lemma, own in found:
        own.append(len(parts))
        parts.append(ranker.lemma_features(word, tag, lemma, offers))
    is_right = [lemma == right for lemma, _ in found]
    return Choice(parts, [own for _, own in found], is_right, 1.0 if is_sure else _WEAK_WEIGHT)


def _weak_examples(evidence: Evidence, count: int, rng: random.Random) -> list[Example]:
    """Words of the text come first, as a dictionary's tables are full of rare forms."""
    words, rows = sorted(evidence.folded_text), list(evidence.headwords.rows())
    rng.shuffle(words)
    tabled = rng.sample(rows, min(len(rows), count // 3))
    words += [stem + rng.choice(sorted(endings)) for stem, _, endings in tabled]
    examples = []
    for word in dict.fromkeys(words):
        if word in evidence.by_form:
            continue
        if listed := evidence.headwords.of(word):
            headword, tags = rng.choice(sorted(listed))
            examples.append(Example(word, rng.choice(tags or [""]), folded(headword)))
        elif guess := evidence.guesses.get(word):
            examples.append(Example(word, *guess))
        if len(examples) >= count:
            break
    return examples


def _irregular(examples: Sequence[Example]) -> dict[str, list[str]]:
    counts = Counter((e.tag, e.lemma) for e in examples if not changes(e.word, e.lemma))
    found: dict[str, list[str]] = {}
    for (tag, lemma), count in counts.most_common():
        if count > 1 and len(found.setdefault(tag, [])) < _IRREGULAR_A_TAG:
            found[tag].append(lemma)
    return found


def _citation(evidence: Evidence, examples: Sequence[Example]) -> dict[str, list[str]]:
    """A dictionary may cite a verb by its infinitive, where the trees have its stem."""
    listed, endings = Counter[str](), Counter[tuple[str, str]]()
    for word, tag, lemma in examples:
        headwords = {folded(headword) for headword, _ in evidence.headwords.of(word)}
        listed[tag] += bool(headwords)
        if lemma not in headwords:
            endings.update((tag, h[len(lemma) :]) for h in headwords if h.startswith(lemma))
    found: dict[str, list[str]] = {}
    for (tag, ending), count in sorted(endings.items()):
        if count > max(1, _CITATION_SHARE * listed[tag]):
            found.setdefault(tag, []).append(ending)
    return found
