"""Results of stages, stored under a hash of their inputs and settings."""

import hashlib
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from filelock import FileLock

from xparse.support.array_folder import join_array_folders
from xparse.support.atomic import atomic_path, remove, remove_temporaries
from xparse.support.forking import forked_map
from xparse.support.leases import end_use, if_free, note_use
from xparse.support.progress import track
from xparse.support.stored_files import default_cache_dir, file_digest

Result = TypeVar("Result")

# The cache's folders. `xparse cache` lists and prunes no others.
STAGES = (
    "bases", "vectors", "parsers", "parses", "morphemes", "links", "projections",
    "encoder-fits", "tags", "fused", "rehearsals", "digests", "steps", "grammars", "lemmas",
    "surveys", "features",
)  # fmt: skip
_LARGE_FILE = 1 << 20
# Stored runs are recognized by digests, so this stays; a stage has a version of its own in its key.
_CACHE_VERSION = 1


def digest(parts: Iterable[object]) -> str:
    """Hash bytes, and values whose `repr` is complete and stable (not numpy arrays)."""
    state = hashlib.sha256(str(_CACHE_VERSION).encode())
    for part in parts:
        data = part if isinstance(part, bytes) else repr(part).encode()
        state.update(len(data).to_bytes(8, "little"))
        state.update(data)
    return state.hexdigest()[:32]


def content_key(*paths: Path, hashed: Callable[[Path], str] = file_digest) -> str:
    """Stands for what these files and folders hold, wherever they lie. All inputs are keyed so."""
    if len(paths) == 1 and paths[0].is_file():
        return hashed(paths[0])
    return digest((name, hashed(file)) for path in paths for name, file in _files(path))


def _files(path: Path) -> list[tuple[str, Path]]:
    if not path.is_dir():
        return [(path.name, path)]
    named = ((file.relative_to(path), file) for file in sorted(path.rglob("*")) if file.is_file())
    return [(n.as_posix(), file) for n, file in named if not any(p[0] == "." for p in n.parts)]


@dataclass(frozen=True)
class Shards:
    """An entry that is built in shards. A killed job keeps those it made, and jobs share them."""

    stage: str
    key: str
    count: int
    build: Callable[[int, Path], object]
    join: Callable[[Sequence[Path], Path], object] = join_array_folders
    runs_network: bool = True  # which may be on a GPU, where a forked process cannot use it


class StageCache:
    """A folder that many jobs may share. A lock lets only one of them build the same thing."""

    def __init__(self, root: str | Path | None = None) -> None:
        self.root = Path(root).expanduser() if root else default_cache_dir()

    def use(self, stage: str, key: str) -> Path:
        """Take a lease on an entry, so that pruning spares it. Return where it is or will be."""
        note_use(self.root, stage, key)
        return self.root / stage / key

    def has(self, stage: str, key: str) -> bool:
        """Without a lease, so the entry may be pruned at any time."""
        return (self.root / stage / key).exists()

    def release(self) -> None:
        """This process is done with the entries that it has asked for."""
        end_use(self.root)

    def _lock_file(self, stage: str, key: str, shard: int | None = None) -> Path:
        folder = self.use(stage, key).parent
        folder.mkdir(parents=True, exist_ok=True)
        return folder / (f"{key}.lock" if shard is None else f"{key}.{shard}.lock")

    def entry(self, stage: str, key: str, build: Callable[[Path], object]) -> Path:
        """The entry's path. If it is missing, `build` first writes it, as a file or a folder."""
        path = self.use(stage, key)
        if not path.exists():
            with FileLock(self._lock_file(stage, key)):
                _build_once(path, build)
        return path

    def entries(self, wanted: Sequence[Shards], description: str) -> list[Path]:
        """Build the shards that no other job is at, then wait for the others, and join them."""
        missing = [each for each in wanted if not self.use(each.stage, each.key).exists()]
        shards = [(each, number) for each in missing for number in range(each.count)]
        shards = [shard for shard in shards if not self._shard(*shard).exists()]

        def attempt(index: int) -> None:
            each, number = shards[index]
            with if_free(self._lock_file(each.stage, each.key, number)) as is_free:
                if is_free:
                    self._build_shard(each, number)

        attempts = forked_map(attempt, len(shards), any(each.runs_network for each in missing))
        for _ in track(attempts, description, len(shards)) if shards else ():
            pass
        for each in missing:
            self._join(each)
        return [self.use(each.stage, each.key) for each in wanted]

    def add_shard(self, whole: Shards, number: int) -> None:
        """Build one shard, unless it is there."""
        if not self.has(whole.stage, whole.key):
            with FileLock(self._lock_file(whole.stage, whole.key, number)):
                self._build_shard(whole, number)

    def _shard(self, whole: Shards, number: int) -> Path:
        return self.root / whole.stage / f"{whole.key}.pieces" / str(number)

    def _build_shard(self, whole: Shards, number: int) -> None:
        # In this order, as the shards are removed only after the whole exists.
        shard = self._shard(whole, number)
        if not shard.exists() and not self.has(whole.stage, whole.key):
            _build_once(shard, lambda path: whole.build(number, path))

    def _join(self, whole: Shards) -> None:
        for number in range(whole.count):
            self.add_shard(whole, number)
        parts = [self._shard(whole, number) for number in range(whole.count)]
        self.entry(whole.stage, whole.key, lambda path: whole.join(parts, path))
        remove(parts[0].parent)
        for number in range(whole.count):
            self._lock_file(whole.stage, whole.key, number).unlink(missing_ok=True)

    def divided(
        self, stage: str, key: str, tasks: Sequence[Callable[[], Result]], runs_network: bool = True
    ) -> list[Result]:
        """Run tasks that fill the cache, leaving to the last those that another job is at.

        They may run in forked processes, so their results must pickle.
        """

        def attempt(number: int) -> list[Result]:
            try:
                lock_file = self._lock_file(stage, key, number)
                lock_file.touch()
            except OSError:  # a read-only cache
                return []
            with if_free(lock_file) as is_free:
                return [tasks[number]()] if is_free else []

        found = list(forked_map(attempt, len(tasks), runs_network))
        return [done[0] if done else task() for done, task in zip(found, tasks, strict=True)]

    def remembered_digest(self, file: Path) -> str:
        """As `file_digest`, but a large file is read again only after it has been touched."""
        found = file.stat()
        if found.st_size >= _LARGE_FILE:
            key = digest([file.resolve(), found.st_size, found.st_mtime_ns, found.st_ctime_ns])
            with suppress(OSError):  # a read-only cache
                entry = self.entry("digests", key, lambda to: to.write_text(file_digest(file)))
                return entry.read_text()
        return file_digest(file)


def _build_once(path: Path, build: Callable[[Path], object]) -> None:
    """The caller holds its lock, so any temporary of it is a dead job's."""
    if not path.exists():
        remove_temporaries(path.parent, path.name)
        with atomic_path(path) as temporary:
            build(temporary)
