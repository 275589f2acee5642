"""The Corpus Encoding Standard, as in the Bible corpus of Christodouloupoulos and Steedman."""

from collections.abc import Iterator

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.skipped import HEADINGS, METADATA, NOTES, Reason
from xparse.corpus.files.xml import read_elements
from xparse.corpus.formats.passage import Passage
from xparse.corpus.scripture.references import parse_reference
from xparse.corpus.tokenize.spacing import bare_name

_OUTSIDE = Reason("text that is in no <seg> or <s>", "put it into one")


def _outside(around: list[str]) -> Reason:
    if "head" in around or "note" in around:
        return HEADINGS if "head" in around else NOTES
    return _OUTSIDE if "text" in around else METADATA


def read_ces(file: OpenFile) -> Iterator[Passage]:
    for segment, line in read_elements(file, ("seg", "s"), _outside):
        for note in list(segment.iter("note")):
            file.skipped.add(NOTES, " ".join(note.itertext()), line)
            following = note.tail
            note.clear()
            note.tail = following
        name = "_".join(bare_name(segment.get("id", "")).split())
        verse = parse_reference(name)
        yield Passage(line, verse.id if verse else name or None, "".join(segment.itertext()))
