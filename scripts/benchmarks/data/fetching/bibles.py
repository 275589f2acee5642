"""The recipe for a New Testament: a line for each verse, with its id and a tab in front."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from scripts.benchmarks.data.fetching.manifest import Entry
from scripts.benchmarks.data.fetching.upstream import Upstream
from xparse.corpus.files.opened import OpenFile
from xparse.corpus.formats.passage import Passage
from xparse.corpus.scripture.books import CODES, book_code
from xparse.corpus.scripture.ces import read_ces
from xparse.corpus.scripture.ebible import read_ebible
from xparse.corpus.scripture.osis import read_osis
from xparse.corpus.scripture.references import Verse, parse_reference
from xparse.corpus.scripture.usfm import read_usfm
from xparse.support.errors import InputError

NEW_TESTAMENT = CODES[CODES.index("MAT") : CODES.index("REV") + 1]
# The benchmarks' files name the books as the CES Bibles do.
_CES_CODES = {
    "MRK": "MAR", "JHN": "JOH", "PHP": "PHI", "JAS": "JAM", "1JN": "1JO", "2JN": "2JO", "3JN": "3JO"
}  # fmt: skip


def _osis_as_numbered(file: OpenFile) -> Iterator[Passage]:
    """Where a file declares a versification, the reader renumbers it and joins Acts 19:41 to
    verse 40. The published files keep the numbers, so the reader does not get to see it."""
    with TemporaryDirectory() as folder:
        plain = Path(folder, file.path.name)
        plain.write_bytes(re.sub(rb"(?<=<refSystem>)[^<]*", b"Bible", file.path.read_bytes()))
        yield from read_osis(OpenFile(plain, name=file.name))


READERS = {"ces": read_ces, "ebible": read_ebible, "osis": _osis_as_numbered, "usfm": read_usfm}


def _verses(entry: Entry, upstream: Upstream) -> Iterator[tuple[Verse, str]]:
    """Merged verses go by the first one's id."""
    for path in upstream.matching(entry):
        if book_code(Path(path).stem) not in (None, *NEW_TESTAMENT):
            continue  # which saves the download
        for passage in READERS[entry.kind](OpenFile(upstream.file(entry, path))):
            reference = parse_reference(passage.sent_id or "")
            if reference and reference.first.book in NEW_TESTAMENT and passage.text.strip():
                yield reference.first, passage.text


def _with_gap(texts: dict[Verse, str], gap: Verse) -> dict[Verse, str]:
    """That verse and the rest of its chapter move up by one, unless the number is free already."""

    def moved(verse: Verse) -> Verse:
        follows = verse[:2] == gap[:2] and verse.number >= gap.number
        return verse._replace(number=verse.number + follows)

    return {moved(verse): text for verse, text in texts.items()} if gap in texts else texts


def _changed(texts: dict[Verse, str], changes: Iterable[str]) -> dict[Verse, str]:
    """`gap=2CO.13.13`, or code points: `0060=0027` replaces a character and `00AD=` drops it."""
    characters: dict[int, str] = {}
    for change in changes:
        key, _, value = change.partition("=")
        if key != "gap":
            characters[int(key, 16)] = chr(int(value, 16)) if value else ""
        elif gap := parse_reference(value):
            texts = _with_gap(texts, gap.first)
        else:
            raise InputError(f"expected a verse such as 2CO.13.13 in the recipe, not {value!r}")
    return {verse: " ".join(text.translate(characters).split()) for verse, text in texts.items()}


def new_testament(entry: Entry, upstream: Upstream) -> str:
    texts: dict[Verse, str] = {}
    for verse, text in _verses(entry, upstream):
        texts[verse] = f"{texts.get(verse, '')} {text}"
    if not texts:
        raise InputError("has no verse of the New Testament", f"{entry.repository}/{entry.path}")
    texts = _changed(texts, entry.arguments)
    in_order = sorted(texts, key=lambda verse: (NEW_TESTAMENT.index(verse.book), verse))
    return "".join(
        f"{_CES_CODES.get(v.book, v.book)}.{v.chapter}.{v.number}\t{texts[v]}\n"
        for v in in_order
        if texts[v]
    )
