"""Folders, and archives as the folders that they unpack to."""

import shutil
import tempfile
import weakref
from dataclasses import dataclass
from pathlib import Path

from xparse.corpus.files.archives import is_zip, member_names, unpack
from xparse.corpus.files.opened import OpenFile

_IGNORED = (".", "~$", "__macosx", "readme", "license", "licence", "contributing", "vref.txt")
# Office files are zip files too.
_PACKAGE_MARKS = {"[Content_Types].xml", "xl/workbook.xml", "mimetype", "word/document.xml"}


@dataclass(frozen=True)
class Folder:
    path: Path
    name: str  # for messages, which know nothing of a temporary folder
    is_archive: bool = False

    def name_of(self, member: Path) -> str:
        return str(Path(self.name) / member.relative_to(self.path))

    def open(self, member: Path, encoding: str | None) -> OpenFile:
        return OpenFile(member, encoding, self.name_of(member), owner=self)


def unpacked(path: str | Path) -> Folder | None:
    """None for what is neither a folder nor an archive. The copy lasts as long as the result."""
    if str(path) != "-" and Path(path).is_dir():
        return Folder(Path(path), str(path))
    if not is_zip(path) or _PACKAGE_MARKS.intersection(member_names(path)):
        return None
    # One level down, so that nothing else lies in the folder above the files.
    temporary = Path(tempfile.mkdtemp(prefix="xparse-"))
    folder = Folder(temporary / "archive", str(path), is_archive=True)
    weakref.finalize(folder, shutil.rmtree, temporary, ignore_errors=True)
    folder.path.mkdir()
    unpack(path, folder.path)
    return folder


def is_ignored(path: Path) -> bool:
    return path.name.lower().startswith(_IGNORED)


def members(folder: Path, suffixes: tuple[str, ...], recursive: bool = False) -> list[Path]:
    """In order of name, apart from READMEs, licences and hidden files."""
    found = []
    for path in sorted(folder.iterdir()):
        if is_ignored(path):
            continue
        if path.is_dir() and recursive:
            found += members(path, suffixes, not path.is_symlink())
        elif path.is_file() and path.name.lower().removesuffix(".gz").endswith(suffixes):
            found.append(path)
    return found
