"""TMX, the exchange format of translation memories."""

from collections.abc import Iterator

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.xml import read_elements
from xparse.corpus.formats.inline import segment_text
from xparse.corpus.formats.passage import Sides, Unit, with_distinct_ids
from xparse.support.spool import Spool


def read_tmx(file: OpenFile) -> Sides:
    names: dict[str, str] = {}  # language codes are the same in any case

    def units() -> Iterator[Unit]:
        for unit, line in read_elements(file, ("tu",)):
            texts: dict[str, str] = {}
            for variant in unit.iterfind("tuv"):
                code = variant.get("lang", "").strip() or "und"
                name = names.setdefault(code.lower().replace("_", "-"), code)
                texts[name] = texts.get(name) or segment_text(variant.find("seg"))
            yield Unit(line, unit.get("tuid"), texts)

    return Sides(Spool(with_distinct_ids(units())), list(names.values()))
