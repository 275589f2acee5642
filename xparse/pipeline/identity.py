"""What makes a run the same run."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from xparse.pipeline.run_data import RunData
from xparse.pipeline.run_folder import flattened
from xparse.pipeline.settings import CLASS_KEYS, FILE_KEYS, ROLES, RunSettings
from xparse.pretrained.origin import weights_key
from xparse.support.cache import StageCache

# A run may go on under other values of these: they say where it happens, not what it learns.
_CIRCUMSTANCES = ("output_dir", "cache_dir", "overwrite", "trainer.", "logger.", "search.")


def named_contents(settings: RunSettings, cache: StageCache) -> dict[str, str]:
    """For each setting that names a file, a folder or an encoder, what stands for its content."""
    contents = settings.file_contents([*FILE_KEYS, "data.source_parser"], cache.remembered_digest)
    for key in ("encoder.name", "align.encoder"):
        if (name := settings.value(key)) and name not in ("same", "none"):
            weights, is_folder = weights_key(name, cache), Path(name).is_dir()
            contents[key] = f"{Path(name).resolve().name} {weights[:12]}" if is_folder else weights
    return contents


def run_identity(settings: RunSettings, data: RunData, contents: dict[str, str]) -> dict[str, Any]:
    """The settings that shape the result. Files count by content, so they may be moved."""
    left_out = (*_CIRCUMSTANCES, *CLASS_KEYS, "data.test")
    identity = {k: v for k, v in flattened(asdict(settings)).items() if not k.startswith(left_out)}
    for role in set(ROLES) - {"test"}:
        identity[f"data.{role}"] = data.key(role)[:12] if data.paths[role] else None
    # As text, so that an argument which only one of two runs has is a difference too.
    classes = {key: json.dumps(settings.value(key), sort_keys=True) for key in CLASS_KEYS}
    return identity | classes | contents
