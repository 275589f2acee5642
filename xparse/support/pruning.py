"""What the stage cache holds, and removing some of it."""

import re
import time
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from xparse.support.atomic import remove
from xparse.support.cache import STAGES
from xparse.support.leases import if_free, in_use, no_new_use

# Only these names, in a stage's folder, are the cache's own.
_KEY = "(?P<key>[0-9a-f]{32})"
_KINDS = {
    "entry": re.compile(_KEY),
    "pieces": re.compile(rf"{_KEY}\.pieces"),
    "temporary": re.compile(rf"\.{_KEY}\.[0-9a-f]{{8}}\.(tmp|old)"),
    "lock": re.compile(rf"{_KEY}(\.\d+)?\.lock"),
}
_SECONDS_A_DAY = 24 * 3600


@dataclass(frozen=True)
class Stored:
    path: Path
    stage: str
    key: str
    kind: str  # an entry, the shards (`pieces`) of an unfinished one, or a leftover
    size: int  # in bytes
    last_used: float
    is_in_use: bool

    @property
    def is_leftover(self) -> bool:
        return self.kind == "leftover"


def _size(path: Path) -> int:
    size = 0
    for file in path.rglob("*") if path.is_dir() else [path]:
        with suppress(FileNotFoundError):
            size += 0 if file.is_dir() else file.lstat().st_size
    return size


def _own_files(root: Path) -> Iterator[tuple[Path, str, str]]:
    """Each with its key and kind. A link is somebody else's doing."""
    for stage in STAGES:
        for path in sorted((root / stage).glob("*")):
            for kind, pattern in _KINDS.items():
                if (found := pattern.fullmatch(path.name)) and not path.is_symlink():
                    yield path, found["key"], kind


def contents(root: Path) -> list[Stored]:
    used, found = in_use(root), []
    for path, key, kind in _own_files(root):
        is_built = (path.parent / key).exists()
        if kind == "lock" and is_built and path.name == f"{key}.lock":
            continue  # it goes with its entry
        if kind in ("temporary", "lock") or (kind == "pieces" and is_built):
            kind = "leftover"
        stage = path.parent.name
        with suppress(FileNotFoundError):
            last_used = path.stat().st_mtime
            found.append(
                Stored(path, stage, key, kind, _size(path), last_used, f"{stage}/{key}" in used)
            )
    return found


def to_prune(
    stored: Sequence[Stored],
    stages: Collection[str] = STAGES,
    older_than_days: float | None = None,
    most_bytes: float | None = None,
) -> list[Stored]:
    """The leftovers, what is too old, and then the least recently used until the rest fits."""
    free = [each for each in stored if each.stage in stages and not each.is_in_use]
    chosen, size = [], sum(each.size for each in stored)
    for each in sorted(free, key=lambda each: (not each.is_leftover, each.last_used)):
        days = (time.time() - each.last_used) / _SECONDS_A_DAY
        is_old = older_than_days is not None and max(days, 0) >= older_than_days
        if each.is_leftover or is_old or (most_bytes is not None and size > most_bytes):
            chosen.append(each)
            size -= each.size
    return chosen


def prune(root: Path, chosen: Sequence[Stored]) -> list[Stored]:
    """Remove those that are still unused, and return them."""
    removed: list[Stored] = []
    for each in chosen:
        # Under this name it is a leftover, so a kill meanwhile leaves no half of an entry.
        doomed = each.path.with_name(f".{each.key}.{len(removed):08x}.old")
        lock_file = each.path.with_name(f"{each.key}.lock")
        with no_new_use(root):
            if f"{each.stage}/{each.key}" in in_use(root, forget_dead=True):
                continue
            with if_free(lock_file) as is_free:  # the first release holds this, and has no lease
                if not is_free:
                    continue
                if each.is_leftover:
                    doomed = each.path
                else:
                    remove(doomed)
                    with suppress(FileNotFoundError):
                        each.path.rename(doomed)
            lock_file.unlink(missing_ok=True)
            if doomed.suffix == ".lock":
                remove(doomed)
        if doomed.suffix != ".lock":
            remove(doomed)
        removed.append(each)
    return removed
