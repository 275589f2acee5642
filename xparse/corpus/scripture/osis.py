"""OSIS, whose verses are elements round their text, or pairs of milestones."""

import re
from collections.abc import Iterator

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.xml import Tag, read_events, without
from xparse.corpus.formats.passage import Passage
from xparse.corpus.scripture.references import parse_reference
from xparse.corpus.scripture.verses import Events, Start, gather
from xparse.corpus.scripture.versification import standard
from xparse.support.errors import InputError

_ASIDES = ("header", "note", "figure", "speaker", "head", "index")
_ASIDE_TYPES = ("parallel", "annotateRef", "x-pe", "x-samekh", "x-reversednun", "colophon")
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
    return gather(_events(file), standard(scheme))


def _is_aside(tag: Tag) -> bool:
    return tag.name in _ASIDES or tag.attributes.get("type") in _ASIDE_TYPES


def _events(file: OpenFile) -> Events:
    in_title = has_morphemes = follows_word = False
    for event in without(read_events(file), _is_aside):
        if isinstance(event, str):
            # Tagged Hebrew texts put a slash between the morphemes of a word.
            yield "" if in_title else event.replace("/", "") if has_morphemes else event
            follows_word = False
        elif event.name == "verse":
            is_milestone = "sID" in event.attributes
            if "eID" in event.attributes or (event.is_end and not is_milestone):
                yield None
            elif not event.is_end:
                in_title = False  # a psalm's title may be numbered as a verse
                yield _start(event, file.name)
        elif event.name == "w":
            yield " " * (follows_word and not event.is_end)
            has_morphemes = not event.is_end and "/" in event.attributes.get("morph", "")
            follows_word = event.is_end
        elif event.name in _BLOCKS:
            in_title = not event.is_end if event.name == "title" else in_title
            yield " "
        elif event.name == "chapter":
            yield None
        elif event.name == "q" and not (event.is_end or in_title):
            yield event.attributes.get("marker", "")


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
