"""Which weights an encoder's name stands for: a folder's contents, or a commit on the hub."""

import re
from pathlib import Path

from xparse.pretrained.hub_cache import cached_snapshot
from xparse.support.cache import StageCache, content_key
from xparse.support.errors import InputError


def split_revision(name: str) -> tuple[str, str | None]:
    """A hub id may end in `@REVISION`."""
    place, at, revision = name.partition("@")
    return (place, revision) if at and not Path(name).is_dir() else (name, None)


def is_hub_id(name: str) -> bool:
    is_like_one = re.fullmatch(r"\w[\w.-]*(?:/[\w.-]+)?(?:@\S+)?", name)
    return bool(is_like_one) and not Path(name).is_dir()


def unloadable(name: str, error: Exception) -> InputError:
    cause = (str(error).strip().splitlines() or [type(error).__name__])[0]
    return InputError(
        f"cannot load this as a Hugging Face encoder (hub id or folder): {cause}", name
    )


def pinned(name: str) -> str:
    """A folder as it is, and a hub id with its commit: the cached one, or else the newest."""
    if Path(name).is_dir():
        return name
    place, revision = split_revision(name)
    if folder := cached_snapshot(place, revision, "config.json"):
        return f"{place}@{folder.name}"
    from transformers.utils import cached_file

    try:
        config = cached_file(place, "config.json", revision=revision)
    except (OSError, ValueError) as error:
        raise unloadable(name, error) from None
    # The hub's client keeps each commit's files in a folder of that name.
    return f"{place}@{Path(config).parent.name}"


def weights_key(name: str, cache: StageCache) -> str:
    """Changes with the weights and the tokenizer, and not with a folder's place."""
    if not Path(name).is_dir():
        return pinned(name)
    # Inner folders are not loaded, and often hold a training's checkpoints.
    files = sorted(file for file in Path(name).glob("[!.]*") if file.is_file())
    return content_key(*files, hashed=cache.remembered_digest)
