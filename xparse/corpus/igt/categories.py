"""The UPOS of the word classes that linguists name in FLEx, where a name leaves no doubt."""

from xparse.corpus.ud import UPOS

_NAMES = {
    "NOUN": "n, common noun",
    "PROPN": "nprop, proper noun",
    "VERB": "v, vi, vt, vd, transitive verb, intransitive verb, ditransitive verb",
    "AUX": "auxiliary, auxiliary verb, cop, copula",
    "PRON": "pro, pers, pronoun, personal pronoun",
    "ADJ": "adjective",
    "ADV": "adverb",
    "ADP": "prep, post, postp, adposition, preposition, postposition",
    "DET": "art, article, determiner",
    "NUM": "cardnum, numeral, cardinal numeral",
    "CCONJ": "coordconn, coordinating connective",
    "SCONJ": "subordconn, subordinating connective, complementizer",
    "INTJ": "interj, interjection",
}
_TAGS = {name: tag for tag in UPOS for name in (tag.lower(), *_NAMES.get(tag, "").split(", "))}
# In a grammar these are as often a participle and an unknown class.
_DOUBTFUL = ("", "part", "x")


def upos_of(category: str) -> str | None:
    name = " ".join(category.lower().split())
    return None if name in _DOUBTFUL else _TAGS.get(name)
