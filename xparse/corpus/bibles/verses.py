"""A New Testament from a repository's files: a line for each verse, with its id in front.

A recipe is a format and then any number of changes:

    0060=0027       replaces a character, and `00AD=` drops one
    gap=2CO.13.13   moves that verse, and the rest of its chapter, up by one
    3JN>JAS         gives a book its right name
    references      drops cross-references in brackets
    drop=3JN.1.1    leaves that verse out
    spaced-notes    leaves a space for a footnote of USFM, unless a stop or a comma follows
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.formats.passage import Passage
from xparse.corpus.scripture.books import CODES
from xparse.corpus.scripture.ces import read_ces
from xparse.corpus.scripture.ebible import read_ebible
from xparse.corpus.scripture.osis import read_osis
from xparse.corpus.scripture.references import Verse, parse_reference
from xparse.corpus.scripture.usfm import read_usfm
from xparse.support.errors import InputError

Reader = Callable[[OpenFile], Iterator[Passage]]

READERS: dict[str, Reader] = {
    "ces": read_ces, "ebible": read_ebible, "osis": read_osis, "usfm": read_usfm
}  # fmt: skip
NEW_TESTAMENT = CODES[CODES.index("MAT") : CODES.index("REV") + 1]
_OSIS_NAMES = """
matt mark luke john acts rom 1cor 2cor gal eph phil col 1thess 2thess 1tim 2tim titus phlm heb jas
1pet 2pet 1john 2john 3john jude rev
"""
_PARATEXT_MATTHEW = 41
# The verses' ids name the books as the CES Bibles do.
_CES_CODES = {
    "MRK": "MAR", "JHN": "JOH", "PHP": "PHI", "JAS": "JAM", "1JN": "1JO", "2JN": "2JO", "3JN": "3JO"
}  # fmt: skip
_REFERENCE = re.compile(r"\s*\([^()]*\d:\s*\d[^()]*\)")
_AFTER_NOTE = re.compile(r"\\f\*(?:\\\+?\w+[* ])*+(?![,;?!।])")


def book_paths(pattern: str) -> list[str]:
    """A pattern may have a book's `{osis}` name, its USFM `{code}` and its `{number}`.

    >>> book_paths("{number}_{code}/{osis}.xml")[1], book_paths("all.xml")
    ('42_MRK/mark.xml', ['all.xml'])
    """
    books = enumerate(zip(NEW_TESTAMENT, _OSIS_NAMES.split(), strict=True), _PARATEXT_MATTHEW)
    return list(dict.fromkeys(pattern.format(number=n, code=c, osis=o) for n, (c, o) in books))


def _passages(path: Path, kind: str, changes: Sequence[str]) -> Iterator[Passage]:
    content = path.read_bytes()
    if kind == "osis":
        # Under a declared versification, the reader would join Acts 19:41 to verse 40.
        content = re.sub(rb"(?<=<refSystem>)[^<]*", b"Bible", content)
    if "spaced-notes" in changes:
        content = _AFTER_NOTE.sub(r"\g<0> ", content.decode()).encode()
    with TemporaryDirectory() as folder:
        (copy := Path(folder, path.name)).write_bytes(content)
        yield from READERS[kind](OpenFile(copy, name=str(path)))


def _with_gap(texts: dict[Verse, str], gap: Verse) -> dict[Verse, str]:
    def moved(verse: Verse) -> Verse:
        follows = verse[:2] == gap[:2] and verse.number >= gap.number
        return verse._replace(number=verse.number + follows)

    return {moved(verse): text for verse, text in texts.items()} if gap in texts else texts


def _changed(texts: dict[Verse, str], changes: Iterable[str]) -> dict[Verse, str]:
    characters: dict[int, str] = {}
    books: dict[str, str] = {}
    for change in changes:
        if found := re.fullmatch("([0-9A-F]{4})=([0-9A-F]{4})?", change):
            characters[int(found[1], 16)] = chr(int(found[2], 16)) if found[2] else ""
        elif found := re.fullmatch(r"(\w{3})>(\w{3})", change):
            books[found[1]] = found[2]
        elif change.startswith("gap=") and (gap := parse_reference(change.removeprefix("gap="))):
            texts = _with_gap(texts, gap.first)
        elif change.startswith("drop=") and (lost := parse_reference(change.removeprefix("drop="))):
            texts = {verse: text for verse, text in texts.items() if verse != lost.first}
        elif change == "references":
            texts = {verse: _REFERENCE.sub("", text) for verse, text in texts.items()}
        elif change != "spaced-notes":
            raise InputError(f"the recipe has the unknown change {change!r}")
    return {
        verse._replace(book=books.get(verse.book, verse.book)): text.translate(characters)
        for verse, text in texts.items()
    }


def verse_lines(passages: Iterable[Passage], changes: Iterable[str] = ()) -> str:
    """Merged verses go by the first one's id."""
    texts: dict[Verse, str] = {}
    for passage in passages:
        reference = parse_reference(passage.sent_id or "")
        if reference and reference.first.book in NEW_TESTAMENT and passage.text.strip():
            texts[reference.first] = f"{texts.get(reference.first, '')} {passage.text}"
    texts = _changed(texts, changes)
    return "".join(
        f"{_CES_CODES.get(v.book, v.book)}.{v.chapter}.{v.number}\t{' '.join(texts[v].split())}\n"
        for v in sorted(texts, key=lambda verse: (NEW_TESTAMENT.index(verse.book), verse))
        if texts[v].strip()
    )


def new_testament(recipe: str, files: Sequence[Path]) -> str:
    kind, *changes = recipe.split()
    lines = verse_lines((each for f in files for each in _passages(f, kind, changes)), changes)
    if not lines:
        raise InputError("has no verse of the New Testament", files[0])
    return lines
