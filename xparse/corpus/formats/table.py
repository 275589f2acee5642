"""The formats by name. A new one is a reader and a row here."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from xparse.corpus.files.archives import is_zip
from xparse.corpus.files.opened import OpenFile
from xparse.corpus.formats import conll, plaintext, sheets, subtitles, tagged, turns
from xparse.corpus.formats.glossed import as_sides, usable_examples
from xparse.corpus.formats.passage import Passage, Sides
from xparse.corpus.formats.refused import refuse_binary, refuse_markup
from xparse.corpus.formats.tmx import read_tmx
from xparse.corpus.formats.xliff import read_xliff
from xparse.corpus.igt.readers import cldf, elan, flex, latex, markers, three_line
from xparse.corpus.scripture import ces, ebible, osis, usfm, usx, verse_lines, zefania
from xparse.corpus.sentence import Sentence
from xparse.corpus.tables.rows import is_workbook


@dataclass(frozen=True)
class TreebankFormat:
    """A format that gives the words, and perhaps their analysis."""

    suffixes: tuple[str, ...]  # of the files that a folder contributes
    recognizes: Callable[[OpenFile], bool]
    sentences: Callable[[OpenFile, bool], Iterator[Sentence]]  # the last: whether to read trees


@dataclass(frozen=True)
class TextFormat:
    """A format that gives passages of text, which the reader then cuts into words."""

    suffixes: tuple[str, ...]
    recognizes: Callable[[OpenFile], bool]
    read: Callable[[OpenFile], Iterator[Passage] | Sides]
    has_lines: bool = False  # a passage ends where its line does


Format = TreebankFormat | TextFormat


def _root(*names: str) -> Callable[[OpenFile], bool]:
    return lambda file: (file.root or "").lower() in names


def _if_unnamed(recognizes: Callable[[OpenFile], bool]) -> Callable[[OpenFile], bool]:
    """For the layouts that a file said to be tokenized text may have by chance."""
    return lambda file: file.is_strict and recognizes(file)


def _is_cldf_metadata(file: OpenFile) -> bool:
    return file.suffix == ".json" and cldf.is_cldf(file)


_MARKED_UP: dict[str, Format] = {
    "usfm": TextFormat(usfm.SUFFIXES, usfm.is_usfm, usfm.read_usfm),
    "usx": TextFormat((".usx",), _root("usx"), usx.read_usx),
    "osis": TextFormat((".osis", ".xml"), _root("osis"), osis.read_osis),
    "ces": TextFormat((), _root("cesdoc"), ces.read_ces),
    "zefania": TextFormat((), _root("xmlbible"), zefania.read_zefania),
    "tmx": TextFormat((".tmx",), _root("tmx"), read_tmx),
    "xliff": TextFormat((".xlf", ".xliff", ".xlf2"), _root("xliff"), read_xliff),
    "elan": TextFormat((".eaf",), _root("annotation_document"), elan.elan_sides),
    "flex": TextFormat((".flextext",), flex.is_flex, flex.flex_sides),
    "xigt": TextFormat((), _root("xigt-corpus", "igt"), usable_examples("xigt")),
    "cldf": TextFormat((), _is_cldf_metadata, usable_examples("cldf")),
    "latex": TextFormat((".tex",), latex.is_latex, as_sides(latex.latex_texts)),
    "toolbox": TextFormat((), markers.has_text_marker, as_sides(markers.toolbox_texts)),
    "subtitles": TextFormat((), subtitles.is_subtitles, subtitles.read_subtitles),
    "conllu": TreebankFormat((".conllu", ".conll"), _if_unnamed(conll.is_conllu), conll.read_conll),
    "conllx": TreebankFormat(
        (".conllx",), _if_unnamed(conll.is_conllx), partial(conll.read_conll, conllx=True)
    ),
}
_LAYOUTS: dict[str, Format] = {
    "ebible": TextFormat((), ebible.is_ebible, ebible.read_ebible),
    "verses": TextFormat((), verse_lines.is_verse_lines, verse_lines.read_verse_lines),
    "tagged": TreebankFormat((), _if_unnamed(tagged.is_tagged), tagged.read_tagged),
    "turns": TextFormat((), _if_unnamed(turns.is_turns), turns.read_turns, has_lines=True),
    "sheet": TextFormat(sheets.SUFFIXES, sheets.is_sheet, sheets.read_sheet),
    "three-line": TextFormat(
        (), _if_unnamed(three_line.is_three_line), usable_examples("three-line")
    ),
    "lines": TextFormat((), lambda file: False, plaintext.read_every_line, has_lines=True),
}
PLAIN_TEXT = TextFormat(
    (".txt", ".tsv", ".tok"), lambda file: True, plaintext.read_text, has_lines=True
)
FORMATS = _MARKED_UP | _LAYOUTS
# These say how words are found. `raw` also takes a text file as it is.
WORD_FORMATS = ("tokenized", "raw")


def suffixes() -> tuple[str, ...]:
    return tuple(suffix for kind in (*FORMATS.values(), PLAIN_TEXT) for suffix in kind.suffixes)


def _is_read_by_tables(file: OpenFile) -> bool:
    if not (file.document and file.document.has_tables):
        return False
    return file.document.is_mostly_tables or bool(file.side and file.document.has_column(file.side))


def format_of(file: OpenFile, named: str = "auto") -> Format:
    """The named format, or the first that recognizes the file."""
    if named != "raw" or is_zip(file.path):
        refuse_binary(file.path, file.name)
    if is_workbook(file.path):
        return FORMATS["sheet"]
    if named not in FORMATS and _is_read_by_tables(file):
        return FORMATS["sheet"]
    if named == "raw" or named in FORMATS:
        return FORMATS.get(named, PLAIN_TEXT)
    for name, kind in FORMATS.items():
        if name not in _LAYOUTS and kind.recognizes(file):
            return kind
    if file.is_strict or file.root:
        refuse_markup(file)
    return next(kind for kind in (*_LAYOUTS.values(), PLAIN_TEXT) if kind.recognizes(file))
