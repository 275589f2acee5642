"""The interlinear XML that FieldWorks Language Explorer exports (.flextext)."""

from collections import Counter
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.xml import read_elements
from xparse.corpus.formats.passage import Unit
from xparse.corpus.igt.example import GlossedExample, GlossOptions, Results, attempt, build_example
from xparse.support.errors import InputError
from xparse.support.spool import Spool


def is_flex(file: OpenFile) -> bool:
    return file.root in ("document", "interlinear-text") and (
        file.suffix == ".flextext" or any("<interlinear-text" in line for line in file.filled)
    )


def _items(parent: Element, kind: str) -> dict[str, str]:
    """By writing system."""
    found = [(i.get("lang", ""), (i.text or "").strip()) for i in parent if i.get("type") == kind]
    return {system: text for system, text in found if text}


def _language(system: str) -> str:
    return system.partition("-")[0].lower()


def _in_language(items: dict[str, str], language: str) -> str:
    return next((text for system, text in items.items() if _language(system) in (language, "")), "")


def _phrases(file: OpenFile) -> tuple[Sequence[tuple[Element, int]], str]:
    """And the writing system that most words have, or the first of those."""
    # Some versions call a phrase `word`.
    phrases = Spool(read_elements(file, ("phrase", "word")))
    words = (word for phrase, _ in phrases for word in [*phrase.iterfind("words/word")] or [phrase])
    systems = Counter(system for word in words for system in _items(word, "txt"))
    return phrases, max(systems, key=systems.__getitem__, default="")


def _form(word: Element, system: str) -> str | None:
    """None for a word that has only another script of the language. A loan has another language."""
    if forms := _items(word, "txt"):
        foreign = (t for s, t in forms.items() if _language(s) != _language(system))
        return forms.get(system) or next(foreign, None)
    morphs = [_form(morph, system) for morph in word.iterfind("morphemes/morph")]
    joined = "".join(morph.strip("-=") for morph in morphs if morph)
    return next(iter(_items(word, "punct").values()), None if None in morphs else joined)


def _gloss(parent: Element, language: str) -> str:
    glosses = _items(parent, "gls")
    return _in_language(glosses, language) or next(iter(glosses.values()), "")


def flex_texts(file: OpenFile) -> Iterator[Unit]:
    phrases, system = _phrases(file)
    for phrase, line in phrases:
        forms = [_form(word, system) for word in phrase.iterfind("words/word")]
        joined = "" if None in forms else " ".join(filter(None, forms))
        text = _items(phrase, "txt").get(system) or joined
        translations = {name or "translation": t for name, t in _items(phrase, "gls").items()}
        yield Unit(line, phrase.get("guid"), {"text": text, **translations})


def read_flex(file: OpenFile, options: GlossOptions) -> Results:
    phrases, system = _phrases(file)
    system = options.markers.get("text", system)
    for phrase, line in phrases:
        if phrase.find("words/word") is not None:
            yield attempt(_example, phrase, system, options.translation_language, file.name, line)
        elif _items(phrase, "txt") or _items(phrase, "gls"):
            yield InputError("the phrase is not analysed into words", file.name, line)


def _example(phrase: Element, system: str, language: str, path: str, line: int) -> GlossedExample:
    words, glosses, by_morpheme = [], [], []
    for word in phrase.iterfind("words/word"):
        if (form := _form(word, system)) is None:
            raise InputError(f"a word is not written in the writing system {system}", path, line)
        if form:
            words.append(form)
            glosses.append(_gloss(word, language))
            pieces = (_gloss(m, language).strip("-=") for m in word.iterfind("morphemes/morph"))
            by_morpheme.append("-".join(filter(None, pieces)))
    free, literal = _items(phrase, "gls"), _items(phrase, "lit")
    translation = _in_language(free, language) or _in_language(literal, language)
    if not translation and (free or literal):
        others = ", ".join(free | literal)
        cause = f"the translation is in {others}, and --translation-language is {language}"
        raise InputError(cause, path, line)
    return build_example(words, glosses, translation, phrase.get("guid"), path, line, by_morpheme)
