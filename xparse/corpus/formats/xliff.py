"""XLIFF 1.2 and 2."""

import logging
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.skipped import NOTES, Skipped
from xparse.corpus.files.xml import Tag, read_outline, text_beside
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
            # A file may declare one language for both sides.
            is_same = languages["source"] == languages["target"]
            sides = languages["source"], "target" if is_same else languages["target"]
            names.update(zip(sides, _LANGUAGE_KEYS, strict=True))
            (unit, line), name = found, found[0].get("id")
            pairs = _pairs(unit, file.skipped, line)
            for number, pair in enumerate(pairs, 1):
                sent_id = f"{name}.{number}" if name and len(pairs) > 1 else name
                yield Unit(line, sent_id, dict(zip(sides, pair, strict=True)))

    spooled = Spool(with_distinct_ids(units()))
    if copies := sum(len(set(unit.texts.values())) == 1 for unit in spooled):
        log.warning(
            "%s: %d targets only repeat their source; are they translated?", file.name, copies
        )
    return Sides(spooled, list(names), aliases={role: name for name, role in names.items()})


def _segments(unit: Element) -> list[tuple[Element | None, Element | None]]:
    """Each segment's source and target."""
    if unit.tag == "unit":
        parts = (part for part in unit if part.tag in ("segment", "ignorable"))
        return [(part.find("source"), part.find("target")) for part in parts]
    sources, targets = (
        {mark.get("mid"): mark for mark in unit.iterfind(f"{role}//mrk[@mtype='seg']")}
        for role in ("seg-source", "target")
    )
    is_partial = any(
        mid not in targets or not "".join(targets[mid].itertext()).strip() for mid in sources
    )
    if targets and is_partial:
        return [(sources.get(mid), targets.get(mid)) for mid in sources | targets]
    return [(unit.find("source"), unit.find("target"))]


def _pairs(unit: Element, skipped: Skipped, line: int) -> list[tuple[str, str]]:
    """The whole unit; or its segments, where only some are translated."""
    segments = _segments(unit)
    skipped.add(NOTES, " ".join(text_beside(unit, {e for pair in segments for e in pair})), line)
    pairs = [(segment_text(a, skipped, line), segment_text(b, skipped, line)) for a, b in segments]
    pairs = [pair for pair in pairs if "".join(pair).strip()]
    if len({bool(target.strip()) for source, target in pairs if any(map(str.isalnum, source))}) > 1:
        return pairs
    return [(" ".join(a for a, _ in pairs), " ".join(b for _, b in pairs))]
