"""Results of stages, stored under a hash of their inputs and settings."""

import hashlib
import os
from collections.abc import Callable, Iterable
from pathlib import Path

from filelock import FileLock

from xparse.support.atomic import atomic_path

# Raise this when a stage's code, or a shipped rule set, changes what the same inputs give.
_CACHE_VERSION = 1


def default_cache_dir() -> Path:
    if chosen := os.environ.get("XPARSE_CACHE"):
        return Path(chosen)
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "xparse"


def digest(parts: Iterable[object]) -> str:
    """Hash bytes, and values whose `repr` is complete and stable (not numpy arrays)."""
    state = hashlib.sha256(str(_CACHE_VERSION).encode())
    for part in parts:
        data = part if isinstance(part, bytes) else repr(part).encode()
        state.update(len(data).to_bytes(8, "little"))
        state.update(data)
    return state.hexdigest()[:32]


def file_digest(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def content_key(*paths: Path) -> str:
    """Stands for what these files and folders hold, wherever they lie. All inputs are keyed so."""
    if len(paths) == 1 and paths[0].is_file():
        return file_digest(paths[0])
    return digest((name, file_digest(file)) for path in paths for name, file in _files(path))


def _files(path: Path) -> list[tuple[str, Path]]:
    if not path.is_dir():
        return [(path.name, path)]
    named = ((file.relative_to(path), file) for file in sorted(path.rglob("*")) if file.is_file())
    return [(n.as_posix(), file) for n, file in named if not any(p[0] == "." for p in n.parts)]


class StageCache:
    """A folder that many jobs may share: one builds an entry while the others wait for it."""

    def __init__(self, root: str | Path | None = None) -> None:
        self.root = Path(root).expanduser() if root else default_cache_dir()

    def entry(self, stage: str, key: str, build: Callable[[Path], object]) -> Path:
        """The entry's path. If it is missing, `build` first writes it, as a file or a folder."""
        path = self.root / stage / key
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            with FileLock(path.with_name(f"{key}.lock")):
                if not path.exists():
                    with atomic_path(path) as temporary:
                        build(temporary)
        return path
