"""The Corpus Encoding Standard, as in the Bible corpus of Christodouloupoulos and Steedman."""

from collections.abc import Iterator

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.xml import read_elements
from xparse.corpus.formats.passage import Passage
from xparse.corpus.scripture.references import parse_reference


def read_ces(file: OpenFile) -> Iterator[Passage]:
    for segment, line in read_elements(file, ("seg", "s")):
        for note in list(segment.iter("note")):
            following = note.tail
            note.clear()
            note.tail = following
        name = "_".join(segment.get("id", "").split())
        verse = parse_reference(name)
        yield Passage(line, verse.id if verse else name or None, "".join(segment.itertext()))
