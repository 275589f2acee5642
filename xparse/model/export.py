"""The exported folder: JSON and safetensors, with a format version and a checksum for each file."""

import hashlib
import json
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import torch
from safetensors import SafetensorError
from safetensors.torch import load_file, save_file

from xparse import __version__
from xparse.corpus.tables.word_list import WordList
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.lemmas.lemmatizer import Lemmatizer
from xparse.migrations import exports
from xparse.model.biaffine import BiaffineNetwork
from xparse.model.card import model_card
from xparse.model.encoders.table import EncoderSettings
from xparse.model.hub import export_folder
from xparse.model.inflections import Inflections
from xparse.model.parser import Parser
from xparse.model.settings import NetworkSettings
from xparse.model.vocabulary import Vocabulary
from xparse.pretrained.device import resolve_device
from xparse.pretrained.encoder import WordEncoder
from xparse.pretrained.settings import TransformerSettings
from xparse.support.atomic import atomic_path, open_output
from xparse.support.cache import file_digest
from xparse.support.errors import InputError

FORMAT_VERSION = 3
_TRANSFORMER = "encoder.transformer.encoder."  # before the names of its weights
_MANIFEST, _WEIGHTS, _ENCODER = "model.json", "model.safetensors", "encoder"
_TAGGER, _PARTNER = "tagger", "partner"


def require_replaceable(path: Path) -> None:
    if (
        path.exists()
        and not (path / _MANIFEST).exists()
        and (path.is_file() or any(path.iterdir()))
    ):
        raise InputError("exists and is not an exported parser, so it is not replaced", path)


def save_parser(parser: Parser, path: Path) -> None:
    require_replaceable(path)
    with atomic_path(path) as folder:
        _write(parser, folder)
        (folder / "README.md").write_text(model_card(parser), encoding="utf-8")


def _write(parser: Parser, folder: Path) -> None:
    folder.mkdir()
    encoder, weights = parser.encoder, parser.network.state_dict()
    if parser.transformer is not None:
        parser.transformer.save_architecture(folder / _ENCODER)
        encoder = replace(encoder, layers=list(parser.transformer.layers))
        weights |= parser.transformer.state_dict(prefix=_TRANSFORMER)
    try:
        save_file(
            {name: values.cpu().clone() for name, values in weights.items()}, folder / _WEIGHTS
        )
    except SafetensorError as error:
        raise OSError(f"cannot write the parser's weights: {error}") from None
    # safetensors writes for the owner only, but an export is for others to load.
    (folder / _WEIGHTS).chmod(folder.stat().st_mode & 0o666)
    files = sorted(file for file in folder.rglob("*") if file.is_file())
    if parser.tagger:
        _write(parser.tagger, folder / _TAGGER)
    if parser.partner:
        _write(parser.partner, folder / _PARTNER)
    manifest = {
        "format": FORMAT_VERSION,
        "xparse": __version__,
        "encoder": asdict(encoder),
        "network": asdict(parser.network.settings),
        "vector_shape": parser.vector_shape,
        "tagger": parser.tagger is not None,
        "partner_weight": parser.partner_weight if parser.partner else 0.0,
        "card": parser.card,
        "files": {file.relative_to(folder).as_posix(): file_digest(file) for file in files},
        "tokenizer": parser.tokenizer.to_dict(),
        "words": parser.words.to_dict(),
        "inflections": parser.inflections.to_dict(),
        "lemmatizer": parser.lemmatizer.to_dict() if parser.lemmatizer else None,
        "vocabulary": {**parser.vocabulary.classes, "features": parser.vocabulary.features},
        "bfloat16": True,
    }
    _write_manifest(manifest, folder)


def update_card(parser: Parser, folder: Path) -> None:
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


def load_parser(name: str | Path, device: str | torch.device = "auto") -> Parser:
    """From a folder or the hub, in any format that was ever released."""
    folder, place = export_folder(name), resolve_device(device)
    manifest = _read_manifest(folder)
    try:
        for file, expected in manifest["files"].items():
            if Path(file).is_absolute() or ".." in Path(file).parts:
                raise ValueError(f"{file!r} is outside the folder")
            if not (folder / file).is_file():
                raise InputError("is missing from the export; copy the whole folder", folder / file)
            if file_digest(folder / file) != expected:
                raise InputError("is truncated or altered: its checksum differs", folder / file)
        return _build(exports.migrated(manifest), folder, place)
    except InputError:
        raise
    except (AttributeError, KeyError, TypeError, ValueError, RuntimeError, SafetensorError) as e:
        cause = f"{type(e).__name__}: {str(e).strip()[:200]}"
        raise InputError(f"is not a usable export ({cause})", folder) from None


def encoder_of(folder: Path) -> TransformerSettings:
    """An export's transformer, under the name of the folder that describes it."""
    manifest = exports.migrated(_read_manifest(folder))
    if f"{_ENCODER}/config.json" not in manifest["files"]:
        raise InputError("has no transformer, so it is no base; regime=base trains one", folder)
    return replace(EncoderSettings(**manifest["encoder"]).transformer, name=str(folder / _ENCODER))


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


def _build(manifest: dict[str, Any], folder: Path, device: torch.device) -> Parser:
    encoder = EncoderSettings(**manifest["encoder"])
    names = {key: tuple(each) for key, each in manifest["vocabulary"].items()}
    vocabulary = Vocabulary(names.pop("features"), names)
    shape = manifest["vector_shape"] and tuple(manifest["vector_shape"])
    network = BiaffineNetwork(vocabulary, encoder, NetworkSettings(**manifest["network"]), shape)
    network.may_use_bfloat16 &= manifest["bfloat16"]
    weights, transformer = load_file(folder / _WEIGHTS), None
    # A parser kept in the stage cache reads cached vectors, and is stored without its transformer.
    if f"{_ENCODER}/config.json" in manifest["files"]:
        transformer = WordEncoder.from_architecture(folder / _ENCODER, encoder.transformer)
        own = [name for name in weights if name.startswith(_TRANSFORMER)]
        transformer.load_state_dict({n.removeprefix(_TRANSFORMER): weights.pop(n) for n in own})
        transformer.eval().to(device)
    network.load_state_dict(weights)
    return Parser(
        network.eval().to(device),
        vocabulary,
        encoder,
        transformer,
        Tokenizer.from_dict(manifest["tokenizer"]),
        load_parser(folder / _TAGGER, device) if manifest["tagger"] else None,
        manifest["card"],
        WordList.from_dict(manifest["words"]),
        load_parser(folder / _PARTNER, device) if manifest.get("partner_weight") else None,
        manifest.get("partner_weight", 0.0),
        Inflections(**manifest.get("inflections", {})),
        Lemmatizer.from_dict(saved) if (saved := manifest.get("lemmatizer")) else Lemmatizer(),
    )
