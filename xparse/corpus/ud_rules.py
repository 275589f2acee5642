"""What the guidelines of Universal Dependencies say of tags and relations in every language."""

from functools import lru_cache

import numpy as np

from xparse.corpus.supervision import Floats
from xparse.corpus.ud import RELATIONS, UPOS, base_relation

_NOMINAL = {"ADJ", "DET", "NUM", "PRON", "PROPN"}
_LINKERS = set(UPOS) - _NOMINAL - {"AUX", "INTJ", "NOUN", "VERB", "PUNCT"}
# The only tags that UD's validator lets these relations have.
TAGS_OF_RELATION = {
    "advmod": {"ADV", "ADJ", "CCONJ", "DET", "PART", "SYM"},
    "aux": {"AUX"},
    "case": set(UPOS) - _NOMINAL - {"AUX", "PUNCT"},
    "cc": _LINKERS,
    "cop": {"AUX", "PRON", "DET", "SYM"},
    "det": {"DET", "PRON"},
    "expl": {"PRON", "DET", "PART"},
    "mark": _LINKERS | {"VERB"},
    "nummod": {"NUM", "NOUN", "SYM"},
    "punct": {"PUNCT"},
}
# What function words usually are. Other relations are allowed, but rare.
_RELATIONS_OF_TAG = {
    "ADP": {"case", "mark", "fixed", "compound"},
    "AUX": {"aux", "cop"},
    "CCONJ": {"cc"},
    "DET": {"det"},
    "PART": {"advmod", "mark", "case", "discourse", "compound", "dep"},
    "PUNCT": {"punct"},
    "SCONJ": {"mark", "fixed"},
}
_FORBIDDEN, _RARE = 0.01, 0.1


@lru_cache(maxsize=64)
def relation_odds(tags: tuple[str, ...], labels: tuple[str, ...]) -> Floats:
    """[tags, labels]: 1 where a word of that tag may well have the relation, and else less."""

    def odds(tag: str, relation: str) -> float:
        if tag not in UPOS or relation not in RELATIONS:
            return 1
        if tag not in TAGS_OF_RELATION.get(relation, UPOS):
            return _FORBIDDEN
        if relation in _RELATIONS_OF_TAG.get(tag, RELATIONS):
            return 1
        return _FORBIDDEN if tag == "PUNCT" else _RARE

    return np.array([[odds(t, base_relation(x)) for x in labels] for t in tags], np.float32)


@lru_cache(maxsize=64)
def head_odds(tags: tuple[str, ...]) -> Floats:
    """[tags]: punctuation is a leaf, and so as a rule are function words."""
    odds = [_FORBIDDEN if t == "PUNCT" else _RARE if t in _RELATIONS_OF_TAG else 1 for t in tags]
    return np.array(odds, np.float32)
