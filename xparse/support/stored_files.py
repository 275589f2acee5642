"""Where xparse keeps files, and their checksums. It is quick to import, unlike the stage cache."""

import hashlib
import os
from pathlib import Path


def default_cache_dir() -> Path:
    if chosen := os.environ.get("XPARSE_CACHE"):
        return Path(chosen)
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "xparse"


def file_digest(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
