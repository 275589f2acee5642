"""The exported folder: JSON and safetensors, with a format version and a checksum for each file."""

import hashlib
import json
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, TypeVar

from safetensors import SafetensorError
from safetensors.torch import load_file, save_file

from xparse import __version__
from xparse.corpus.tables.word_list import WordList
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.model.biaffine import BiaffineNetwork
from xparse.model.card import model_card
from xparse.model.encoders.table import EncoderSettings
from xparse.model.parts import ParserParts
from xparse.model.settings import NetworkSettings
from xparse.model.vocabulary import Vocabulary
from xparse.support.atomic import atomic_path, open_output
from xparse.support.cache import file_digest
from xparse.support.errors import InputError

Loaded = TypeVar("Loaded", bound=ParserParts)

FORMAT_VERSION = 2
_MANIFEST, _WEIGHTS, _ENCODER, _TAGGER = "model.json", "model.safetensors", "encoder", "tagger"


def require_replaceable(path: Path) -> None:
    if (
        path.exists()
        and not (path / _MANIFEST).exists()
        and (path.is_file() or any(path.iterdir()))
    ):
        raise InputError("exists and is not an exported parser, so it is not replaced", path)


def save_parser(parser: ParserParts, path: Path) -> None:
    require_replaceable(path)
    with atomic_path(path) as folder:
        _write(parser, folder)
        (folder / "README.md").write_text(model_card(parser), encoding="utf-8")


def _write(parser: ParserParts, folder: Path) -> None:
    folder.mkdir()
    if parser.transformer is not None:
        parser.transformer.save_architecture(folder / _ENCODER)
    weights = {name: v.cpu().clone() for name, v in parser.network.state_dict().items()}
    try:
        save_file(weights, folder / _WEIGHTS)
    except SafetensorError as error:
        raise OSError(f"cannot write the parser's weights: {error}") from None
    # safetensors writes for the owner only, but an export is for others to load.
    (folder / _WEIGHTS).chmod(folder.stat().st_mode & 0o666)
    encoder = parser.encoder
    if parser.transformer is not None:
        encoder = replace(encoder, layers=list(parser.transformer.layers))
    files = sorted(file for file in folder.rglob("*") if file.is_file())
    if parser.tagger:
        _write(parser.tagger, folder / _TAGGER)
    vocabulary = parser.vocabulary
    manifest = {
        "format": FORMAT_VERSION,
        "xparse": __version__,
        "encoder": asdict(encoder),
        "network": asdict(parser.network.settings),
        "vector_shape": parser.vector_shape,
        "tagger": parser.tagger is not None,
        "card": parser.card,
        "files": {file.relative_to(folder).as_posix(): file_digest(file) for file in files},
        "tokenizer": parser.tokenizer.to_dict(),
        "words": parser.words.to_dict(),
        "vocabulary": {name: getattr(vocabulary, name) for name in ("tags", "labels", "features")},
    }
    _write_manifest(manifest, folder)


def update_card(parser: ParserParts, folder: Path) -> None:
    """Rewrite the model card of the parser's export, without its weights."""
    _write_manifest({**_read_manifest(folder), "card": parser.card}, folder)
    with open_output(folder / "README.md") as stream:
        stream.write(model_card(parser))


def _write_manifest(manifest: dict[str, Any], folder: Path) -> None:
    manifest = json.loads(json.dumps(manifest))
    with open_output(folder / _MANIFEST) as stream:
        json.dump(
            {**manifest, "checksum": _checksum(manifest)}, stream, ensure_ascii=False, indent=1
        )
        stream.write("\n")


def _checksum(manifest: dict[str, Any]) -> str:
    """Of the content, not the bytes: a checkout that changes line endings alters nothing."""
    content = {key: value for key, value in manifest.items() if key != "checksum"}
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def load_parser(folder: Path, kind: type[Loaded]) -> Loaded:
    manifest = _read_manifest(folder)
    try:
        for name, expected in manifest["files"].items():
            if Path(name).is_absolute() or ".." in Path(name).parts:
                raise ValueError(f"{name!r} is outside the folder")
            if not (folder / name).is_file():
                raise InputError("is missing from the export; copy the whole folder", folder / name)
            if file_digest(folder / name) != expected:
                raise InputError("is truncated or altered: its checksum differs", folder / name)
        return _build(manifest, folder, kind)
    except InputError:
        raise
    except (
        AttributeError,
        KeyError,
        TypeError,
        ValueError,
        RuntimeError,
        SafetensorError,
    ) as error:
        cause = f"{type(error).__name__}: {str(error).strip()[:200]}"
        raise InputError(f"is not a usable export ({cause})", folder) from None


def _read_manifest(folder: Path) -> dict[str, Any]:
    path = folder / _MANIFEST
    if not path.is_file():
        inner = folder / "model"
        hint = f"; the run's parser is {inner}" if (inner / _MANIFEST).is_file() else ""
        raise InputError(f"is not an exported parser: it has no {_MANIFEST}{hint}", folder)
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


def _build(manifest: dict[str, Any], folder: Path, kind: type[Loaded]) -> Loaded:
    encoder = EncoderSettings(**manifest["encoder"])
    vocabulary = Vocabulary(**{key: tuple(names) for key, names in manifest["vocabulary"].items()})
    shape = manifest["vector_shape"] and tuple(manifest["vector_shape"])
    network = BiaffineNetwork(vocabulary, encoder, NetworkSettings(**manifest["network"]), shape)
    # A parser kept in the stage cache reads cached vectors, and is stored without its encoder.
    if (features := network.encoder.pretrained) and f"{_ENCODER}/config.json" in manifest["files"]:
        from xparse.pretrained.encoder import WordEncoder

        layers = encoder.layers or []
        features.encoder = WordEncoder.from_architecture(folder / _ENCODER, layers, encoder.pooling)
    # The first release parsed in float32, and its exports go on giving the very same trees.
    network.may_use_bfloat16 &= manifest["format"] > 1 or encoder.is_pretrained
    network.load_state_dict(load_file(folder / _WEIGHTS))
    return kind(
        network.eval(),
        vocabulary,
        encoder,
        Tokenizer.from_dict(manifest["tokenizer"]),
        load_parser(folder / _TAGGER, kind) if manifest["tagger"] else None,
        manifest["card"],
        WordList.from_dict(manifest["words"] if manifest["format"] > 1 else {}),
    )
