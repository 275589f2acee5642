"""A FLEx word as the words of UD: its clitics apart, each with its citation form and class."""

from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from xparse.corpus.igt.example import is_word
from xparse.corpus.language_codes import language_of

_CLITICS = ("clitic", "enclitic", "proclitic")
_STEMS = ("stem", "root", "bound stem", "bound root", "particle", "phrase")


class Word(NamedTuple):
    form: str
    gloss: str = ""
    morpheme_gloss: str = ""
    lemma: str = ""
    category: str = ""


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


def words_of(word: Element, form: str, system: str, language: str) -> list[Word]:
    morphs = word.findall("morphemes/morph")
    spelled = [(form_of(morph, system) or "").strip("-=~∅Ø0*^") for morph in morphs]
    is_clitic = [
        bool(is_word(text) and _is_clitic(morph, system))
        for morph, text in zip(morphs, spelled, strict=True)
    ]
    inner = [index for index, clitic in enumerate(is_clitic) if not clitic]
    start, end = (inner[0], inner[-1] + 1) if inner else (0, min(1, len(morphs)))
    before, after = spelled[:start], spelled[end:]
    host = _host(form, "".join(before), "".join(spelled[start:end]), "".join(after))
    if not ((before or after) and host):
        start, end, host = 0, len(morphs), form
    own = _word(host, morphs[start:end], system, language)
    gloss = _item(word, "gls", language)
    own = own._replace(
        # The gloss of the whole word takes in its clitics.
        gloss="" if end - start < len(morphs) and own.morpheme_gloss else gloss,
        category=_item(word, "pos", language) or own.category,
    )
    words = [_word(t, [m], system, language) for m, t in zip(morphs, spelled, strict=True)]
    return [*words[:start], own, *words[end:]]


def _is_clitic(morph: Element, system: str) -> bool:
    return morph.get("type") in _CLITICS or "=" in (form_of(morph, system) or "")


def _host(form: str, before: str, own: str, after: str) -> str:
    """As it is written, unless the clitics have changed their shape."""
    rest = form[len(before) : len(form) - len(after)].strip("-= ")
    fits = form.lower().startswith(before.lower()) and form.lower().endswith(after.lower())
    return rest if fits and rest and rest.lower() != own.lower() else own


def _word(form: str, morphs: Sequence[Element], system: str, language: str) -> Word:
    pieces = (_item(morph, "gls", language).strip("-=") for morph in morphs)
    stems = morphs if len(morphs) == 1 else [m for m in morphs if m.get("type") in _STEMS]
    lemma = category = ""
    if len(stems) == 1:
        lemma = _item(stems[0], "cf", system).strip("-=*")
        # An affix such as `v>n` changes the class of its stem.
        is_derived = any(">" in _item(morph, "msa", language) for morph in morphs)
        category = "" if is_derived else _item(stems[0], "msa", language)
    return Word(form, "", "-".join(filter(None, pieces)), lemma, category)
