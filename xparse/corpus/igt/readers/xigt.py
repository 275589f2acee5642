"""Xigt (Goodman et al. 2015): tiers of items that point into one another."""

import re
from collections.abc import Container, Iterable
from xml.etree.ElementTree import Element

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.xml import read_elements
from xparse.corpus.igt.draft import Draft, Drafts, accounted, punctuated
from xparse.corpus.igt.example import GlossOptions, attempt
from xparse.corpus.igt.readers.tiers import Tiers, glossed_words
from xparse.corpus.igt.words import (
    Morpheme,
    Word,
    bounded,
    linked,
    segmented,
)
from xparse.support.errors import InputError

# In `p1[0:3+5:6],p2`, a plus joins the parts and a comma puts a space between them.
_REFERENCE = re.compile(r"([+,]?)\s*([^\W\d][\w.-]*)(?:\[([^\[\]]*)\])?")
_SPAN = re.compile(r"([+,]?)\s*(-?[0-9]{1,9}):(-?[0-9]{1,9})")
_DEEPEST, _LONGEST = 20, 100_000
_Groups = dict[Element, list[Element]]


def read_xigt(file: OpenFile, options: GlossOptions) -> Drafts:
    for element, line in read_elements(file, ("igt",)):
        result = attempt(_Igt(element, file.name, line).example)
        yield accounted(result, element.itertext(), file.skipped, line)


class _Igt:
    def __init__(self, element: Element, path: str, line: int) -> None:
        self.element, self.path, self.line = element, path, line
        self.items = {item.get("id"): item for item in element.iterfind("tier/item")}
        self.values: dict[Element, str] = {}

    def fault(self, cause: str) -> InputError:
        return InputError(cause, self.path, self.line)

    def tiers(self, kind: str) -> list[Element]:
        return [tier for tier in self.element.findall("tier") if tier.get("type") == kind]

    def item(self, name: str) -> Element:
        if name not in self.items:
            raise self.fault(f"the example points to the item {name[:30]!r}, which it lacks")
        return self.items[name]

    def value(self, item: Element, depth: int = 0) -> str:
        """The item's own text, or the text that it points to."""
        if item.text and item.text.strip():
            return item.text
        if depth > _DEEPEST:
            raise self.fault("the example's items point to one another in a circle")
        if item not in self.values:
            text = ""
            pointer = item.get("content") or item.get("segmentation") or ""
            for joint, name, spans in _REFERENCE.findall(pointer):
                whole = self.value(self.item(name), depth + 1)
                text += " " * (joint == ",") + ("" if spans else whole)
                for inner, start, end in _SPAN.findall(spans):
                    text += " " * (inner == ",") + whole[int(start) : int(end)]
                    if len(text) > _LONGEST:
                        break
                if len(text) > _LONGEST:
                    raise self.fault(f"an item has more than {_LONGEST:,} characters")
            self.values[item] = text
        return self.values[item]

    def form(self, word: Element) -> str:
        text = self.value(word)
        if not text or (text != text.strip() and text != word.text):
            raise self.fault(
                f"the span of the word {word.get('id')} does not fit the text; was the text edited"
                " or its accents normalized?"
            )
        return text

    def owner(self, item: Element, owners: Container[Element]) -> Element | None:
        """The one that an item leads to, through morphemes or other glosses."""
        for _ in range(_DEEPEST):
            if item in owners:
                return item
            pointer = _REFERENCE.search(item.get("alignment") or item.get("segmentation") or "")
            if not pointer:
                break
            item = self.item(pointer[2])
        return None

    def under(self, tiers: list[Element], owners: Iterable[Element]) -> _Groups:
        """The items of the first tier that has any for these owners."""
        found: _Groups = {owner: [] for owner in owners}
        for tier in tiers:
            for item in tier.findall("item"):
                if (owner := self.owner(item, found)) is not None:
                    found[owner].append(item)
            if any(found.values()):
                break
        return found

    def first_line(self, kind: str, odin_tag: str) -> str:
        """The first item of a tier, or else the tagged lines of ODIN's most cleaned tier."""
        for tier in self.tiers(kind):
            if items := tier.findall("item"):
                return " ".join(map(self.value, items if kind == "glosses" else items[:1]))
        lines = [item for tier in self.tiers("odin")[-1:] for item in tier.findall("item")]
        return " ".join(self.value(i) for i in lines if i.get("tag", "").split("+")[0] == odin_tag)

    def aligned_words(self) -> list[Word] | None:
        for tier in self.tiers("words"):
            words = tier.findall("item")
            morphemes = self.under(self.tiers("morphemes"), words)
            owners = [*words, *(each for group in morphemes.values() for each in group)]
            tiers = [self.under(self.tiers(kind), owners) for kind in ("glosses", "pos", "lemmas")]
            if any(tiers[0].values()):
                return [self.word(word, morphemes[word], tiers) for word in words]
        return None

    def word(self, word: Element, morphemes: list[Element], tiers: list[_Groups]) -> Word:
        def cells(owner: Element, joint: str) -> tuple[str, str, str]:
            gloss, category, citation = (
                joint.join(self.value(item).strip() for item in tier[owner]) for tier in tiers
            )
            return re.sub("-*([-=])-*", r"\1", gloss), category, citation

        form, (gloss, category, citation) = self.form(word), cells(word, "-")
        pieces = [Morpheme(self.value(each).strip(), *cells(each, ".")) for each in morphemes]
        if any(piece.gloss for piece in pieces):
            return Word(form, gloss, bounded(linked(pieces), form), category, citation)
        segments = Word(form, "", linked(pieces)).tier("form")
        return segmented(form, gloss.strip("-"), segments, category, citation)

    def example(self) -> Draft:
        words = self.aligned_words()
        if words is None:
            tiers = Tiers([self.first_line("phrases", "L")], self.first_line("glosses", "G"))
            words = glossed_words(tiers, self.path, self.line)
        translation, name = self.first_line("translations", "T"), self.element.get("id")
        items = (item for tier in self.tiers("translations") for item in tier.findall("item"))
        others = {str(number): self.value(item) for number, item in enumerate(items, 1)}
        others.pop("1", None)
        return Draft(punctuated(words), translation, name, self.path, self.line, "", (), others)
