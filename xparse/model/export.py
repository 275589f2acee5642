"""The full export: JSON and safetensors, from which a parser can go on learning."""

import sys
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path

import torch
from safetensors import SafetensorError
from safetensors.torch import load_file, save_file

from xparse.migrations.exports import Manifest, migrated
from xparse.model.biaffine import BiaffineNetwork
from xparse.model.card import model_card
from xparse.model.encoders.table import EncoderSettings
from xparse.model.parser import Parser
from xparse.model.settings import NetworkSettings
from xparse.parsing.hub import export_folder
from xparse.parsing.manifest import (
    CARD,
    COMPACT,
    ONLY_PARSES,
    checked,
    fields_of,
    read_manifest,
    vocabulary_of,
    write_export,
    write_manifest,
)
from xparse.parsing.manifest import require_replaceable as require_replaceable
from xparse.pretrained.device import resolve_device
from xparse.pretrained.encoder import WordEncoder
from xparse.pretrained.probes import probed, require_same_pieces
from xparse.pretrained.settings import TransformerSettings
from xparse.support.atomic import atomic_path, open_output
from xparse.support.errors import InputError

_TRANSFORMER = "encoder.transformer.encoder."  # before the names of its weights
_WEIGHTS, _ENCODER = "model.safetensors", "encoder"


def save_parser(parser: Parser, path: Path) -> None:
    require_replaceable(path)
    with atomic_path(path) as folder:
        write_export(parser, folder, _write_network)
        (folder / CARD).write_text(model_card(parser), encoding="utf-8")


def _write_network(parser: Parser, folder: Path) -> Manifest:
    encoder, weights, probes = parser.encoder, parser.network.state_dict(), {}
    if parser.transformer is not None:
        parser.transformer.save_architecture(folder / _ENCODER)
        encoder = replace(encoder, layers=list(parser.transformer.layers))
        weights |= parser.transformer.state_dict(prefix=_TRANSFORMER)
        probes = probed(parser.transformer.cutter)
    try:
        save_file(
            {name: values.cpu().clone() for name, values in weights.items()}, folder / _WEIGHTS
        )
    except SafetensorError as error:
        raise OSError(f"cannot write the parser's weights: {error}") from None
    # safetensors writes for the owner only, but an export is for others to load.
    (folder / _WEIGHTS).chmod(folder.stat().st_mode & 0o666)
    return {
        "encoder": asdict(encoder),
        "network": asdict(parser.network.settings),
        "vector_shape": parser.vector_shape,
        "bfloat16": True,
        "probes": probes,
    }


def update_card(parser: Parser, folder: Path) -> None:
    """Rewrite the model card of the parser's export, without its weights."""
    write_manifest({**read_manifest(folder), "card": parser.card}, folder)
    with open_output(folder / CARD) as stream:
        stream.write(model_card(parser))


def load_parser(name: str | Path, device: str | torch.device = "auto") -> Parser:
    """From a folder or the hub, in any format that was ever released."""
    folder, place = export_folder(name), resolve_device(device)
    with checked(_full_manifest(folder), folder, SafetensorError) as manifest:
        return _build(manifest, folder, place)


def encoder_of(folder: Path) -> TransformerSettings:
    """An export's transformer, under the name of the folder that describes it."""
    manifest = migrated(_full_manifest(folder))
    if f"{_ENCODER}/config.json" not in manifest["files"]:
        raise InputError("has no transformer, so it is no base; regime=base trains one", folder)
    return replace(EncoderSettings(**manifest["encoder"]).transformer, name=str(folder / _ENCODER))


def _full_manifest(folder: Path) -> Manifest:
    if COMPACT in (manifest := read_manifest(folder)):
        raise InputError(ONLY_PARSES, folder)
    return manifest


def _build(manifest: Manifest, folder: Path, device: torch.device) -> Parser:
    encoder, vocabulary = EncoderSettings(**manifest["encoder"]), vocabulary_of(manifest)
    shape = manifest["vector_shape"] and tuple(manifest["vector_shape"])
    network = BiaffineNetwork(vocabulary, encoder, NetworkSettings(**manifest["network"]), shape)
    network.may_use_bfloat16 &= manifest["bfloat16"]
    weights, transformer = load_file(folder / _WEIGHTS), None
    # A parser kept in the stage cache reads cached vectors, and is stored without its transformer.
    if f"{_ENCODER}/config.json" in manifest["files"]:
        transformer = WordEncoder.from_architecture(folder / _ENCODER, encoder.transformer)
        require_same_pieces(transformer.cutter, manifest.get("probes", {}), "transformers", folder)
        names = [name for name in weights if name.startswith(_TRANSFORMER)]
        own = {name.removeprefix(_TRANSFORMER): weights.pop(name) for name in names}
        # Assigned, they stay mapped from the file: the pieces of other languages are never read,
        # and processes share the rest. But Windows could then not replace the export.
        transformer.load_state_dict(own, assign=sys.platform != "win32")
        transformer.eval().to(device)
    network.load_state_dict(weights)
    fields = fields_of(manifest, folder, partial(load_parser, device=device))
    return Parser(network.eval().to(device), vocabulary, encoder, transformer, **fields)
