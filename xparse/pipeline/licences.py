"""The licences of what a parser has learned from, for its model card."""

import gzip
import hashlib
import json
import re
from collections.abc import Iterable
from pathlib import Path

from xparse.corpus.bibles.catalog import all_bibles, testaments
from xparse.corpus.inputs.paths import split_side
from xparse.corpus.treebanks.catalog import catalog
from xparse.model.card import LICENCES
from xparse.pipeline.run_files import RunFiles
from xparse.pipeline.settings import specs

UNKNOWN = "not known to xparse"
_LEARNED_ROLES = ("target", "sources", "treebanks", "dev", "gold", "text")
# In the block of metadata that ends the README of every UD treebank.
_STATED = re.compile(r"^Data available since:.*?^License: *([^\r\n]+)", re.M | re.S)
_TREEBANK = re.compile(r"([a-z]+_[a-z0-9]+)(?:-ud-[\w-]+)?(?:\.conllu(?:\.gz)?)?")

Licences = dict[str, list[str]]  # the works under each


def _stated_beside(path: Path) -> str | None:
    for readme in (path.with_name("README.md"), path.with_name("README.txt")):
        if readme.is_file() and (found := _STATED.search(readme.read_text("utf-8", "replace"))):
            return found[1].strip()
    return None


def _checksum(path: Path) -> str:
    with gzip.open(path) if path.suffix == ".gz" else path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _terms(path: Path) -> tuple[str, str]:
    """A file's licence and the work's name, by its name, a README beside it or its content."""
    if named := _TREEBANK.fullmatch(path.name):
        known = next((file for file in catalog() if file.treebank == named[1]), None)
        stated = _stated_beside(path) if path.is_file() else None
        if licence := stated or (known and known.licence):
            return licence, known.title if known else named[1]
    bibles = [bible for bible in all_bibles() if bible.file_name == path.name]
    if not bibles and ".tsv" in path.suffixes and path.is_file():
        checksum = _checksum(path)
        bibles = [bible for bible in testaments() if bible.sha256 == checksum]
    if bibles:
        return bibles[0].licence, f"{bibles[0].name}: {bibles[0].credit}"
    return UNKNOWN, path.name


def _joined(pairs: Iterable[tuple[str, str]]) -> Licences:
    found: Licences = {}
    for licence, work in sorted(set(pairs)):
        found.setdefault(licence, []).append(work)
    return found


def licences(files: Iterable[Path]) -> Licences:
    return _joined(map(_terms, files))


def _inherited(export: Path) -> list[tuple[str, str]]:
    """An older card has only the names of the files."""
    card = json.loads((export / "model.json").read_bytes()).get("card", {})
    names = [name for role in _LEARNED_ROLES for name in card.get("data", {}).get(role, ())]
    listed = card.get(LICENCES) or licences(export / name for name in names)
    pairs = [(licence, work) for licence, works in listed.items() for work in works]
    return pairs or [(UNKNOWN, f"the data of {export.resolve().name}")]


def run_licences(files: RunFiles) -> Licences:
    """Of the run's own files, and of those of its base parsers and its source parser."""
    settings = files.settings
    paths = [split_side(path)[0] for role in _LEARNED_ROLES for path in files.paths[role]]
    paths += map(Path, specs(settings.words))
    exports = [
        Path(name).expanduser() for name in (*settings.bases, *specs(settings.source_parser))
    ]
    own = (_terms(path.absolute()) for path in paths)
    return _joined([*own, *(pair for export in exports for pair in _inherited(export))])
