"""From what a user names to the inputs that it stands for, and to the files behind each."""

import glob
import logging
import re
from collections.abc import Iterable
from pathlib import Path

from xparse.corpus.files.folders import is_ignored, members
from xparse.corpus.files.office import document
from xparse.corpus.files.opened import OpenFile
from xparse.corpus.formats import subtitles
from xparse.corpus.formats.table import format_of, suffixes
from xparse.corpus.named import downloads, is_named
from xparse.corpus.scripture import usfm, usx
from xparse.corpus.scripture.books import book_code
from xparse.corpus.scripture.ebible import VREF, vref_of
from xparse.corpus.scripture.paratext import named_books, project_files
from xparse.support.errors import InputError

log = logging.getLogger(__name__)

_BOOK_SUFFIXES = (*usfm.SUFFIXES, ".usx")
_TREEBANK_SUFFIXES = (".conllu", ".conll", ".conllx")
# Files of these kinds lie in many folders without being texts.
_DOUBTFUL_SUFFIXES = (".xml", ".tex", ".csv", ".xlsx", ".xlsm")
# Beside other texts, these are more often notes or exports of them.
_LAST_SUFFIXES = (*document.SUFFIXES, *subtitles.SUFFIXES)


def split_side(path: str | Path) -> tuple[Path, str | None]:
    """`FILE#SIDE` names one side of a file, unless a file has that very name."""
    text = str(path)
    if "#" in text and not Path(text).exists():
        for found in re.finditer("#", text):
            if found.start() and Path(text[: found.start()]).exists():
                return Path(text[: found.start()]), text[found.end() :]
    return Path(path), None


def books_in(folder: Path) -> list[Path]:
    """The files of a folder that is one Bible with a file for each book, or else nothing."""
    files = members(folder, _BOOK_SUFFIXES)
    if own := named_books(folder):
        # A file of another name is a copy, unless it alone has its book.
        known = set(map(_book_of, own))
        return sorted([*own, *(f for f in files if f not in own and _book_of(f) not in known)])
    if not files:
        files = members(folder, (".xml", ".osis"))
        named = [file for file in files if book_code(re.sub(r"^\d{2,3}[-_ ]?", "", file.stem))]
        return named if len(named) > max(1, len(files) / 2) else []
    if (folder / "Settings.xml").is_file():
        return files
    books = list(map(_book_of, files))
    has_other_texts = any(path.name != VREF for path in members(folder, (".tsv", ".conllu")))
    return files if all(books) and len(set(books)) == len(books) and not has_other_texts else []


def _book_of(path: Path) -> str | None:
    file = OpenFile(path, "latin-1")  # a book's code is ASCII
    return usx.book_of(file) if file.root == "usx" else usfm.book_of(file)


def texts_in(folder: Path) -> list[Path]:
    """Its corpus files, and the folders in it that are each a Bible."""
    files = members(folder, (*suffixes(), ".zip"))
    # A UD treebank has each file's raw text beside it.
    treebanks = {path.name.partition(".conll")[0] for path in files if ".conll" in path.name}
    files = [path for path in files if path.name.removesuffix(".txt") not in treebanks]
    bibles = [p for p in folder.iterdir() if p.is_dir() and not is_ignored(p) and books_in(p)]
    texts, others = sorted([*filter(_is_text, files), *bibles]), members(folder, _LAST_SUFFIXES)
    if texts and others:
        log.info("Left out %s; name such a file itself to read it", ", ".join(map(str, others[:5])))
    return texts or others


def _is_text(path: Path) -> bool:
    if path.suffix.lower() not in _DOUBTFUL_SUFFIXES:
        return True
    try:
        kind = format_of(OpenFile(path, "latin-1"))
    except InputError as fault:
        if path.name.lower() not in ("stats.xml", "metadata.xml"):
            log.info("Left out %s", fault)
        return False
    return path.suffix.lower() not in (".xml", ".tex") or ".txt" not in kind.suffixes


def expand_paths(paths: str | Path | Iterable[str | Path], treebanks: bool = False) -> list[Path]:
    """Inputs, with a pattern replaced by what it matches and a folder by its texts.

    What is named as `ud:NAME` or `bible:NAME` is fetched if need be.
    With `treebanks`, a folder gives its CoNLL files at any depth, if it has any.
    """
    found: list[Path] = []
    for given in map(Path, [paths] if isinstance(paths, str | Path) else paths):
        path = given.expanduser()
        if is_named(path):
            found += [download.fetch() for download in downloads(path)]
        elif path.is_dir():
            found += _inside(path, treebanks)
        elif path.name == VREF:
            raise InputError("holds references, not a text; name the text beside it", path)
        elif str(path) == "-" or split_side(path)[0].exists():
            found.append(path)
        elif matches := _matches(path, treebanks):
            found += expand_paths(matches, treebanks)
        else:
            raise InputError("no such file or folder", path)
    return found


def _inside(folder: Path, treebanks: bool) -> list[Path]:
    found = members(folder, _TREEBANK_SUFFIXES, recursive=True) if treebanks else []
    found = found or ([folder] if books_in(folder) else texts_in(folder))
    if not found:
        endings = ", ".join((*suffixes(), *_LAST_SUFFIXES))
        raise InputError(f"the folder has no file ending in {endings}", folder)
    return found


def _matches(pattern: Path, treebanks: bool) -> list[Path]:
    found = map(Path, sorted(glob.glob(str(pattern), recursive=True)))  # noqa: PTH207
    kept = [path for path in found if not is_ignored(path)]
    with_trees = [path for path in kept if ".conll" in path.name or path.is_dir()]
    return with_trees if treebanks and with_trees else kept


def files_behind(path: str | Path) -> list[Path]:
    """All that reading the input opens: a folder's texts, a `vref.txt`, a project's settings."""
    path = split_side(Path(path).expanduser())[0]
    if path.is_dir():
        inside = books_in(path) or texts_in(path) or members(path, ("",), recursive=True)
        return list(dict.fromkeys(file for each in inside for file in files_behind(each)))
    is_book = path.suffix.lower() in _BOOK_SUFFIXES or usfm.begins_as_book(path)
    return [path, *(project_files(path).values() if is_book else filter(None, [vref_of(path)]))]
