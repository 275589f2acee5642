"""TMX, the exchange format of translation memories."""

from collections.abc import Iterator

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.skipped import NOTES, Reason
from xparse.corpus.files.xml import read_elements, text_beside
from xparse.corpus.formats.inline import segment_text
from xparse.corpus.formats.passage import Sides, Unit, with_distinct_ids
from xparse.support.spool import Spool

_SECOND = Reason("a unit's second text in one language", "give it a unit or a language of its own")


def read_tmx(file: OpenFile) -> Sides:
    names: dict[str, str] = {}  # language codes are the same in any case

    def units() -> Iterator[Unit]:
        for unit, line in read_elements(file, ("tu",)):
            texts: dict[str, str] = {}
            file.skipped.add(NOTES, " ".join(text_beside(unit, unit.findall("tuv/seg"))), line)
            for variant in unit.iterfind("tuv"):
                code = variant.get("lang", "").strip() or "und"
                name = names.setdefault(code.lower().replace("_", "-"), code)
                text = " ".join(
                    segment_text(s, file.skipped, line) for s in variant.iterfind("seg")
                )
                if texts.get(name):
                    file.skipped.add(_SECOND, text, line)
                else:
                    texts[name] = text
            yield Unit(line, unit.get("tuid"), texts)

    return Sides(Spool(with_distinct_ids(units())), list(names.values()))
