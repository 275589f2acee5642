"""How near other languages are to the target, by word order and spelling, with no gold trees.

Projected tags lean towards the sources, and scripture is a genre of its own, so a treebank that
simply looks like the target is mostly one of scripture in a source's language. What counts here is
whether a treebank departs from the sources' treebanks as the target departs from the sources.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from anyascii import anyascii

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Floats

# Tags that projection confuses share a class. Class 0 is punctuation and the sentence's edge.
_CLASSES = (
    "PUNCT", "VERB AUX", "NOUN PROPN", "PRON", "ADJ", "DET", "ADP", "NUM", "CCONJ", "PART SCONJ",
)  # fmt: skip
_CLASS_OF = {tag: number for number, tags in enumerate(_CLASSES) for tag in tags.split()}
_OTHER = len(_CLASSES)
_GRAM_LETTERS, _MOST_GRAMS = 4, 5000
# Of each cue beside word order. Spelling beyond the most tells no more of the grammar.
_SPELLING, _MOST_SPELLING, _ENCODER = 2.5, 0.12, 0.1
_LANGUAGE_SHARPNESS, _SOURCE_SHARPNESS = 12.0, 0.7
_NEAR_ORDER = 0.4
_EVEN_SHARE = 0.1  # of all weight goes to all languages alike


@dataclass(frozen=True)
class Profile:
    pairs: Floats  # [classes, classes], how often the second follows the first
    grams: Counter[str]  # the commonest runs of letters, each with its word's class

    @classmethod
    def of(cls, sentences: Iterable[Sentence]) -> "Profile":
        row, words = [0], Counter[tuple[str, int]]()
        for sentence in sentences:
            classes = [_CLASS_OF.get(tag or "", _OTHER) for tag in sentence.tags]
            row += [*classes, 0]
            # Names are alike in all languages.
            words.update(
                (word.lower(), kind)
                for word, kind, tag in zip(sentence.words, classes, sentence.tags, strict=True)
                if tag != "PROPN" and word[:1].isalpha()
            )
        pairs, grams = np.zeros((_OTHER + 1, _OTHER + 1)), Counter[str]()
        np.add.at(pairs, (row[:-1], row[1:]), 1)
        pairs[0, 0] = 0
        for (word, kind), count in words.items():
            letters = f"<{anyascii(word[:40]).lower()}>"
            for start in range(len(letters) - _GRAM_LETTERS + 1):
                grams[f"{kind}{letters[start : start + _GRAM_LETTERS]}"] += count
        return cls(pairs, Counter(dict(grams.most_common(_MOST_GRAMS))))

    def __add__(self, other: "Profile") -> "Profile":
        return Profile(self.pairs + other.pairs, self.grams + other.grams)

    @property
    def order(self) -> Floats:
        """The square roots of the pairs' shares, and how each differs from its reverse's."""
        roots = np.sqrt((self.pairs + 0.5) / (self.pairs + 0.5).sum())
        return np.concatenate([roots.ravel(), (roots - roots.T).ravel() / 2])


def cosines(rows: Floats, vector: Floats) -> Floats:
    lengths = np.linalg.norm(rows, axis=1) * np.linalg.norm(vector)
    return rows @ vector / np.maximum(lengths, 1e-9)


def spelling_likeness(texts: Sequence[Profile], others: Sequence[Profile]) -> Floats:
    """[texts, others], from 0 to 1. Runs of letters that most of the others have count little."""
    uses = Counter(gram for other in others for gram in other.grams)
    column = {gram: index for index, gram in enumerate(uses)}
    rarity = np.log((len(others) + 1) / (np.array([*uses.values()]) + 0.5))

    def unit_vector(profile: Profile) -> tuple[np.ndarray, Floats]:
        known = [gram for gram in profile.grams if gram in column]
        places = np.array([column[gram] for gram in known], np.int64)
        values = np.sqrt([profile.grams[gram] for gram in known]) * rarity[places]
        return places, values / max(float(np.linalg.norm(values)), 1e-9)

    dense = np.zeros((len(texts), len(column)))
    for row, (places, values) in zip(dense, map(unit_vector, texts), strict=True):
        row[places] = values
    return np.array([dense[:, places] @ values for places, values in map(unit_vector, others)]).T


def order_likeness(
    target: Profile, others: Sequence[Profile], sources: Sequence[Profile] = ()
) -> Floats:
    """From -1 to 1 for each of the others. The target's tags were projected from any `sources`."""
    orders = np.array([each.order for each in others])
    usual = translated = orders.mean(0)
    if sources:
        usual = orders[spelling_likeness(sources, others).argmax(1)].mean(0)
        translated = np.mean([each.order for each in sources], 0)
    return cosines(orders - usual, target.order - translated)


@dataclass(frozen=True)
class Nearness:
    name: str
    order: float
    spelling: float
    encoder: float  # the cosine of the two languages' mean vectors
    is_named: bool = False  # as a relative, by the user
    weight: float = 1.0

    @property
    def is_near(self) -> bool:
        """Enough for its word order to be a better guess at the target's than the projection's."""
        return self.is_named or self.order >= _NEAR_ORDER

    @property
    def score(self) -> float:
        return self.order + _SPELLING * min(self.spelling, _MOST_SPELLING) + _ENCODER * self.encoder


def _odds(languages: Sequence[Nearness], sharpness: float, named_odds: float) -> Floats:
    """1 for the nearest, and `named_odds` for each that the user has named."""
    scores = np.array([each.score for each in languages])
    odds = np.exp(sharpness * (scores - scores.max()))
    return np.where([each.is_named for each in languages], named_odds, odds)


def language_weights(languages: Sequence[Nearness], strength: float) -> list[Nearness]:
    """They sum to 1. With a `strength` of 0, only named relatives differ."""
    odds = _odds(languages, strength * _LANGUAGE_SHARPNESS, 0)
    if named := sum(each.is_named for each in languages):
        odds = np.where(odds > 0, odds / max(odds.sum(), 1e-9), 2 / named)
    weights = (1 - _EVEN_SHARE) * odds / odds.sum() + _EVEN_SHARE / len(odds)
    return [replace(each, weight=w) for each, w in zip(languages, weights.tolist(), strict=True)]


def source_weights(sources: Sequence[Nearness], strength: float) -> list[Nearness]:
    """The greatest is 1. They differ little, as many votes are better than a few."""
    odds = _odds(sources, strength * _SOURCE_SHARPNESS, 2)
    weights = (odds / odds.max()).tolist()
    return [replace(each, weight=weight) for each, weight in zip(sources, weights, strict=True)]
