"""Exports on the Hugging Face hub, named `hf:OWNER/NAME[@REVISION]`."""

import re
from pathlib import Path

from xparse.support.errors import InputError

PREFIX = "hf:"
_NAME = re.compile(r"hf:([\w.-]+/[\w.-]+)(?:@(\S+))?")


def is_on_hub(name: str | Path) -> bool:
    return str(name).startswith(PREFIX) and not Path(name).exists()


def export_folder(name: str | Path) -> Path:
    """The folder itself or, for a name on the hub, its copy in the hub's cache."""
    if not is_on_hub(name):
        return Path(name)
    if not (found := _NAME.fullmatch(str(name))):
        raise InputError("is not of the form hf:OWNER/NAME or hf:OWNER/NAME@REVISION", str(name))
    from huggingface_hub import snapshot_download

    try:
        return Path(snapshot_download(found[1], revision=found[2]))
    except (OSError, ValueError) as error:
        cause = str(error).strip().partition("\n")[0]
        raise InputError(
            f"is not in the hub's cache and cannot be fetched: {cause}", str(name)
        ) from None
