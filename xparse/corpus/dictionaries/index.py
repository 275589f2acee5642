"""The classes of a dictionary's words: all of it that parsing needs, and that an export keeps."""

import base64
import lzma
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from xparse.corpus.dictionaries.affixes import Affixes
from xparse.corpus.dictionaries.dictionary import Dictionary, Lexeme, casings

_AUXILIARY = re.compile(r"be|is|cop|aux|can|must|may|will|should|be able( to)?|être|ser|estar")
_LETTER_NAME = re.compile(r"The name of the \S+ letter")


class Classes(NamedTuple):
    """Of one word. Bit n stands for the nth class."""

    as_headword: int = 0
    as_form: int = 0
    by_affix: int = 0  # only for a word that is not listed
    is_auxiliary: bool = False  # by its gloss

    @property
    def listed(self) -> int:
        return self.as_headword | self.as_form


@dataclass(frozen=True, repr=False)
class ClassIndex:
    key: str  # of the dictionary
    names: tuple[str, ...]
    headwords: Mapping[str, int]
    forms: Mapping[str, int]
    auxiliaries: frozenset[str]
    affixes: Affixes

    @classmethod
    def of(cls, dictionary: Dictionary) -> "ClassIndex":
        lexemes = [each for each in dictionary.lexemes if _shows_class(each, dictionary)]
        names = tuple(sorted({each.word_class for each in lexemes}))
        bits = {name: 1 << number for number, name in enumerate(names)}
        headwords: dict[str, int] = {}
        forms: dict[str, int] = {}
        auxiliaries: set[str] = set()
        for lexeme in lexemes:
            headword, bit = lexeme.headword, bits[lexeme.word_class]
            headwords[headword] = headwords.get(headword, 0) | bit
            for form in lexeme.forms:
                forms[form] = forms.get(form, 0) | bit
            is_verb = "VERB" in dictionary.tags_of(lexeme.word_class)
            if is_verb and any(
                _AUXILIARY.fullmatch(" ".join(t)) for t in lexeme.translations()[:1]
            ):
                auxiliaries.update([headword, *lexeme.forms])
        paradigms = ((each.headword, each.forms, bits[each.word_class]) for each in lexemes)
        affixes = Affixes().with_paradigms(paradigms)
        return cls(dictionary.key, names, headwords, forms, frozenset(auxiliaries), affixes)

    def with_text(self, words: Iterable[str]) -> "ClassIndex":
        """With the affixes that these words show."""
        unlisted = {casings(word)[-1] for word in words} - self.headwords.keys()
        unlisted = {word for word in unlisted if word not in self.forms}
        return replace(self, affixes=self.affixes.with_text(unlisted, self.headwords))

    def classes_of(self, word: str) -> Classes:
        spellings, as_headword, as_form, by_affix = casings(word), 0, 0, 0
        for each in spellings:
            as_headword |= self.headwords.get(each, 0)
            as_form |= self.forms.get(each, 0)
        for each in () if as_headword or as_form else spellings:
            by_affix |= self.affixes.classes_of(each, self.headwords)
        return Classes(as_headword, as_form, by_affix, not self.auxiliaries.isdisjoint(spellings))

    def to_dict(self) -> dict[str, Any]:
        return {
            "key": self.key,
            "names": self.names,
            "headwords": _packed(self.headwords),
            "forms": _packed(self.forms),
            "auxiliaries": " ".join(sorted(self.auxiliaries)),
            "affixes": vars(self.affixes),
        }

    @classmethod
    def from_dict(cls, saved: Mapping[str, Any]) -> "ClassIndex":
        return cls(
            saved["key"],
            tuple(saved["names"]),
            _unpacked(saved["headwords"]),
            _unpacked(saved["forms"]),
            frozenset(saved["auxiliaries"].split()),
            Affixes(**saved["affixes"]),
        )


def _shows_class(lexeme: Lexeme, dictionary: Dictionary) -> bool:
    """The names of letters look like function words, and are all but absent from texts."""
    is_left_out = dictionary.classes.get(lexeme.word_class.casefold()) == ()
    is_letter = any(map(_LETTER_NAME.match, lexeme.glosses))
    return bool(lexeme.word_class) and not (is_left_out or is_letter or " " in lexeme.headword)


def _packed(classes: Mapping[str, int]) -> str:
    """A line for each set of classes, with its words in order, which compresses best."""
    groups = defaultdict(list)
    for word in sorted(classes):
        groups[classes[word]].append(word)
    lines = "\n".join(f"{bits:x} {' '.join(words)}" for bits, words in groups.items())
    return base64.b64encode(lzma.compress(lines.encode(), preset=1)).decode()


def _unpacked(packed: str) -> dict[str, int]:
    classes: dict[str, int] = {}
    for line in filter(None, lzma.decompress(base64.b64decode(packed)).decode().split("\n")):
        bits, *words = line.split(" ")
        classes |= dict.fromkeys(words, int(bits, 16))
    return classes
