"""What stands for a measurement's settings and inputs in its key."""

import os
from collections.abc import Iterable
from functools import cache
from importlib.metadata import version
from pathlib import Path

from scripts.benchmarks.results.code import file_stamp
from xparse import InputError
from xparse.support.cache import content_key
from xparse.support.stored_files import file_digest

_LIBRARIES = ("torch", "transformers", "pytorch-lightning", "numpy", "numba", "scipy", "highspy")


@cache
def _digest(file: Path, stamp: tuple[int, ...]) -> str:
    return file_digest(file)


def described(part: object) -> object:
    """A path stands for its content, and for its files' names, which can name a language."""
    if isinstance(part, Path):
        if not part.exists():
            raise InputError("no such file or folder; scripts/fetch_data.py fetches the data", part)
        content = content_key(part, hashed=lambda file: _digest(file, file_stamp(file)))
        return content if part.is_dir() else (part.name, content)
    if isinstance(part, list | tuple):
        return list(map(described, part))
    if isinstance(part, Iterable) and not isinstance(part, str | dict):
        raise TypeError(f"a {type(part).__name__} has no stable description; pass a list")
    return part


def encoder_key(name: str | None) -> object:
    """A folder's content, or the commit that a hub id now stands for."""
    if not name:
        return None
    if Path(name).exists():
        return name, described(Path(name))
    from xparse.pretrained.origin import pinned

    return pinned(name)


def environment() -> list[object]:
    """What changes xparse's numbers from outside its code."""
    return [*map(version, _LIBRARIES), os.environ.get("XPARSE_FLOAT32")]
