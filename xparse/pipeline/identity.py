"""What makes a run the same run, and how one that an earlier xparse began goes on."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from xparse.pipeline.run_data import RunData
from xparse.pipeline.run_folder import flattened
from xparse.pipeline.settings import (
    CLASS_KEYS,
    FILE_KEYS,
    ROLES,
    DataSettings,
    RunSettings,
    checked,
    with_value,
)
from xparse.pretrained.origin import weights_key
from xparse.support.cache import StageCache

# A run may go on under other values of these: they say where it happens, not what it learns.
_CIRCUMSTANCES = ("output_dir", "cache_dir", "overwrite", "trainer.", "logger.", "search.")
# A run begun before one of these keys existed goes on as it began.
_BEFORE_THE_KEY = {
    "transfer.refill": False,
    "transfer.word_vectors": False,
    "transfer.sharpness": 1.0,
    "transfer.batch_words": 400,
    "transfer.same_sizes": False,
}
_FIRST_DEFAULTS = {"transfer.source_steps": 2000, "optim.max_steps": 6000}
# experiment=xlmr_gpu, as first released and now.
_XLMR_GPU: dict[str, tuple[Any, Any]] = {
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


def is_of_first_release(before: dict[str, Any]) -> bool:
    return bool(before) and "transfer.refill" not in before


def as_begun(settings: RunSettings, before: dict[str, Any]) -> RunSettings:
    """The same command gives the settings that it gave then. `before` are the stored ones."""
    if not before:
        return settings
    defaults = checked(RunSettings(settings.regime, data=DataSettings("text")))
    changes = [(key, old, defaults.value(key)) for key, old in _BEFORE_THE_KEY.items()]
    changes = [change for change in changes if change[0] not in before]
    if is_of_first_release(before):
        changed = [(key, old, defaults.value(key)) for key, old in _FIRST_DEFAULTS.items()]
        if before.get("encoder.layers") == [4, 6, 8, 10, 12]:
            changed += [(key, *values) for key, values in _XLMR_GPU.items()]
        changes += [(key, old, new) for key, old, new in changed if before.get(key) == old]
    for key, old, new in changes:
        if settings.value(key) == new:
            settings = with_value(settings, key, old)
    return settings


def run_identity(
    settings: RunSettings, data: RunData, before: dict[str, Any], cache: StageCache
) -> dict[str, Any]:
    """The settings that shape the result. Files count by content, so they may be moved."""
    flat = flattened(asdict(settings))
    identity = {key: value for key, value in flat.items() if not key.startswith(_CIRCUMSTANCES)}
    del identity["data.test"]
    for role in set(ROLES) - {"test"}:
        identity[f"data.{role}"] = data.key(role)[:12] if data.paths[role] else None
    # As text, so that an argument which only one of two runs has is a difference too.
    classes = {key: json.dumps(settings.value(key), sort_keys=True) for key in CLASS_KEYS}
    identity = {key: value for key, value in identity.items() if not key.startswith(CLASS_KEYS)}

    def by_content(*keys: str) -> list[str]:
        """Earlier runs knew folders and encoders by their names alone."""
        return [key for key in keys if identity[key] and before.get(key) != identity[key]]

    contents = settings.file_contents(
        by_content(*FILE_KEYS, "data.source_parser"), cache.remembered_digest
    )
    for key in by_content("encoder.name", "align.encoder"):
        if key == "encoder.name" or identity[key] not in ("same", "none"):
            folder, weights = Path(identity[key]), weights_key(identity[key], cache)
            contents[key] = (
                f"{folder.resolve().name} {weights[:12]}" if folder.is_dir() else weights
            )
    return identity | classes | contents
