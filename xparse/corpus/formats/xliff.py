"""XLIFF 1.2 and 2."""

import logging
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.xml import Tag, read_outline
from xparse.corpus.formats.inline import segment_text
from xparse.corpus.formats.passage import Sides, Unit, with_distinct_ids
from xparse.support.spool import Spool

log = logging.getLogger(__name__)

_LANGUAGE_KEYS = {
    "source": ("source-language", "srcLang"),
    "target": ("target-language", "trgLang"),
}


def read_xliff(file: OpenFile) -> Sides:
    languages = {role: role for role in _LANGUAGE_KEYS}
    names: dict[str, str] = {}  # each language's role

    def units() -> Iterator[Unit]:
        for found in read_outline(file, ("trans-unit", "unit")):
            if isinstance(found, Tag):
                for role, keys in _LANGUAGE_KEYS.items():
                    named = (found.attributes.get(key) for key in keys)
                    languages[role] = next(filter(None, named), languages[role])
                continue
            source, target = _texts(found[0])
            # A file may declare one language for both sides.
            is_same = languages["source"] == languages["target"]
            sides = {
                languages["source"]: source,
                "target" if is_same else languages["target"]: target,
            }
            names.update(zip(sides, _LANGUAGE_KEYS, strict=True))
            yield Unit(found[1], found[0].get("id"), sides)

    spooled = Spool(with_distinct_ids(units()))
    if copies := sum(len(set(unit.texts.values())) == 1 for unit in spooled):
        log.warning(
            "%s: %d targets only repeat their source; are they translated?", file.name, copies
        )
    return Sides(spooled, list(names), aliases={role: name for name, role in names.items()})


def _texts(unit: Element) -> tuple[str, str]:
    """A unit of several segments has a target only if each of them has."""
    segments = unit.findall("segment") if unit.tag == "unit" else [unit]
    sources, targets = ([segment_text(s.find(role)) for s in segments] for role in _LANGUAGE_KEYS)
    is_whole = all(b.strip() for a, b in zip(sources, targets, strict=True) if a.strip())
    return " ".join(sources), " ".join(targets) * is_whole
