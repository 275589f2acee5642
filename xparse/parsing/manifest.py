"""An export's `model.json`: its version, the checksums, and all of a parser but its network."""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from xparse import __version__
from xparse.corpus.tables.word_list import WordList
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.lemmas.lemmatizer import Lemmatizer
from xparse.migrations.exports import Manifest, migrated
from xparse.parsing.inflections import Inflections
from xparse.parsing.parser import BaseParser
from xparse.parsing.vocabulary import Vocabulary
from xparse.support.atomic import open_output
from xparse.support.errors import InputError

FORMAT_VERSION = 3
MANIFEST, CARD = "model.json", "README.md"
COMPACT = "compact"  # the key that only a compact parser has, for the version of its networks
ONLY_PARSES = "is a compact parser, which only parses; this needs the full export that it came from"
_TAGGER, _PARTNER = "tagger", "partner"


def require_replaceable(path: Path) -> None:
    if path.exists() and not (path / MANIFEST).exists() and (path.is_file() or any(path.iterdir())):
        raise InputError("exists and is not an exported parser, so it is not replaced", path)


def write_export(
    parser: BaseParser, folder: Path, write_network: Callable[[Any, Path], Manifest]
) -> None:
    """`write_network` puts a parser's network in a folder, and returns its part of the manifest."""
    folder.mkdir()
    own = write_network(parser, folder)
    files = sorted(file for file in folder.rglob("*") if file.is_file())
    for name, inner in (_TAGGER, parser.tagger), (_PARTNER, parser.partner):
        if inner:
            write_export(inner, folder / name, write_network)
    vocabulary = parser.vocabulary
    manifest = {
        "format": FORMAT_VERSION,
        "xparse": __version__,
        **own,
        "tagger": parser.tagger is not None,
        "partner_weight": parser.partner_weight if parser.partner else 0.0,
        "card": parser.card,
        "files": {file.relative_to(folder).as_posix(): _digest(file) for file in files},
        "tokenizer": parser.tokenizer.to_dict(),
        "words": parser.words.to_dict(),
        "inflections": parser.inflections.to_dict(),
        "lemmatizer": parser.lemmatizer.to_dict() if parser.lemmatizer else None,
        "vocabulary": {**vocabulary.classes, "features": vocabulary.features},
    }
    write_manifest(manifest, folder)


def write_manifest(manifest: Manifest, folder: Path) -> None:
    manifest = json.loads(json.dumps(manifest))
    with open_output(folder / MANIFEST) as stream:
        json.dump(
            {**manifest, "checksum": _checksum(manifest)}, stream, ensure_ascii=False, indent=1
        )
        stream.write("\n")


def read_manifest(folder: Path) -> Manifest:
    """As it is stored, in any format that was ever released."""
    path = folder / MANIFEST
    if not path.is_file():
        inner = folder / "model"
        hint = f"; the run's parser is {inner}" if (inner / MANIFEST).is_file() else ""
        raise InputError(f"is not an exported parser: it has no {MANIFEST}{hint}", folder)
    try:
        manifest = json.loads(path.read_bytes())
    except (ValueError, RecursionError) as error:
        line = getattr(error, "lineno", None)
        raise InputError("is truncated or altered: it is not JSON", path, line) from None
    version = manifest.get("format") if isinstance(manifest, dict) else None
    if not isinstance(version, int) or version < 1:
        raise InputError("is not an xparse export: it has no format version", path)
    if version > FORMAT_VERSION:
        cause = (
            f"has format {version}, and this xparse reads up to {FORMAT_VERSION}; upgrade xparse"
        )
        raise InputError(cause, path)
    if manifest.get("checksum") != _checksum(manifest):
        raise InputError("is altered: its checksum differs", path)
    return manifest


@contextmanager
def checked(stored: Manifest, folder: Path, *faults: type[Exception]) -> Iterator[Manifest]:
    """The manifest in today's format, once its files are known to be whole.

    Within, these `faults` and Python's usual ones are blamed on the export.
    """
    faults += (AttributeError, KeyError, TypeError, ValueError, RuntimeError)
    try:
        require_whole(folder, stored["files"])
        yield migrated(stored)
    except InputError:
        raise
    except faults as error:
        cause = f"{type(error).__name__}: {str(error).strip()[:200]}"
        raise InputError(f"is not a usable export ({cause})", folder) from None


def require_whole(folder: Path, digests: dict[str, str]) -> None:
    for file, expected in digests.items():
        if Path(file).is_absolute() or ".." in Path(file).parts:
            raise ValueError(f"{file!r} is outside the folder")
        if not (folder / file).is_file():
            raise InputError("is missing from the export; copy the whole folder", folder / file)
        if expected not in _digests(folder / file):
            raise InputError("is truncated or altered: its checksum differs", folder / file)


def vocabulary_of(manifest: Manifest) -> Vocabulary:
    names = {key: tuple(each) for key, each in manifest["vocabulary"].items()}
    return Vocabulary(names.pop("features"), names)


def fields_of(
    manifest: Manifest, folder: Path, load: Callable[[Path], BaseParser]
) -> dict[str, Any]:
    """Those of `BaseParser`. `load` opens the exports inside this one."""
    weight, lemmatizer = manifest.get("partner_weight", 0.0), manifest.get("lemmatizer")
    return {
        "tokenizer": Tokenizer.from_dict(manifest["tokenizer"]),
        "tagger": load(folder / _TAGGER) if manifest["tagger"] else None,
        "card": manifest["card"],
        "words": WordList.from_dict(manifest["words"]),
        "partner": load(folder / _PARTNER) if weight else None,
        "partner_weight": weight,
        "inflections": Inflections(**manifest.get("inflections", {})),
        "lemmatizer": Lemmatizer.from_dict(lemmatizer) if lemmatizer else Lemmatizer(),
    }


def _checksum(manifest: Manifest) -> str:
    """Of the content, not the bytes: a checkout that changes line endings alters nothing."""
    content = {key: value for key, value in manifest.items() if key != "checksum"}
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def _digest(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _digests(file: Path) -> Iterable[str]:
    """Git changes the line endings of a JSON file between Windows and other systems."""
    yield _digest(file)
    if file.suffix == ".json":
        lines = file.read_bytes().replace(b"\r\n", b"\n")
        for content in (lines, lines.replace(b"\n", b"\r\n")):
            yield hashlib.sha256(content).hexdigest()
