"""LIFT, the XML in which FLEx, WeSay and ELAN export a lexicon."""

from collections import defaultdict
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from xparse.corpus.dictionaries.dictionary import Lexeme
from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.xml import read_elements


def is_lift(file: OpenFile) -> bool:
    return file.root == "lift"


def read_lift(file: OpenFile) -> Iterator[Lexeme]:
    """The citation form is the headword. Each writing system has lexemes of its own."""
    found: list[tuple[set[str | None], str, Lexeme]] = []
    variants: dict[tuple[str | None, str], list[str]] = defaultdict(list)
    for entry, _ in read_elements(file, {"entry"}):
        if entry.get("dateDeleted") or _is_affix(entry):
            continue
        stems, cited = _spellings(entry.find("lexical-unit")), _spellings(entry.find("citation"))
        others = [_spellings(each) for each in entry.findall("variant") if not _is_affix(each)]
        senses, mains = list(_senses(entry, "")), _main_entries(entry)
        ids = {each.get("id") for each in (entry, *entry.iter("sense"))} | {entry.get("guid")}
        for system, headword in (stems | cited).items():
            forms = tuple(each[system] for each in (stems, *others) if system in each)
            for main in mains:
                variants[main, system] += [headword, *forms]
            for word_class, glosses in senses or ([] if mains else [("", ())]):
                found.append((ids, system, Lexeme(headword, word_class, glosses, forms)))
    for ids, system, lexeme in found:
        more = sorted(form for each in ids for form in variants.get((each, system), ()))
        yield lexeme._replace(forms=(*lexeme.forms, *more))


def _text(element: Element | None) -> str:
    return "" if element is None else "".join(element.itertext()).strip()


def _spellings(element: Element | None) -> dict[str, str]:
    """By writing system. FLEx stores the name of a recording as one more."""
    forms = [] if element is None else element.findall("form")
    texts = {form.get("lang", ""): _text(form.find("text")) for form in forms}
    return {system: text for system, text in texts.items() if text and "audio" not in system}


def _is_affix(element: Element) -> bool:
    kinds = element.findall("trait[@name='morph-type']")
    return any(kind.get("value", "").endswith("fix") for kind in kinds)


def _main_entries(entry: Element) -> list[str]:
    """The ids of the entries of which this is a variant or an irregular form."""
    return [
        relation.get("ref", "")
        for relation in entry.findall("relation")
        if relation.get("ref") and relation.find("trait[@name='variant-type']") is not None
    ]


def _senses(parent: Element, inherited: str) -> Iterator[tuple[str, tuple[str, ...]]]:
    for sense in (*parent.findall("sense"), *parent.findall("subsense")):
        info = sense.find("grammatical-info")
        word_class = inherited if info is None else info.get("value", "")
        # WeSay writes definitions only.
        glosses = sense.findall("gloss/text") or sense.findall("definition/form/text")
        yield word_class, tuple(map(_text, glosses))
        yield from _senses(sense, word_class)
