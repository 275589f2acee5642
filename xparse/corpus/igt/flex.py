"""The interlinear XML that FieldWorks Language Explorer exports (.flextext)."""

from xml.etree.ElementTree import Element

from xparse.corpus.igt.example import (
    GlossedExample,
    GlossedFile,
    Lines,
    Results,
    attempt,
    build_example,
)
from xparse.corpus.igt.xml_tree import read_elements


def read_flex(lines: Lines, file: GlossedFile) -> Results:
    # Some versions call a phrase `word`, so it is known by what it holds.
    for phrase, line in read_elements(lines, file.name, lambda e: e.find("words") is not None):
        if phrase.find("words/word") is not None:
            yield attempt(_example, phrase, file, line)


def _item(parent: Element, kind: str, language: str | None = None) -> str:
    """The text of an item: in the language if there is one, or else the first."""
    items = [i for i in parent.findall("item") if i.get("type") == kind and (i.text or "").strip()]
    items.sort(key=lambda item: item.get("lang", "").partition("-")[0] != language)
    return (items[0].text or "").strip() if items else ""


def _example(phrase: Element, file: GlossedFile, line: int) -> GlossedExample:
    language = file.translation_language
    words, glosses, by_morpheme = [], [], []
    for word in phrase.iterfind("words/word"):
        morphs = word.findall("morphemes/morph")
        form = _item(word, "txt") or _item(word, "punct")
        if form := form or "".join(_item(morph, "txt").strip("-=") for morph in morphs):
            words.append(form)
            glosses.append(_item(word, "gls", language))
            pieces = (_item(morph, "gls", language).strip("-=") for morph in morphs)
            by_morpheme.append("-".join(filter(None, pieces)))
    translation = _item(phrase, "gls", language) or _item(phrase, "lit", language)
    return build_example(
        words, glosses, translation, phrase.get("guid"), file.name, line, by_morpheme
    )
