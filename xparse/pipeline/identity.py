"""What makes a run the same run."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from xparse.pipeline.run_data import RunData
from xparse.pipeline.run_folder import flattened
from xparse.pipeline.settings import CLASS_KEYS, FILE_KEYS, ROLES, RunSettings, specs
from xparse.pretrained.origin import weights_key
from xparse.support.cache import StageCache

# A run may go on under other values of these: they say where it happens, not what it learns.
_CIRCUMSTANCES = (
    "output_dir",
    "cache_dir",
    "overwrite",
    "keep_checkpoints",
    "trainer.",
    "logger.",
    "search.",
)


def named_contents(settings: RunSettings, cache: StageCache) -> dict[str, str]:
    """For each setting that names a file, a folder or an encoder, what stands for its content."""
    contents = settings.file_contents([*FILE_KEYS, "data.source_parser"], cache.remembered_digest)

    def weights(name: str) -> str:
        found = weights_key(name, cache)
        return f"{Path(name).resolve().name} {found[:12]}" if Path(name).is_dir() else found

    keys = "encoder.name", "encoder.candidates", "align.encoder"
    for key in ("data.base", "align.encoder") if settings.data.base else keys:
        names = [name for name in specs(settings.value(key)) if name not in ("same", "none")]
        contents |= {key: ", ".join(map(weights, names))} if names else {}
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
