"""A run's stored settings, by dotted keys. The command that began the run must go on with it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

# Each is the value in a release, and the default now. Most keys came later.
_BOTH_RELEASES = {
    "base.steps": (0, 1000),
    "encoder.mend_pieces": (False, True),
    "selection.nearness": (0.0, 1.0),
}
_FIRST_RELEASE = {
    "transfer.refill": (False, True),
    "transfer.word_vectors": (False, True),
    "transfer.sharpness": (1.0, 2.0),
    "transfer.batch_words": (400, None),
    "transfer.same_sizes": (False, True),
    "transfer.source_steps": (2000, 9000),
    "transfer.balance": ("file", "language"),
    "encoder.final_norm": (True, False),
    "data.orthography": ("generic", "learned"),
}
_FIRST_XLMR_GPU = {
    "encoder.tune": (-1, 12),
    "model.embedding": (96, 192),
    "model.hidden": (128, 256),
    "model.arc": (128, 384),
    "model.label": (48, 96),
    "optim.lr": (2e-3, 1e-3),
    "optim.batch_words": (1000, 2000),
    "optim.max_steps": (20_000, 10_000),
    "transfer.steps": (6000, 3000),
    "transfer.source_steps": (2000, 6000),
}


@dataclass(frozen=True)
class StoredRun:
    settings: dict[str, Any] = field(default_factory=dict)
    # For each setting that the same command gave otherwise then: its key, and its value then.
    restored: dict[str, Any] = field(default_factory=dict)


def _from_1(run: StoredRun, given: Mapping[str, Any], contents: Mapping[str, str]) -> StoredRun:
    """Both releases wrote this version. The first lacks some keys, and knew files by name."""
    stored = run.settings | {k: v for k, v in contents.items() if run.settings.get(k) == given[k]}
    changed: list[tuple[str, tuple[Any, Any]]] = [*_BOTH_RELEASES.items()]
    if is_xlmr_gpu := stored.get("encoder.layers") == [4, 6, 8, 10, 12]:
        changed.append(("encoder.kind", ("transformer", "auto")))
    if "transfer.refill" not in stored:
        changed += _FIRST_RELEASE.items()
        if given["regime"] == "both":
            changed.append(("optim.max_steps", (6000, 1500)))
        if is_xlmr_gpu:
            changed += _FIRST_XLMR_GPU.items()
    same = [
        (k, then) for k, (then, now) in changed if (stored.get(k, then), given[k]) == (then, now)
    ]
    return StoredRun(stored, dict(same))


def migrated(
    version: int, stored: dict[str, Any], given: Mapping[str, Any], contents: Mapping[str, str]
) -> StoredRun:
    """`given` are the command's settings, and `contents` stand for those that name files."""
    run = StoredRun(stored)
    for migration in (_from_1,)[version - 1 :]:
        run = migration(run, given, contents)
    return run
