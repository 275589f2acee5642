"""Linguists' names for word classes, and the UD tags that they may stand for."""

import re
import unicodedata
from functools import lru_cache

from xparse.corpus.ud import UPOS

# English, then the Spanish, Portuguese, French and Indonesian of other field lexicons.
_NAMES = {
    "NOUN": "n, nn, nm, nf, nc, subst, substantive, classifier, clf, nome, nom, nombre,"
    " sustantivo, substantivo, substantif, nomina",
    "PROPN": "nprop, np, npr, name, prop n, n prop, proper n, proper noun, noun proper, toponym,"
    " nom propre, nombre propio, nome proprio",
    "VERB": "v, vb, vi, vt, vd, vr, vtr, vintr, vbi, participle, ptcp, converb, infinitive,"
    " verbo, verbe, verba",
    "NOUN VERB": "vn, verbal noun, gerund",
    "AUX": "auxiliary, cop, copula, auxiliary verb, aux verb, aux v, v aux, vaux, verb auxiliary,"
    " copula verb, copular verb, v cop, auxiliar, auxiliaire, verbo auxiliar, verbe auxiliaire",
    "AUX VERB": "modal, modal verb",
    "PRON": "pro, prn, pers, pronoun, relpro, pronome, pronombre, pronom, pronomina",
    "DET PRON": "dem, demonstrative, poss, possessive, demonstrative pronoun, possessive pronoun,"
    " demostrativo, demonstrativo, demonstratif, posesivo, possessivo, possessif",
    "ADV DET PRON": "interrog, interrogative, question word, wh, pro form, interrogativo,"
    " interrogatif",
    "ADJ": "adjective, adjetivo, adjectivo, adjectif, adjektiva",
    "ADJ NUM": "ordnum, ordinal, ordinal numeral, ordinal number",
    "ADV": "adverb, adverbial, adverbio, adverbe, adverbia",
    "ADP": "prep, post, postp, adposition, preposition, postposition, preposicion, preposicao,"
    " posposicion, posposicao, preposisi",
    "DET": "art, article, determiner, articulo, artigo, determinante, determinant",
    "DET NUM": "quant, quantifier",
    "NUM": "cardnum, numeral, number, cardinal, numero, numeralia",
    "CCONJ": "coordconn, coord, coordinator, coordinating connective, coordinating conjunction,"
    " coord conj, conj coord",
    "SCONJ": "subordconn, subord, subordinator, complementizer, complementiser, advlizer,"
    " adverbializer, subordinating connective, subordinating conjunction, subord conj, conj subord",
    "CCONJ SCONJ": "conj, conjunction, conn, connective, conjuncion, conjuncao, conjonction,"
    " konjungsi",
    "PRON SCONJ": "relativizer, relativiser",
    "PART": "particle, prt, ptcl, verbprt, nomprt, particula, particule, partikel",
    "PART VERB": "part",  # as often a participle
    "INTJ": "interj, interjection, excl, exclamation, interjeccion, interjeicao, interjeksi",
    "ADV INTJ": "ideo, ideophone",
    "PUNCT": "punctuation",
    "SYM": "symbol",
}
_TAGS = {
    **{tag.lower(): (tag,) for tag in UPOS if tag != "X"},
    **{name: tuple(tags.split()) for tags, names in _NAMES.items() for name in names.split(", ")},
}
# These only qualify a class that is named beside them: `dem pron`, `modal particle`.
_WEAK = frozenset(
    {"pers", "dem", "demonstrative", "poss", "possessive", "interrog", "interrogative", "wh"}
    | {"modal", "adverbial", "number", "name", "part", "post", "excl", "nom", "coord", "subord"}
)
_NO_WORD = re.compile(r"\b(phrase|phr|clause|(af|suf|pre|in|circum)fix|sfx|pfx|marker|proverb)\b")
_EITHER = re.compile(r"[/,;|&]| or | and ")


@lru_cache(maxsize=4096)
def upos_of(name: str) -> tuple[str, ...]:
    """Every tag that a word of this class may have, or none if the name is unknown.

    >>> upos_of("n.masc"), upos_of("properNoun"), upos_of("conjunction"), upos_of("idiom")
    (('NOUN',), ('PROPN',), ('CCONJ', 'SCONJ'), ())
    """
    if name.strip() in UPOS:
        return (name.strip(),)
    spaced = unicodedata.normalize("NFD", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name)).lower()
    plain = "".join(letter for letter in spaced if not unicodedata.combining(letter))
    # What stands in brackets or after a colon qualifies the class: `verb (takes a noun)`.
    head = re.split(r"(?<=.)[(:\[]| - ", plain)[0]
    return tuple(sorted({tag for choice in _EITHER.split(head) for tag in _tags_of(choice)}))


def _tags_of(name: str) -> tuple[str, ...]:
    words = re.findall(r"[^\W\d_]+", name)
    if _NO_WORD.search(" ".join(words)):
        return ()
    # English puts the head last, as in `verb particle`; abbreviations put it first, as in `n.num`.
    order = 1 if "." in name.rstrip(". ") else -1
    pairs = [" ".join(words[i : i + 2]) for i in range(len(words) - 1)]
    singles = sorted(words[::order], key=lambda word: word in _WEAK)
    return next((_TAGS[known] for known in (*pairs, *singles) if known in _TAGS), ())
