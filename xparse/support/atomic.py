"""Writing that leaves either the old file or the whole new one."""

import gzip
import io
import os
import shutil
import sys
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from xparse.support.errors import InputError


def _beside(path: Path, suffix: str) -> Path:
    return path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.{suffix}")


def _is_within(path: Path, other: Path) -> bool:
    """By any name or link."""
    return any(each.exists() and each.samefile(other) for each in (path, *path.resolve().parents))


def _is_stdin(path: Path) -> bool:
    try:
        return os.path.samestat(os.fstat(sys.stdin.fileno()), path.stat())
    except (OSError, ValueError):
        return False


def refuse_overwriting(
    output: str | Path | None,
    inputs: Iterable[str | Path],
    advice: str = "name another output",
    makes_folder: bool = False,
) -> None:
    """Refuse an output that is an input, holds one, or is a file or a new folder in one."""
    if output is None or str(output) == "-":
        return
    target = Path(output).expanduser()
    if not (target.is_file() or target.is_dir() or makes_folder):
        return
    for given in inputs:
        path = Path(given).expanduser()
        if str(given) == "-":
            is_lost = _is_stdin(target)
        else:
            holds = target.exists() and _is_within(path, target)
            is_lost = path.exists() and (holds or _is_within(target, path))
        if is_lost:
            raise InputError(f"is an input, and writing {output} would destroy it; {advice}", given)


@contextmanager
def atomic_path(path: str | Path) -> Iterator[Path]:
    """Yield a temporary name to write a file or folder to; it becomes `path` on success."""
    path = Path(path).resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = _beside(path, "tmp")
    try:
        yield temporary
        if temporary.is_dir() and path.is_dir():
            previous = path.rename(_beside(path, "old"))
            temporary.rename(path)
            shutil.rmtree(previous)
        else:
            if temporary.is_file():
                with temporary.open("rb+") as written:
                    os.fsync(written.fileno())
            temporary.replace(path)
    finally:
        remove(temporary)


def remove(path: Path) -> None:
    """A file or a folder, if it is there."""
    if path.is_dir():
        shutil.rmtree(path, ignore_errors=True)
    else:
        path.unlink(missing_ok=True)


def remove_temporaries(folder: Path, name: str = "*") -> None:
    """What killed writers of that name left. The caller must know that no writer is alive."""
    for path in folder.glob(f".{name}.{'[0-9a-f]' * 8}.tmp"):
        remove(path)


@contextmanager
def open_output(path: str | Path | None) -> Iterator[TextIO]:
    """UTF-8 text output: stdout for None or `-`, gzip for `.gz`, and otherwise atomic."""
    if path is None or str(path) == "-":
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", newline="\n")
        yield sys.stdout
        sys.stdout.flush()
        return
    path = Path(path)
    if path.is_dir():
        raise InputError("is a folder; name a file to write", path)
    if path.exists() and not path.is_file():  # a pipe or device must not be renamed over
        with path.open("w", encoding="utf-8", newline="\n") as stream:
            yield stream
        return
    opener = gzip.open if path.suffix == ".gz" else open
    with (
        atomic_path(path) as temporary,
        opener(temporary, "wt", encoding="utf-8", newline="\n") as stream,
    ):
        yield stream
