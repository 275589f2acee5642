"""Saying what needs the whole framework, where only what parses is installed."""

from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike

from xparse.support.errors import InputError


@contextmanager
def needing_framework(subject: str, path: str | PathLike[str] | None = None) -> Iterator[None]:
    """A library that is missing within becomes a message that `subject` begins."""
    try:
        yield
    except ModuleNotFoundError as error:
        if (library := (error.name or "xparse").partition(".")[0]) == "xparse":
            raise
        raise InputError(
            f"{subject} needs the whole framework, and {library} is not installed;"
            " run `pip install .` in xparse's folder",
            path,
        ) from None
