"""A checkpoint of training."""

from typing import Any

Checkpoint = dict[str, Any]


def _from_1(checkpoint: Checkpoint) -> Checkpoint:
    """The transformer was a part of the network, and the best weights were named within that."""

    def renamed(weights: dict[str, Any], prefix: str = "") -> dict[str, Any]:
        inner = "network.encoder.transformer.encoder."
        return {(prefix + name).replace(inner, "transformer."): v for name, v in weights.items()}

    progress = checkpoint["progress"]
    progress = progress | {"best_weights": renamed(progress["best_weights"], "network.")}
    return checkpoint | {"state_dict": renamed(checkpoint["state_dict"]), "progress": progress}


def migrated(checkpoint: Checkpoint) -> Checkpoint:
    for migration in (_from_1,)[checkpoint["xparse_format"] - 1 :]:
        checkpoint = migration(checkpoint)
    return checkpoint
