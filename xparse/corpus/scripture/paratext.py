"""What a Paratext project or a Digital Bible Library bundle declares beside its books."""

import re
from dataclasses import dataclass
from pathlib import Path

from xparse.corpus.files.lines import read_lines
from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.xml import read_elements
from xparse.corpus.scripture.versification import Versification, read_mappings, standard

# By Paratext's number: the scheme that stands in for it, and the name of its own file.
_SCHEMES = {
    "1": ("original", "org.vrs"),
    "2": ("greek", "lxx.vrs"),
    "3": ("greek", "vul.vrs"),
    "4": ("english", "eng.vrs"),
    "5": ("russian", "rsc.vrs"),
    "6": ("russian", "rso.vrs"),
}


@dataclass(frozen=True)
class Project:
    versification: Versification
    encoding: str | None = None


def project_files(book: Path) -> dict[str, Path]:
    """By their names in lower case. A bundle keeps its versification one folder up."""
    if not book.is_file():
        return {}
    above = book.absolute().parent.with_name("versification.vrs") if book.parent.name else None
    found = [above] if above and above.is_file() else []
    found += [
        path
        for path in sorted(book.parent.iterdir())
        if path.is_file() and (path.suffix.lower() == ".vrs" or path.name.lower() == "settings.xml")
    ]
    return {path.name.lower(): path for path in found}


def _settings(path: Path) -> dict[str, str]:
    """Paratext names its books in attributes of `Naming`, in elements of their own, or in both."""
    parts = ("PrePart", "PostPart", "BookNameForm")
    names = ("Versification", "Encoding", "Naming", *(f"FileName{part}" for part in parts))
    settings: dict[str, str] = {}
    for element, _ in read_elements(OpenFile(path), names):
        own = {element.tag.removeprefix("FileName"): (element.text or "").strip()}
        settings = own | settings | element.attrib
    return settings


def named_books(folder: Path) -> list[Path]:
    """The files that are named as the project's settings say, whatever their suffix."""
    files = sorted(path for path in folder.iterdir() if path.is_file())
    found = next((path for path in files if path.name.lower() == "settings.xml"), None)
    if not (settings := _settings(found) if found else {}).get("PostPart"):
        return []
    number, code = "[0-9A-C][0-9]", "[0-9A-Z]{3}"
    book = {"MAT": code, "40": number, "41": number}.get(settings.get("BookNameForm", ""))
    before, after = (re.escape(settings.get(part, "")) for part in ("PrePart", "PostPart"))
    pattern = re.compile(before + (book or number + code) + after, re.IGNORECASE)
    return [path for path in files if pattern.fullmatch(path.name)]


def project_of(book: Path) -> Project:
    files = project_files(book)
    settings = _settings(files["settings.xml"]) if "settings.xml" in files else {}
    scheme, own_file = _SCHEMES.get(settings.get("Versification", ""), _SCHEMES["1"])
    whole = files.get("versification.vrs") or (files.get(own_file) if settings else None)
    moves = _mappings(whole) if whole else standard(scheme)
    if "custom.vrs" in files:
        moves = {**moves, **_mappings(files["custom.vrs"])}
    return Project(moves, f"cp{settings['Encoding']}" if settings.get("Encoding") else None)


def _mappings(path: Path) -> Versification:
    # Only its comments can be other than ASCII, and they are in any code page.
    return read_mappings(line.strip() for _, line in read_lines(path, "latin-1"))
