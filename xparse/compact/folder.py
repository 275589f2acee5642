"""A compact parser's folder: ONNX graphs, beside the same manifest as a full export has."""

import shutil
from pathlib import Path

import numpy as np

from xparse.compact.parser import CompactParser
from xparse.compact.session import Session
from xparse.migrations.exports import Manifest
from xparse.parsing.manifest import (
    CARD,
    COMPACT,
    MANIFEST,
    checked,
    fields_of,
    read_manifest,
    require_replaceable,
    require_whole,
    vocabulary_of,
    write_export,
)
from xparse.support.atomic import atomic_path
from xparse.support.errors import InputError

COMPACT_VERSION = 1
NETWORK, LABELS = "network.onnx", "labels.onnx"
_OWN_KEYS = COMPACT, "encoder", "label_distance", "transformer"


def load_compact(folder: Path, stored: Manifest | None = None) -> CompactParser:
    """`stored` is the folder's manifest, if that has been read."""
    with checked(stored or read_manifest(folder), folder) as manifest:
        if (version := manifest[COMPACT]) > COMPACT_VERSION:
            cause = f"has compact format {version}, and this xparse reads up to {COMPACT_VERSION}"
            raise InputError(f"{cause}; upgrade xparse", folder / MANIFEST)
        transformer = None
        if manifest["transformer"]:
            from xparse.compact.transformer import CompactTransformer

            transformer = CompactTransformer(folder.absolute(), manifest["transformer"])
        return CompactParser(
            Session(folder.absolute() / NETWORK),
            Session(folder.absolute() / LABELS),
            np.array(manifest["label_distance"], np.float32),
            vocabulary_of(manifest),
            transformer,
            folder.absolute(),
            {key: manifest[key] for key in (*_OWN_KEYS, "files")},
            **fields_of(manifest, folder, load_compact),
        )


def save_compact(parser: CompactParser, path: Path) -> None:
    """Its graphs are copied, so the folder that it came from must still hold them."""
    require_replaceable(path)
    with atomic_path(path) as folder:
        write_export(parser, folder, _copy_networks)
        if (parser.folder / CARD).is_file():
            shutil.copyfile(parser.folder / CARD, folder / CARD)


def _copy_networks(parser: CompactParser, folder: Path) -> Manifest:
    require_whole(parser.folder, parser.stored["files"])
    for name in parser.stored["files"]:
        shutil.copyfile(parser.folder / name, folder / name)
    return {key: parser.stored[key] for key in _OWN_KEYS}
