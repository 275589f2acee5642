"""A Toolbox lexicon in the markers of the Multi-Dictionary Formatter, also as FLEx exports it."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from xparse.corpus.dictionaries.dictionary import Lexeme
from xparse.corpus.files.opened import OpenFile

_FIELD = re.compile(r"\\(\S+)\s*(.*)")
_GLOSSES, _DEFINITIONS = {"g", "ge", "gn", "gr"}, {"d", "de", "dn", "dr"}
# Variants, the parser's alternates, and the cells of a paradigm.
_FORMS = re.compile(r"va|a|pdv|sg|pl|rd|[1-4][sdpie]")
_STYLE = re.compile(r"\|\w+\{(.*?)\}|\bf[a-z]:")


@dataclass
class _Sense:
    word_class: str = ""
    has_own_class: bool = False
    glosses: list[str] = field(default_factory=list)
    definitions: list[str] = field(default_factory=list)


def is_mdf(file: OpenFile) -> bool:
    return any(re.match(r"\\lx(_\w+)?\s", line) for line in file.filled)


def read_mdf(file: OpenFile) -> Iterator[Lexeme]:
    """A subentry is an entry. One that only points to its main entry is a form of that."""
    lexemes: list[Lexeme] = []
    variants: dict[str, list[str]] = defaultdict(list)
    for record in _records(file):
        first = dict(reversed(record))
        stem, senses = record[0][1], _senses(record)
        listed = (text for marker, text in record if _FORMS.fullmatch(marker))
        forms = (stem, *(form for text in listed for form in re.split(r"\s*[,;]\s*", text)))
        if not senses and "mn" in first:
            variants[re.sub(r"\s*\d+$", "", first["mn"])] += forms
            continue
        for sense in senses or [_Sense()]:
            glosses = tuple(sense.glosses or sense.definitions)
            lexemes.append(Lexeme(first.get("lc", stem), sense.word_class, glosses, forms))
    for lexeme in lexemes:
        yield lexeme._replace(forms=(*lexeme.forms, *variants.get(lexeme.headword, ())))


def _records(file: OpenFile) -> Iterator[list[tuple[str, str]]]:
    """Each entry's filled fields, the headword first. FLEx adds a language, as in `\\ps_Eng`."""
    fields: list[list[str]] = []
    for _, line in file.lines():
        if found := _FIELD.match(line.strip().lstrip("\ufeff")):
            fields.append([found[1], found[2]])
        elif fields:
            fields[-1][1] += f" {line.strip()}"
    opener = next((marker for marker, _ in fields if marker.partition("_")[0] == "lx"), "")
    record: list[tuple[str, str]] = []
    for marker, text in fields:
        name, text = marker.partition("_")[0], _STYLE.sub(r"\1", text).strip()
        if marker == opener or name == "se":
            yield from [record] if record else []
            record = [(name, text)]
        elif record and text:
            record.append((name, text))
    yield from [record] if record else []


def _senses(record: list[tuple[str, str]]) -> list[_Sense]:
    """`\\ps` may stand before the senses that it holds for, or within each."""
    senses, previous = [_Sense()], ""
    for marker, text in record:
        sense = senses[-1]
        is_glossed = sense.glosses or sense.definitions
        if marker == "sn" and is_glossed:
            senses.append(_Sense(sense.word_class))
        elif marker == "ps" and not (sense.has_own_class or (sense.word_class and is_glossed)):
            sense.word_class, sense.has_own_class = text, True
        elif marker == "ps" and previous != "ps":  # or else it is the same in another language
            senses.append(_Sense(text, True))
        elif marker in _GLOSSES:
            sense.glosses.append(text.replace("_", " "))
        elif marker in _DEFINITIONS:
            sense.definitions.append(text)
        previous = marker
    return [each for each in senses if each.word_class or each.glosses or each.definitions]
