"""What a Paratext project or a Digital Bible Library bundle declares beside its books."""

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


def project_of(book: OpenFile) -> Project:
    files, settings = project_files(book.path), {}
    if "settings.xml" in files:
        wanted = read_elements(OpenFile(files["settings.xml"]), ("Versification", "Encoding"))
        settings = {element.tag: (element.text or "").strip() for element, _ in wanted}
    scheme, own_file = _SCHEMES.get(settings.get("Versification", ""), _SCHEMES["1"])
    whole = files.get("versification.vrs") or (files.get(own_file) if settings else None)
    moves = _mappings(whole) if whole else standard(scheme)
    if "custom.vrs" in files:
        moves = {**moves, **_mappings(files["custom.vrs"])}
    return Project(moves, f"cp{settings['Encoding']}" if settings.get("Encoding") else None)


def _mappings(path: Path) -> Versification:
    # Only its comments can be other than ASCII, and they are in any code page.
    return read_mappings(line.strip() for _, line in read_lines(path, "latin-1"))
