"""A word's spelling, lemma, features and glosses."""

import re
import unicodedata
from collections.abc import Container, Mapping

from xparse.corpus.sentence import Sentence
from xparse.server.correcting.drafts.fixing import NONE, copied, with_tag
from xparse.server.correcting.drafts.sentences import with_own_text
from xparse.server.drawing import GLOSSING
from xparse.server.tokens import column_of, items_of, misc_values, multiword_around, with_value
from xparse.support.errors import InputError

Usage = Container[tuple[str | None, str]]  # the tags and names of features that occur together

_VALUE = r"[A-Z0-9][A-Za-z0-9]*"
_FEATURE = re.compile(rf"[A-Z][A-Za-z0-9]*(\[[a-z0-9]+\])?=({_VALUE}(,{_VALUE})*)?")
_NOMINAL, _VERBAL = "NOUN PROPN PRON DET ADJ NUM", "VERB AUX"
_USUAL_TAGS = {
    name: tags.split()
    for names, tags in {
        "Aspect Evident Mood Tense VerbForm Voice": f"{_VERBAL} PART",
        "Animacy Gender NounClass Number": f"{_NOMINAL} {_VERBAL}",
        "Case Definite": f"{_NOMINAL} ADP",
        "Clusivity Person Polite": f"PRON DET {_VERBAL}",
        "Degree": "ADJ ADV",
        "Deixis PronType": "PRON DET ADV",
        "Poss Reflex": "PRON DET ADJ",
        "NumType": "NUM ADJ ADV DET",
    }.items()
    for name in names.split()
}


def retagged(draft: Sentence, word: int, tag: str, usage: Usage) -> Sentence:
    """Features that do not go with the new tag were the old one's, unless a gloss gave them."""
    result, old = with_tag(draft, word, tag), draft.tags[word]
    is_glossed = not misc_values(draft.misc[word]).keys().isdisjoint(GLOSSING.values())
    if old == tag or (old is None and is_glossed):
        return result
    named = ((item, item.partition("=")[0]) for item in items_of(draft.feats[word]))
    result.feats[word] = column_of(
        item for item, name in named if tag in _USUAL_TAGS.get(name, [tag]) or (tag, name) in usage
    )
    return result


def changed_features(features: str, typed: str) -> str:
    """`Case=Nom` sets a feature, and `Case=` removes it. The others stay."""
    values = misc_values("_" if features == NONE else features)
    for item in re.findall(r"[^\s|]+", typed):
        if not _FEATURE.fullmatch(item):
            raise InputError(f"{item[:60]!r} is no feature; write one as Case=Nom")
        name, _, value = item.partition("=")
        values[name] = ",".join(sorted(set(value.split(",")), key=str.lower))
    items = sorted((f"{name}={value}" for name, value in values.items() if value), key=str.lower)
    return "|".join(items) or NONE


def with_fields(draft: Sentence, word: int, fields: Mapping[str, str]) -> Sentence:
    """A lemma or features that are empty are left to the parser, and `_` says there are none."""
    result = copied(draft)
    for field, typed in fields.items():
        value = " ".join(unicodedata.normalize("NFC", typed).split())
        if field in GLOSSING:
            if "|" in value:
                raise InputError("a gloss cannot hold |, which parts the items of MISC")
            result.misc[word] = with_value(result.misc[word], GLOSSING[field], value)
        elif field == "lemma":
            result.lemmas[word] = {"": "_", "_": NONE}.get(value, value)
        elif field == "features":
            result.feats[word] = changed_features("_", value.strip("_")) if value else "_"
        elif field == "xpos":
            result.xpos[word] = value.replace(" ", "_") or "_"
        elif field in ("form", "token"):
            result = _respelled(result, word, value, field == "token")
        else:
            raise InputError(f"a word has no {field[:60]!r}")
    return result


def _respelled(draft: Sentence, word: int, spelling: str, is_of_token: bool) -> Sentence:
    token = multiword_around(draft, word)
    if not spelling or (token and " " in spelling):
        raise InputError("a word needs a spelling, and a multiword token cannot hold a space")
    result = copied(draft)
    if not (token and is_of_token):
        result.forms[word] = spelling
    if token and (is_of_token or "".join(draft.forms[token.start : token.end]) == token.form):
        form = spelling if is_of_token else "".join(result.forms[token.start : token.end])
        span = f"{token.start + 1}-{token.end}\t"
        result.extra_lines = [
            (before, line.replace(span + token.form, span + form, 1))
            for before, line in draft.extra_lines
        ]
    return with_own_text(result)
