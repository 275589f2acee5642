"""A dictionary as its author wrote it: headwords with a class, glosses and forms."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from xparse.corpus.word_classes import upos_of
from xparse.support.cache import digest

_STEM_TAGS = {"NOUN", "VERB", "ADJ"}
_SHORTEST_STEM = 3
_REMARK, _LEAD = re.compile(r"\(.*?\)|\[.*?\]"), re.compile(r"^(to|an?|the) ")
# Wiktionary glosses an inflected or variant form by its grammar and its headword.
_REFERENCE = re.compile(
    r"[^;:]*\b(?:form|spelling|plural|singular|participle|mutation|comparative|superlative|aspect"
    r"|indicative|imperative|present|past|future|nominative|accusative|genitive|dative|ablative"
    r"|locative|possession) of ([^\s,;:]+?) ?\.?",
    re.IGNORECASE,
)


def spelled(word: str) -> str:
    # Spreadsheets and word processors curl an apostrophe as it is typed.
    return unicodedata.normalize("NFC", word).replace("’", "'")


def casings(word: str) -> list[str]:
    """The word as it is, then in lower case. In Turkish, `İ` is the capital of `i`, `I` of `ı`."""
    word = spelled(word)
    if word.islower():
        return [word]
    dotted = word.replace("İ", "i")
    return list(
        dict.fromkeys([word, word.lower(), dotted.lower(), dotted.replace("I", "ı").lower()])
    )


class Lexeme(NamedTuple):
    """One sense of a headword, or several of one class."""

    headword: str
    word_class: str = ""  # as the dictionary names it
    glosses: tuple[str, ...] = ()
    forms: tuple[str, ...] = ()

    def translations(self) -> list[list[str]]:
        """The words of each choice in the glosses, without remarks and the `to` of an infinitive.

        >>> Lexeme("dem", "v", ("to go (on foot); go.away",)).translations()
        [['go'], ['go', 'away']]
        """
        choices = re.split("[,;/:|]", _REMARK.sub("", ";".join(self.glosses).lower()))
        words = (re.findall(r"[^\s._!?\"“”‘]+", _LEAD.sub("", each.strip())) for each in choices)
        return [each for each in words if each]


@dataclass(frozen=True)
class Dictionary:
    lexemes: Sequence[Lexeme] = ()
    classes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # the user's own table

    @classmethod
    def of(cls, found: Iterable[Lexeme], classes: Mapping[str, tuple[str, ...]]) -> "Dictionary":
        """Without affixes and the marks of clitics and stems, and with references followed."""
        empty = cls((), classes)
        words = (_as_word(each, empty.tags_of(each.word_class)) for each in found)
        return cls([_followed(each) for each in words if each], classes)

    def __len__(self) -> int:
        return len(self.lexemes)

    @cached_property
    def key(self) -> str:
        return digest([sorted(self.classes.items()), *self.lexemes])

    def tags_of(self, word_class: str) -> tuple[str, ...]:
        return self.classes.get(word_class.casefold(), upos_of(word_class))

    def unknown_classes(self) -> Counter[str]:
        """The names of classes that stand for no tag, each with the number of its entries."""
        names = (each.word_class for each in self.lexemes if " " not in each.headword)
        return Counter(
            name
            for name in names
            if name and name.casefold() not in self.classes and not upos_of(name)
        )

    def lemma_pairs(self) -> Iterator[tuple[str, str, tuple[str, ...]]]:
        """Each form, its headword, and the tags of its class, which are none if that is unknown.

        A headword is among its own forms. Phrases are left out.
        """
        for headword, word_class, _, forms in self.lexemes:
            if " " not in headword:
                tags = self.tags_of(word_class)
                yield from ((form, headword, tags) for form in (headword, *forms))


def _as_word(lexeme: Lexeme, tags: tuple[str, ...]) -> Lexeme | None:
    def bare(form: str) -> str:
        form = spelled(form).strip().lstrip("*").strip("=")
        stem = form.strip("-")
        is_stem = len(stem) >= _SHORTEST_STEM and not _STEM_TAGS.isdisjoint(tags)
        return stem if stem == form or is_stem else ""

    if not any(map(str.isalpha, headword := " ".join(bare(lexeme.headword).split()))):
        return None
    forms = dict.fromkeys(map(bare, lexeme.forms))
    return Lexeme(
        headword,
        " ".join(lexeme.word_class.split()),
        tuple(dict.fromkeys(" ".join(gloss.split()) for gloss in lexeme.glosses if gloss.strip())),
        tuple(form for form in forms if form != headword and len(form.split()) == 1),
    )


def _followed(lexeme: Lexeme) -> Lexeme:
    """`cats`, glossed as `plural of cat`, is a form of `cat`."""
    if len(lexeme.glosses) == 1 and (found := _REFERENCE.fullmatch(lexeme.glosses[0])):
        headword = spelled(found[1])
        forms = (form for form in (lexeme.headword, *lexeme.forms) if form != headword)
        return (
            lexeme if " " in lexeme.headword else Lexeme(headword, lexeme.word_class, (), (*forms,))
        )
    return lexeme
