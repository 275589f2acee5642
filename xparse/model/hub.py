"""Exports on the Hugging Face hub, named `hf:OWNER/NAME[@REVISION]`."""

import json
import re
from pathlib import Path

from xparse.pretrained.hub_cache import cached_snapshot
from xparse.support.errors import InputError

PREFIX = "hf:"
_NAME = re.compile(r"hf:([\w.-]+/[\w.-]+)(?:@(\S+))?")
_MANIFEST = "model.json"
# The manifest's keys that say whether the export holds another, and that one's folder.
_INNER_EXPORTS = {"tagger": "tagger", "partner_weight": "partner"}


def is_on_hub(name: str | Path) -> bool:
    return str(name).startswith(PREFIX) and not Path(name).exists()


def _repository_and_revision(name: str | Path) -> tuple[str, str | None]:
    if not (found := _NAME.fullmatch(str(name))):
        raise InputError("is not of the form hf:OWNER/NAME or hf:OWNER/NAME@REVISION", str(name))
    return found[1], found[2]


def _is_whole(folder: Path) -> bool:
    try:
        manifest = json.loads((folder / _MANIFEST).read_bytes())
        inner = (folder / name for key, name in _INNER_EXPORTS.items() if manifest.get(key))
        return all((folder / f).is_file() for f in manifest["files"]) and all(map(_is_whole, inner))
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return False


def cached_export(name: str | Path) -> Path | None:
    """The copy of a name on the hub, if the hub's cache has all its files."""
    folder = cached_snapshot(*_repository_and_revision(name), _MANIFEST)
    return folder if folder and _is_whole(folder) else None


def export_folder(name: str | Path) -> Path:
    """The folder itself or, for a name on the hub, its copy in the hub's cache."""
    if not is_on_hub(name):
        return Path(name)
    if folder := cached_export(name):
        return folder
    from huggingface_hub import snapshot_download

    repository, revision = _repository_and_revision(name)
    try:
        return Path(snapshot_download(repository, revision=revision))
    except (OSError, ValueError) as error:
        cause = str(error).strip().partition("\n")[0]
        raise InputError(
            f"is not in the hub's cache and cannot be fetched: {cause}", str(name)
        ) from None
