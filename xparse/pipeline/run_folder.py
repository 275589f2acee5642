"""A run's folder: whose it is, whether it is finished, and its small JSON files."""

import json
import shutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from xparse.migrations.runs import StoredRun, migrated
from xparse.support.atomic import open_output, remove_temporaries
from xparse.support.errors import InputError

FORMAT_VERSION = 2
IDENTITY, METRICS = "run.json", "metrics.json"


def flattened(settings: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested settings under dotted keys."""
    flat: dict[str, Any] = {}
    for key, value in settings.items():
        is_nested = isinstance(value, Mapping)
        flat |= flattened(value, f"{prefix}{key}.") if is_nested else {prefix + key: value}
    return flat


def write_json(path: Path, content: Mapping[str, Any]) -> None:
    with open_output(path) as stream:
        json.dump({"format": FORMAT_VERSION, **content}, stream, indent=1, ensure_ascii=False)
        stream.write("\n")


def read_json(path: Path) -> dict[str, Any]:
    return _versioned(path)[1]


def _versioned(path: Path) -> tuple[int, dict[str, Any]]:
    try:
        content = json.loads(path.read_bytes())
        version = content.pop("format")
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError("is damaged, or was not written by xparse", path) from None
    if version not in range(1, FORMAT_VERSION + 1):
        cause = f"has format {version}, and this xparse reads up to {FORMAT_VERSION}"
        raise InputError(cause, path)
    return version, content


def stored_run(folder: Path, given: Mapping[str, Any], contents: Mapping[str, str]) -> StoredRun:
    """In today's terms, which may depend on the command's settings and their files' contents."""
    if not (folder / IDENTITY).exists():
        return StoredRun()
    version, content = _versioned(folder / IDENTITY)
    return migrated(version, content.get("settings", {}), given, contents)


def changes(before: Mapping[str, Any], identity: Mapping[str, Any]) -> list[str]:
    """Keys that `before` lacks came with a later xparse."""
    return [
        f"{key} was {before[key]} and is now {value}"
        for key, value in json.loads(json.dumps(identity)).items()
        if before.get(key, value) != value
    ]


def is_finished(folder: Path) -> bool:
    return (folder / METRICS).exists()


def has_work(folder: Path) -> bool:
    return (
        is_finished(folder) or (folder / "model").exists() or any(folder.glob("checkpoints/*.ckpt"))
    )


@contextmanager
def claimed(
    folder: Path, identity: Mapping[str, Any], overwrite: bool, stored: Callable[[], StoredRun]
) -> Iterator[None]:
    """Hold the folder for a run. Earlier work is kept if it is this run's, or else refused."""
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / ".lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        raise InputError("another run is using this folder", folder) from None
    try:
        checkpoints = folder / "checkpoints"
        changed = changes(stored().settings, identity) if has_work(folder) else []
        if has_work(folder) and not (folder / IDENTITY).exists():
            changed = ["it holds results that this command did not write"]
        if changed and not overwrite:
            held = "a finished run" if is_finished(folder) else "the checkpoint of a run"
            raise InputError(
                f"holds {held} with other settings ({'; '.join(changed)}); choose another"
                " output_dir, or pass overwrite=true",
                folder,
            )
        if changed or not has_work(folder) or (overwrite and is_finished(folder)):
            # The old export stays until the new one replaces it.
            if (folder / IDENTITY).exists():
                shutil.rmtree(checkpoints, ignore_errors=True)
                for name in ("wandb-id", "metrics.csv"):
                    (folder / name).unlink(missing_ok=True)
            (folder / METRICS).unlink(missing_ok=True)
            write_json(folder / IDENTITY, {"settings": identity})
        for inner in (folder, folder / "model", checkpoints):
            remove_temporaries(inner)
        yield
    finally:
        lock.release()
