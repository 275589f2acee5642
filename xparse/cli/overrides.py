"""Letting paths through Hydra's override grammar, which trips on spaces, commas and `=`."""

import re
from pathlib import Path

from xparse.corpus.inputs.paths import split_side
from xparse.pipeline.settings import FILE_KEYS, ROLES

_LIST_KEYS = {f"data.{role}" for role in (*ROLES, "base")} | {"encoder.candidates"}
_PATH_KEYS = {
    *_LIST_KEYS, *FILE_KEYS, "output_dir", "cache_dir", "encoder.name", "align.encoder",
    "data.source_parser",
}  # fmt: skip
_TEXT_KEYS = ("data.side", "data.letters")


def _is_quoted(value: str) -> bool:
    return len(value) > 2 and value[0] == value[-1] in "'\""


def quoted(text: str) -> str:
    """Hydra reads backslashes as escapes only before a quote."""
    return "'" + re.sub(r"(\\*)('|\Z)", lambda m: m[1] * 2 + ("\\'" if m[2] else ""), text) + "'"


def protect_path(override: str, sweeping: bool) -> str:
    """Quote the paths in an override. A comma separates only where no such path exists."""
    key, _, value = override.partition("=")
    if key.lstrip("+") in _TEXT_KEYS and value not in ("", "null") and not _is_quoted(value):
        is_swept = sweeping and "," in value
        return f"{key}={','.join(map(quoted, value.split(','))) if is_swept else quoted(value)}"
    if key.lstrip("+") not in _PATH_KEYS or value in ("", "null"):
        return override
    if (key.lstrip("+") in ("output_dir", "cache_dir") and value[0] not in "'\"") or _exists(value):
        return f"{key}={quoted(value)}"
    if value[0] in "'\"" or re.search(r"""[\[,]\s*['"]|\],\[""", value):
        return override  # the user speaks Hydra's grammar
    if value[0] == "[" and value[-1] == "]":
        items = [item.strip() for item in value[1:-1].split(",") if item.strip()]
        return f"{key}=[{','.join(map(quoted, items))}]"
    listed = ",".join(item if item == "null" else quoted(item) for item in value.split(","))
    if sweeping or "," not in value:
        return f"{key}={listed}"
    return f"{key}=[{listed}]" if key in _LIST_KEYS else f"{key}={quoted(value)}"


def _exists(path: str) -> bool:
    try:
        return split_side(Path(path).expanduser())[0].exists() and "," not in (
            split_side(path)[1] or ""
        )
    except (OSError, RuntimeError):
        return False
