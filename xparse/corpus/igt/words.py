"""A glossed word and its morphemes, as every format gives them."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import NamedTuple

from xparse.corpus.igt.features import is_lexical

BOUNDARIES = "-=~"
_SEGMENTATION = re.compile(r"[-=][∅Ø](?![^-=])|^[∅Ø][-=]|[-=~<>]")


def is_word(token: str) -> bool:
    return any(unicodedata.category(c)[0] in "LNS" for c in token)


def is_silent(form: str) -> bool:
    return not is_word(form.strip("-=~∅Ø0*^"))


def without_boundaries(form: str) -> str:
    """And without zero morphemes."""
    joined = _SEGMENTATION.sub("", form)
    return joined if any(map(str.isalnum, joined)) else form


class Morpheme(NamedTuple):
    form: str
    gloss: str = ""
    category: str = ""
    citation: str = ""
    boundary: str = "-"  # that comes before it, unless it is the first
    is_bound: bool = False  # known to be an affix or a clitic


class Word(NamedTuple):
    """`gloss`, `category` and `citation` are those of the whole word."""

    form: str
    gloss: str = ""
    morphemes: tuple[Morpheme, ...] = ()
    category: str = ""
    citation: str = ""
    is_spaced: bool = True

    def tier(self, name: str) -> str:
        """The morphemes' forms or glosses with their boundaries; `?` is a missing one."""
        if not any(getattr(each, name) for each in self.morphemes):
            return ""
        return "".join(m.boundary + (getattr(m, name) or "?") for m in self.morphemes)[1:]

    def respelled(self, change: Callable[[str], str]) -> "Word":
        """With a change to its form, and to its morphemes' forms and citation forms."""
        morphemes = (
            m._replace(form=change(m.form), citation=change(m.citation)) for m in self.morphemes
        )
        return self._replace(form=change(self.form), morphemes=tuple(morphemes))

    @property
    def stems(self) -> list[Morpheme]:
        if len(self.morphemes) == 1:
            return list(self.morphemes)
        free = [each for each in self.morphemes if not each.is_bound]
        return free if len(free) == 1 else [each for each in free if is_lexical(each.gloss)]

    @property
    def lemma(self) -> str:
        """A compound has none, unless the whole word has a citation form."""
        found = self.citation or (stems[0].citation if len(stems := self.stems) == 1 else "")
        # Morphemes with their boundaries, or a template such as `za\thkäf/é`, are no headword.
        is_form = not is_silent(found) and not re.search(r"\\|=| -|- ", found.strip("-="))
        return found.strip(BOUNDARIES + "*") if is_form else ""

    @property
    def word_class(self) -> str:
        if self.category:
            return self.category
        # An affix such as `v>n` changes the class of its stem.
        if any(">" in each.category.strip("<>") for each in self.morphemes):
            return ""
        classes = {stem.category for stem in self.stems}
        return classes.pop() if len(classes) == 1 else ""


def typed(morpheme: Morpheme, kind: str) -> Morpheme:
    """With the marks that its type in FLEx implies."""
    form = morpheme.form
    if kind.endswith("clitic") and "=" not in form:
        form = {"proclitic": "{}=", "enclitic": "={}"}.get(kind, "={}=").format(form)
    return morpheme._replace(form=form, is_bound=kind.endswith("fix"))


def linked(pieces: Sequence[Morpheme]) -> tuple[Morpheme, ...]:
    """From morphemes that carry their marks as in a lexicon: `na=`, `som`, `-i`."""
    morphemes, after = [], ""
    for piece in pieces:
        edges = [text[edge] for edge in (0, -1) for text in (piece.form or " ", piece.gloss or " ")]
        own = [mark if mark in BOUNDARIES else "" for mark in edges]
        boundary = min(after + own[0] + own[1] + piece.boundary, key="=~-".index)
        form, gloss, category, citation = (text.strip(BOUNDARIES + " ") for text in piece[:4])
        is_bound = piece.is_bound or any(own)
        morphemes.append(Morpheme(form, gloss, category, citation, boundary, is_bound))
        after = own[2] + own[3]
    return tuple(morphemes)


def cut(text: str, marks: str = BOUNDARIES) -> tuple[list[str], list[str]]:
    """The pieces, and the boundary before each with its spaces. `reli<-n>qu` is one piece."""
    parts = re.split(rf"(\s*(?<!<)[{marks}]+(?!>)\s*)", text.strip(BOUNDARIES + " "))
    return parts[::2], ["-", *parts[1::2]]


def bounded(morphemes: tuple[Morpheme, ...], word: str) -> tuple[Morpheme, ...]:
    """With the shapes and boundaries that they have in the word, if it shows as many."""
    forms, boundaries = cut(word)
    if not len(forms) == len(morphemes) > 1:
        return morphemes
    return tuple(
        each._replace(form=form, boundary="=" if each.boundary == "=" else boundary.strip()[0])
        for each, form, boundary in zip(morphemes, forms, boundaries, strict=True)
    )


def segmented(
    form: str, gloss: str, segments: str = "", category: str = "", citation: str = ""
) -> Word:
    """From the cells of a word's column, each of which may have morpheme boundaries.

    >>> [(m.form, m.gloss) for m in segmented("talongi", "sing=1SG", "talo=ngi").morphemes]
    [('talo', 'sing'), ('ngi', '1SG')]
    """
    for marks in (BOUNDARIES, "="):
        (forms, boundaries), (glosses, theirs) = cut(segments or form, marks), cut(gloss, marks)
        if len(forms) == len(glosses):
            break
    else:
        forms, boundaries, glosses, theirs = [segments or form], ["-"], [gloss], ["-"]
    if len(forms) == 1 and not segments:
        glosses, classes = cut(gloss)[0], cut(category)[0]
        if len(glosses) == len(classes) > 1:
            category = Word(form, "", tuple(map(Morpheme, glosses, glosses, classes))).word_class
        return Word(form, _closed(gloss), (), category, citation)
    marks_before = [
        "=" if "=" in own + other else own.strip()[0]
        for own, other in zip(boundaries, theirs, strict=True)
    ]
    classes, citations = (_by_morpheme(text, marks_before) for text in (category, citation))
    morphemes = []
    for index, before in enumerate(boundaries):
        # Toolbox leaves a space on the side of the stem: `na- som -i`.
        after = boundaries[index + 1] if index + 1 < len(forms) else "-"
        is_bound = (before[0] == " " != before[-1]) or (after[-1] == " " != after[0])
        cells = _closed(forms[index]), _closed(glosses[index]), classes[index], citations[index]
        morphemes.append(Morpheme(*cells, marks_before[index], is_bound))
    category, citation = category * (not any(classes)), citation * (not any(citations))
    return Word(form, _closed(gloss), tuple(morphemes), _closed(category), citation)


def _by_morpheme(text: str, boundaries: Sequence[str]) -> list[str]:
    """A cell has a piece for each morpheme, or one for the host and each clitic."""
    if len(pieces := cut(text)[0]) == len(boundaries):
        return pieces
    if len(pieces := cut(text, "=")[0]) == boundaries.count("=") + 1 > 1:
        return [pieces[group] for group in accumulate(int(mark == "=") for mark in boundaries)]
    return [""] * len(boundaries)


def _closed(text: str) -> str:
    return re.sub(r"\s*([-=~])\s*\1?", r"\1", text)
