"""An export's manifest."""

from typing import Any

Manifest = dict[str, Any]


def _from_1(manifest: Manifest) -> Manifest:
    # These parsed in float32, and go on giving the very same trees.
    return manifest | {"words": {}, "bfloat16": manifest["encoder"]["kind"] == "transformer"}


def _from_2(manifest: Manifest) -> Manifest:
    # Its weights were learned from the pieces as they were then.
    return {"bfloat16": True} | manifest | {"encoder": manifest["encoder"] | {"mend_pieces": False}}


def migrated(manifest: Manifest) -> Manifest:
    for migration in (_from_1, _from_2)[manifest["format"] - 1 :]:
        manifest = migration(manifest)
    return manifest
