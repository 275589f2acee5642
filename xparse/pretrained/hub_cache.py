"""What the hub's cache already holds. Asked first, it spares a machine with no network the
client's retries."""

import json
from pathlib import Path

_WEIGHTS = ("model.safetensors", "pytorch_model.bin")
_VOCABULARIES = ("*.model", "vocab.*")


def cached_snapshot(repository: str, revision: str | None, file: str) -> Path | None:
    """The folder of that revision, if it has this file. It may lack others."""
    from huggingface_hub import try_to_load_from_cache

    try:
        found = try_to_load_from_cache(repository, file, revision=revision)
    except ValueError:  # no name on the hub
        return None
    return Path(found).parent if isinstance(found, str) else None


def _has_weights(folder: Path, name: str) -> bool:
    if not (index := folder / f"{name}.index.json").is_file():
        return (folder / name).is_file()
    shards = set(json.loads(index.read_bytes())["weight_map"].values())
    return all((folder / shard).is_file() for shard in shards)


def _has_tokenizer(folder: Path) -> bool:
    """Without its vocabulary, a tokenizer would load, and know no word."""
    if (folder / "tokenizer.json").is_file():
        return True
    # The client notes there which files the hub does not have.
    is_absent = (folder.parents[1] / ".no_exist" / folder.name / "tokenizer.json").is_file()
    has_merges = (folder / "merges.txt").is_file() or not (folder / "vocab.json").is_file()
    return is_absent and has_merges and any(any(folder.glob(each)) for each in _VOCABULARIES)


def cached_encoder(repository: str, revision: str | None) -> Path | None:
    """Its folder, unless a download was never begun or was broken off."""
    folder = cached_snapshot(repository, revision, "config.json")
    is_whole = folder and _has_tokenizer(folder) and any(_has_weights(folder, n) for n in _WEIGHTS)
    return folder if is_whole else None
