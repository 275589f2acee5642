"""Scores of lemmas, features and XPOS, as in the CoNLL 2018 shared task (Zeman et al. 2018)."""

from collections.abc import Sequence
from functools import lru_cache
from unicodedata import normalize

from xparse.corpus.features import UNIVERSAL_FEATURES
from xparse.corpus.sentence import Sentence
from xparse.corpus.ud import FUNCTION_RELATIONS, RELATIONS, base_relation
from xparse.evaluate.matches import Matches

CONTENT_RELATIONS = frozenset(RELATIONS) - FUNCTION_RELATIONS - {"punct"}
# A score means something if the gold has one of these columns.
_NEEDS = {
    "XPOS": {"xpos"},
    "UFeats": {"feats"},
    "AllTags": {"xpos", "feats"},
    "Lemmas": {"lemmas"},
    "MLAS": {"feats"},
    "BLEX": {"lemmas"},
}
MORPHOLOGY_SCORES = tuple(_NEEDS)


class MorphologyTally:
    """Running counts over sentence pairs."""

    def __init__(self) -> None:
        self.matches = {name: Matches() for name in MORPHOLOGY_SCORES}
        self.gold_columns: set[str] = set()

    def add(self, gold: Sentence, system: Sentence, words: Sequence[int]) -> None:
        for column in "lemmas", "xpos", "feats":
            if getattr(gold, column).count("_") < len(gold):
                self.gold_columns.add(column)
        # For each word, whether the system has it right.
        xpos = [a == b for a, b in zip(gold.xpos, system.xpos, strict=True)]
        lemmas = list(map(_same_lemma, gold.lemmas, system.lemmas))
        feats = list(map(_same_features, gold.feats, system.feats))
        tags = [f and a in (None, b) for f, a, b in zip(feats, gold.tags, system.tags, strict=True)]
        for name, right in ("XPOS", xpos), ("UFeats", feats), ("Lemmas", lemmas):
            self.matches[name].add(len(words), len(words), sum(right[word] for word in words))
        tagged = [tags[word] and xpos[word] for word in words if gold.tags[word]]
        self.matches["AllTags"].add(len(tagged), len(tagged), sum(tagged))
        self._add_arcs(gold, system, words, tags, lemmas)

    def _add_arcs(
        self,
        gold: Sentence,
        system: Sentence,
        words: Sequence[int],
        right_tags: Sequence[bool],
        right_lemmas: Sequence[bool],
    ) -> None:
        pairs = enumerate(zip(_arcs(gold), _arcs(system), strict=True))
        arcs = {word: (wanted, found) for word, (wanted, found) in pairs if wanted}
        # The heads that have a function word too few, too many or wrong.
        spoiled = {
            arc[0] - 1
            for word, (wanted, found) in arcs.items()
            if wanted != found or not right_tags[word]
            for arc in (wanted, found)
            if arc and arc[1] in FUNCTION_RELATIONS
        }
        scored = {word: arcs[word] for word in words if word in arcs}
        expected = [word for word, (wanted, _) in scored.items() if wanted[1] in CONTENT_RELATIONS]
        given = sum(found[1] in CONTENT_RELATIONS for _, found in scored.values() if found)
        attached = [word for word in expected if arcs[word][0] == arcs[word][1]]
        tagged = sum(right_tags[word] and word not in spoiled for word in attached)
        self.matches["MLAS"].add(len(expected), given, tagged)
        self.matches["BLEX"].add(len(expected), given, sum(right_lemmas[w] for w in attached))

    def scores(self) -> dict[str, float | None]:
        return {
            name: self.matches[name].f1 if columns & self.gold_columns else None
            for name, columns in _NEEDS.items()
        }


def _arcs(sentence: Sentence) -> list[tuple[int, str] | None]:
    return [
        (head, base_relation(label)) if label and head is not None else None
        for head, label in zip(sentence.heads, sentence.labels, strict=True)
    ]


def _same_lemma(gold: str, system: str) -> bool:
    return gold in ("_", system) or normalize("NFC", gold) == normalize("NFC", system)


def _same_features(gold: str, system: str) -> bool:
    return gold == system or _scored_features(gold) == _scored_features(system)


@lru_cache(maxsize=4096)
def _scored_features(feats: str) -> tuple[str, ...]:
    return tuple(sorted(f for f in feats.split("|") if f.partition("=")[0] in UNIVERSAL_FEATURES))
