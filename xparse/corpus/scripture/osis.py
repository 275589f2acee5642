"""OSIS, whose verses are elements round their text, or pairs of milestones."""

import re
from collections.abc import Iterator

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.skipped import HEADINGS, METADATA, NOTES, Reason
from xparse.corpus.files.xml import Tag, without
from xparse.corpus.formats.passage import Passage
from xparse.corpus.scripture.references import parse_reference
from xparse.corpus.scripture.verses import Events, Line, Quote, Start, gather
from xparse.corpus.scripture.versification import standard
from xparse.support.errors import InputError

_ASIDES = {
    "header": METADATA,
    **dict.fromkeys(("note", "figure", "index"), NOTES),
    **dict.fromkeys(("speaker", "head"), HEADINGS),
}
_ASIDE_TYPES = ("parallel", "annotateRef", "x-pe", "x-samekh", "x-reversednun", "colophon")
_FRONT_MATTER = ("introduction", "front", "preface", "titlePage", "glossary", "back", "outline")
_OTHER_READINGS = Reason("variant readings")
_CLOSING_MARKS = dict(zip("“‘«‹„‚»›「『", "”’»›“‘«‹」』", strict=True))
# Any other milestone is the end of a line, a page or a paragraph, and so parts two words.
_UNSPACED_MILESTONES = ("cQuote", "x-strongsMarkup")
_BLOCKS = ("p", "l", "lg", "lb", "div", "item", "cell", "salute", "closer", "title")
_SYSTEM = re.compile(r"<refSystem>\s*Bible\.(\w+)")
_SCHEMES = {
    **dict.fromkeys(("KJV", "KJVA", "NRSV", "NRSVA"), "english"),
    **dict.fromkeys(("LXX", "Vulg", "Vul", "Vugl", "Orthodox"), "greek"),
    **dict.fromkeys(("Synodal", "SynodalProt"), "russian"),
}


def read_osis(file: OpenFile) -> Iterator[Passage]:
    declared = _SYSTEM.search(" ".join(file.filled))
    scheme = _SCHEMES.get(declared[1] if declared else "", "original")
    return gather(_events(file), file.skipped, standard(scheme))


def _aside(tag: Tag) -> Reason | None:
    kind = tag.attributes.get("type")
    if kind == "x-variant" and tag.attributes.get("subType", "x-1") not in ("x-1", "x-class:1"):
        return _OTHER_READINGS
    if tag.name == "rdg" and kind in ("alternate", "variant"):
        return _OTHER_READINGS
    return NOTES if kind in _ASIDE_TYPES else _ASIDES.get(tag.name)


def _quote(tag: Tag) -> Quote:
    """A pair of milestones has a mark each. An element round its text names the opening one."""
    mark = tag.attributes.get("marker", "")
    if "sID" in tag.attributes or "eID" in tag.attributes:
        return Quote("" if tag.is_end else mark, "eID" in tag.attributes)
    return Quote(_CLOSING_MARKS.get(mark, mark) if tag.is_end else mark, tag.is_end)


def _events(file: OpenFile) -> Events:
    in_title = in_front = has_morphemes = follows_word = False
    line = 1
    for event in without(file, _aside):
        if isinstance(event, Tag) and not event.is_end:
            yield Line(line := event.line)
        if isinstance(event, str):
            if in_title or in_front:
                file.skipped.add(HEADINGS, event, line)
            else:
                # Tagged Hebrew texts put a slash between the morphemes of a word.
                yield event.replace("/", "") if has_morphemes else event
            follows_word = False
        elif event.name == "verse":
            is_milestone = "sID" in event.attributes
            if "eID" in event.attributes or (event.is_end and not is_milestone):
                yield None
            elif not event.is_end:
                in_title = in_front = False  # a psalm's title may be numbered as a verse
                yield _start(event, file.name)
        elif event.name == "w":
            yield " " * (follows_word and not event.is_end)
            has_morphemes = not event.is_end and "/" in event.attributes.get("morph", "")
            follows_word = event.is_end
        elif event.name in _BLOCKS:
            in_title = not event.is_end if event.name == "title" else in_title
            if event.name == "div" and event.attributes.get("type") in _FRONT_MATTER:
                is_milestone = "sID" in event.attributes
                in_front = is_milestone or not (event.is_end or "eID" in event.attributes)
            yield " "
        elif event.name == "chapter":
            yield None
        elif event.name == "q" and not (in_title or in_front):
            yield _quote(event)
        elif event.name == "milestone" and not event.is_end:
            kind = event.attributes.get("type")
            if kind == "cQuote":  # which opens each further paragraph of a quotation
                yield Quote(event.attributes.get("marker", ""), closes=False)
            yield " " * (kind not in _UNSPACED_MILESTONES)


def _start(tag: Tag, path: str) -> Start:
    """Merged verses are listed in one `osisID`, and an id may have its work in front."""
    named = tag.attributes.get("osisID") or tag.attributes.get("sID", "").partition(".seID")[0]
    names = re.split(r"\s+|-(?=\d?[A-Z])", named.strip())
    first, last = (
        parse_reference(name.rpartition(":")[2].replace("!", ""), any_book=True)
        for name in (names[0], names[-1])
    )
    if not (first and last):
        raise InputError(f"expected an osisID like Mark.1.1, found {named[:30]!r}", path, tag.line)
    return Start(tag.line, first._replace(last=max(first.last, last.last)))
