"""A FLEx word with its morphemes, citation forms and classes."""

from xml.etree.ElementTree import Element

from xparse.corpus.igt.words import Morpheme, Word, linked, typed
from xparse.corpus.language_codes import language_of


def items(parent: Element, kind: str) -> dict[str, str]:
    """By writing system."""
    found = [(i.get("lang", ""), (i.text or "").strip()) for i in parent if i.get("type") == kind]
    return {system: text for system, text in found if text}


def in_language(texts: dict[str, str], language: str) -> str:
    wanted = language_of(language), ""
    return next((text for system, text in texts.items() if language_of(system) in wanted), "")


def form_of(word: Element, system: str) -> str | None:
    """None for a word that has only another script of the language. A loan has another language."""
    if forms := items(word, "txt"):
        foreign = (t for s, t in forms.items() if language_of(s) != language_of(system))
        return forms.get(system) or next(foreign, None)
    morphs = [form_of(morph, system) for morph in word.iterfind("morphemes/morph")]
    joined = "".join(morph.strip("-=") for morph in morphs if morph)
    return next(iter(items(word, "punct").values()), None if None in morphs else joined)


def _item(parent: Element, kind: str, language: str) -> str:
    texts = items(parent, kind)
    return texts.get(language) or in_language(texts, language) or next(iter(texts.values()), "")


def word_of(word: Element, form: str, system: str, language: str) -> Word:
    morphemes = [_morpheme(each, system, language) for each in word.iterfind("morphemes/morph")]
    gloss, category = _item(word, "gls", language), _item(word, "pos", language)
    return Word(form, gloss, linked(morphemes), category)


def _morpheme(morph: Element, system: str, language: str) -> Morpheme:
    gloss, category = _item(morph, "gls", language), _item(morph, "msa", language)
    found = Morpheme(form_of(morph, system) or "", gloss, category, _item(morph, "cf", system))
    return typed(found, morph.get("type", ""))
