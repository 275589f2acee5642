"""What the source treebanks say of every language, whatever its word order.

Punctuation is made of punctuation marks, function words are frequent and are leaves, a word type
keeps its tag, and a pair of tags allows only some relations.
"""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution, Floats, normalize_rows
from xparse.corpus.ud import RELATIONS, UPOS, base_relation
from xparse.support.spool import Spool

_FREQUENCY_STEPS = (1e-4, 3e-4, 1e-3, 3e-3, 1e-2)
_KINDS = 4 + len(_FREQUENCY_STEPS)
_TAG_INDEX = {tag: index for index, tag in enumerate(UPOS)}
_RELATION_INDEX = {relation: index for index, relation in enumerate(RELATIONS)}
_ROOT = len(UPOS)
# A relation with this share of the arcs between two tags is not doubted at all.
_USUAL_SHARE = 0.1
_LEAST_CONTENT_ODDS = 0.02
_SURE_COUNT = 300


def word_counts(sentences: Iterable[Sentence]) -> Counter[str]:
    return Counter(word.lower() for sentence in sentences for word in sentence.words)


def word_kinds(counts: Counter[str]) -> dict[str, int]:
    """For each lower-case word: punctuation, symbol, number, or its band of frequency."""
    total = counts.total()

    def kind(word: str) -> int:
        categories = {unicodedata.category(letter)[0] for letter in word[:20]}
        if categories <= {"P", "S"}:
            return int("S" in categories)
        if word[0].isdigit():
            return 2
        return 3 + sum(counts[word] / total > step for step in _FREQUENCY_STEPS)

    return {word: kind(word) for word in counts}


@dataclass(frozen=True)
class Grammar:
    tag_odds: Floats  # [kinds, tags], at most 1: it only ever argues against a tag
    arc_odds: Floats  # [tags, head tags and the root]
    label_odds: Floats  # [tags, head tags and the root, relations]

    @classmethod
    def learn(cls, treebanks: Iterable[Sequence[Sentence]]) -> "Grammar | None":
        """None if the treebanks are not annotated in Universal Dependencies."""
        kinds = np.full((_KINDS, len(UPOS)), 0.1)
        arcs = np.full((len(UPOS), _ROOT + 1, len(RELATIONS)), 0.01)
        chances, known, total = np.ones(arcs.shape[:2]), 0, 0
        for treebank in treebanks:
            kind_of = word_kinds(word_counts(treebank))
            for sentence in treebank:
                total += 1
                tags = [_TAG_INDEX.get(tag or "", -1) for tag in sentence.tags]
                labels = [_RELATION_INDEX.get(base_relation(x or ""), -1) for x in sentence.labels]
                if not tags or -1 in tags or -1 in labels or None in sentence.heads:
                    continue
                known += 1
                heads = np.array([_ROOT, *tags])
                np.add.at(kinds, ([kind_of[word.lower()] for word in sentence.words], tags), 1)
                np.add.at(arcs, (tags, heads[np.array(sentence.heads)], labels), 1)
                present = np.bincount(heads, minlength=_ROOT + 1)
                chances += np.outer(present[:_ROOT], present) / len(tags)
        if not known or known < total / 2:
            return None
        tag_odds = np.minimum(normalize_rows(kinds) / normalize_rows(kinds.sum(0)), 1)
        # In a small or narrow text, a noun can be as frequent as a function word.
        content = [_TAG_INDEX[tag] for tag in ("ADJ", "ADV", "NOUN", "PROPN", "VERB")]
        tag_odds[3:, content] = tag_odds[3:, content].clip(_LEAST_CONTENT_ODDS)
        return cls(
            tag_odds,
            arcs.sum(2) / chances,
            np.minimum(normalize_rows(arcs) / _USUAL_SHARE, 1),
        )

    def refine_tags(
        self, sentences: Sequence[Sentence], tags: Iterable[Distribution]
    ) -> Sequence[Distribution]:
        """Weigh each word's tags by its kind, and by the tags of its type elsewhere in the corpus
        (Täckström et al. 2013). A word with no tag gets its type's."""
        counts = word_counts(sentences)
        # Frequency is a prior on the type, so it gives way as the type's own votes pile up.
        odds = {
            word: self.tag_odds[kind] ** (min(1, _SURE_COUNT / counts[word]) if kind > 2 else 1)
            for word, kind in word_kinds(counts).items()
        }
        by_type: dict[str, Floats] = defaultdict(lambda: np.zeros(len(UPOS), np.float32))

        def by_kind(sentence: Sentence, guess: Distribution) -> tuple[list[str], Floats]:
            words = [word.lower() for word in sentence.words]
            rows = normalize_rows((guess.over(UPOS) + 1e-3) * np.array([odds[w] for w in words]))
            for word, row in zip(words, rows, strict=True):
                by_type[word] += row
            return words, rows

        def agreed(words: list[str], rows: Floats) -> Distribution:
            others = np.array([by_type[word] for word in words]) - rows
            return Distribution(UPOS, normalize_rows(rows * (others.clip(0) + 0.2)))

        weighed = Spool(by_kind(*pair) for pair in zip(sentences, tags, strict=True))
        return Spool(agreed(*entry) for entry in weighed)

    def arc_scores(self, tags: Distribution) -> Floats:
        """Log odds [words, 1 + words]."""
        return np.log(tags.over(UPOS) @ self.arc_odds @ _as_heads(tags).T + 1e-4)

    def label_weights(self, tags: Distribution, heads: Sequence[int]) -> Distribution:
        by_head = (tags.over(UPOS) @ self.label_odds.reshape(len(UPOS), -1)).reshape(
            len(heads), _ROOT + 1, -1
        )
        return Distribution(RELATIONS, (by_head * _as_heads(tags)[heads][:, :, None]).sum(1))


def _as_heads(tags: Distribution) -> Floats:
    """[1 + words, tags and the root]"""
    heads = np.zeros((len(tags.probabilities) + 1, _ROOT + 1), np.float32)
    heads[0, _ROOT], heads[1:, :_ROOT] = 1, tags.over(UPOS)
    return heads
