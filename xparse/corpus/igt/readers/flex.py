"""The interlinear XML that FieldWorks Language Explorer exports (.flextext)."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.skipped import ANALYSIS, Reason
from xparse.corpus.files.xml import read_elements
from xparse.corpus.formats.passage import Sides, Unit, spoken, with_distinct_ids
from xparse.corpus.igt.draft import Draft, Drafts, clean
from xparse.corpus.igt.example import GlossOptions, attempt
from xparse.corpus.igt.readers.flex_words import form_of, in_language, items, word_of
from xparse.corpus.igt.words import Word, is_word
from xparse.support.errors import InputError
from xparse.support.spool import Spool

_OTHER_SYSTEM = Reason(
    "phrases with words in another writing system only", "name that system with --side"
)
_MARK = re.compile(r"[?!]+|\.+|-+|.")
_OPENING = "¿¡([{«“„‘"


def is_flex(file: OpenFile) -> bool:
    return file.root in ("document", "interlinear-text") and (
        file.suffix == ".flextext" or any("<interlinear-text" in line for line in file.filled)
    )


def _phrases(file: OpenFile) -> tuple[Sequence[tuple[Element, int]], list[str]]:
    """And the writing systems of the words, first the one that most have."""
    # Some versions call a phrase `word`.
    phrases = Spool(read_elements(file, ("phrase", "word")))
    words = (word for phrase, _ in phrases for word in [*phrase.iterfind("words/word")] or [phrase])
    systems = Counter(system for word in words for system in items(word, "txt"))
    return phrases, [system for system, _ in systems.most_common()] or [""]


def _spoken(phrase: Element) -> tuple[str, ...]:
    times = (phrase.get(f"{edge}-time-offset", "") for edge in ("begin", "end"))
    start, end = (int(time) if time.isdecimal() and len(time) < 15 else None for time in times)
    return spoken(phrase.get("speaker", ""), start, end)


def flex_sides(file: OpenFile) -> Sides:
    """Each writing system of the words can be named too."""
    phrases, systems = _phrases(file)
    units = Spool(with_distinct_ids(_units(file, phrases, systems)))
    filled = {name: None for unit in units for name, text in unit.texts.items() if text}
    translations = [name for name in filled if name != "text" and not name.startswith("text ")]
    aliases = {system: f"text {system}" for system in systems[1:]} | {systems[0]: "text"}
    aliases = {name: side for name, side in aliases.items() if name}
    aliases |= {"translation": translations[0]} if translations else {}
    return Sides(units, ["text", *translations], "text", aliases)


def _text(phrase: Element, system: str) -> str:
    forms = [form_of(word, system) for word in phrase.iterfind("words/word")]
    joined = "" if None in forms else " ".join(filter(None, forms))
    return items(phrase, "txt").get(system) or joined


def _units(
    file: OpenFile, phrases: Sequence[tuple[Element, int]], systems: Sequence[str]
) -> Iterator[Unit]:
    for phrase, line in phrases:
        texts = {"text": _text(phrase, systems[0])}
        texts |= {f"text {system}": _text(phrase, system) for system in systems[1:]}
        texts |= {name or "translation": text for name, text in items(phrase, "gls").items()}
        words = phrase.findall("words/word") or [phrase]
        others = (next(iter(items(word, "txt").values()), "") for word in words)
        lost = "" if texts["text"] or file.side in systems[1:] else " ".join(others)
        file.skipped.add(_OTHER_SYSTEM, lost, line)
        file.skipped.add_rest(ANALYSIS, phrase.itertext(), [lost, *texts.values()], line)
        yield Unit(line, phrase.get("guid"), texts, comments=_spoken(phrase))


def read_flex(file: OpenFile, options: GlossOptions) -> Drafts:
    phrases, systems = _phrases(file)
    system = options.markers.get("text", systems[0])
    for phrase, line in phrases:
        if phrase.find("words/word") is not None:
            yield attempt(_example, phrase, system, options.translation_language, file.name, line)
        elif items(phrase, "txt") or items(phrase, "gls"):
            yield InputError("the phrase is not analysed into words", file.name, line)


def _example(phrase: Element, system: str, language: str, path: str, line: int) -> Draft:
    words: list[Word] = []
    for word in phrase.iterfind("words/word"):
        if (form := form_of(word, system)) is None:
            raise InputError(f"a word is not written in the writing system {system}", path, line)
        if items(word, "punct"):
            words += map(Word, _marks(clean(form)))
        elif form:
            words.append(word_of(word, clean(form), system, language))
    free, literal = items(phrase, "gls"), items(phrase, "lit")
    translation = in_language(free, language) or in_language(literal, language)
    others = free | {f"literal {name}".strip(): text for name, text in literal.items()}
    others = {name: text for name, text in others.items() if text != translation}
    written = clean(items(phrase, "txt").get(system, ""))
    spaces = _spaces([word.form for word in words], written) if words else []
    words = [word._replace(is_spaced=space) for word, space in zip(words, spaces, strict=True)]
    place = phrase.get("guid"), path, line
    return Draft(words, translation, *place, written, _spoken(phrase), others)


def _marks(text: str) -> list[str]:
    """FLEx keeps a run of punctuation together, and numbers too."""
    chunks = ([chunk] if is_word(chunk) else _MARK.findall(chunk) for chunk in text.split())
    return [mark for marks in chunks for mark in marks]


def _spaces(forms: Sequence[str], written: str) -> list[bool]:
    """Whether a space follows each: as written, or else as is usual beside punctuation."""
    spaces, place = [], 0
    for form in forms:
        if not written.startswith(form, place):
            break
        place += len(form)
        spaces.append(written[place : place + 1] in " ")
        place += spaces[-1]
    if len(spaces) == len(forms):
        return spaces
    closes = [
        unicodedata.category(form[0]) in ("Pe", "Pf") or form[0] in ".,;:?!…" for form in forms
    ]
    return [not (a in _OPENING or b) for a, b in zip(forms, [*closes[1:], False], strict=True)]
