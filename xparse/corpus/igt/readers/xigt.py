"""Xigt (Goodman et al. 2015): tiers of items that point into one another."""

import re
from xml.etree.ElementTree import Element

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.xml import read_elements
from xparse.corpus.igt.example import (
    GlossedExample,
    GlossOptions,
    Results,
    accounted,
    attempt,
    build_example,
)
from xparse.corpus.igt.readers.tiers import pair_lines
from xparse.support.errors import InputError

# In `p1[0:3+5:6],p2`, a plus joins the parts and a comma puts a space between them.
_REFERENCE = re.compile(r"([+,]?)\s*([^\W\d][\w.-]*)(?:\[([^\[\]]*)\])?")
_SPAN = re.compile(r"([+,]?)\s*(-?[0-9]{1,9}):(-?[0-9]{1,9})")
_DEEPEST, _LONGEST = 20, 100_000


def read_xigt(file: OpenFile, options: GlossOptions) -> Results:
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

    def word_of(self, item: Element, words: dict[Element, list[str]]) -> Element | None:
        """The word that a gloss leads to, through morphemes or other glosses."""
        for _ in range(_DEEPEST):
            if item in words:
                return item
            pointer = _REFERENCE.search(item.get("alignment") or item.get("segmentation") or "")
            if not pointer:
                break
            item = self.item(pointer[2])
        return None

    def first_line(self, kind: str, odin_tag: str) -> str:
        """The first item of a tier, or else the tagged lines of ODIN's most cleaned tier."""
        for tier in self.tiers(kind):
            if items := tier.findall("item"):
                return " ".join(map(self.value, items if kind == "glosses" else items[:1]))
        lines = [item for tier in self.tiers("odin")[-1:] for item in tier.findall("item")]
        return " ".join(self.value(i) for i in lines if i.get("tag", "").split("+")[0] == odin_tag)

    def aligned_glosses(self) -> tuple[list[str], list[str]] | None:
        for gloss_tier in self.tiers("glosses"):
            for word_tier in self.tiers("words"):
                words: dict[Element, list[str]] = {word: [] for word in word_tier.findall("item")}
                for gloss in gloss_tier.findall("item"):
                    if (word := self.word_of(gloss, words)) is not None:
                        words[word].append(self.value(gloss).strip().strip("-"))
                if any(words.values()):
                    return list(map(self.form, words)), ["-".join(g) for g in words.values()]
        return None

    def example(self) -> GlossedExample:
        words, glosses = self.aligned_glosses() or pair_lines(
            [self.first_line("phrases", "L")], self.first_line("glosses", "G"), self.path, self.line
        )
        translation, name = self.first_line("translations", "T"), self.element.get("id")
        return build_example(words, glosses, translation, name, self.path, self.line)
