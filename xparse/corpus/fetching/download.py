"""A file of the cache that is fetched, or made from fetched files, when it is first needed."""

import logging
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from xparse.corpus.fetching.origins import Origin, RemoteFile, copy_file
from xparse.support.atomic import atomic_path, open_output
from xparse.support.stored_files import default_cache_dir, file_digest

log = logging.getLogger(__name__)

FOLDERS = TREEBANKS, BIBLES = "ud", "bible"


def cache_folder(kind: str, commit: str) -> Path:
    version = commit[:12] if re.fullmatch("[0-9a-f]{40}", commit) else commit
    return default_cache_dir() / kind / version


@dataclass(frozen=True)
class Download:
    """With no `known` checksum, the file is held to the one that was recorded when it was made."""

    path: Path
    write: Callable[[Origin, Path], object]
    size: int  # of all that is fetched for it; 0 if that is not known
    licence: str
    credit: str
    known: Callable[[Path], bool] | None = None
    beside: "Download | None" = None  # a file without which it cannot be read

    @classmethod
    def of(cls, file: RemoteFile, path: Path, licence: str, credit: str) -> "Download":
        """A plain copy."""
        return cls(path, partial(copy_file, file), file.size, licence, credit, file.matches)

    @property
    def _record(self) -> Path:
        return self.path.with_name(f"{self.path.name}.sha256")

    @property
    def recorded(self) -> str:
        return self._record.read_text("utf-8").partition(" ")[0] if self._record.is_file() else ""

    @property
    def is_cached(self) -> bool:
        if not self.path.is_file() or (self.beside and not self.beside.is_cached):
            return False
        return self.known(self.path) if self.known else file_digest(self.path) == self.recorded

    def fetch(self, origin: Origin = None) -> Path:
        """The verified copy in the cache."""
        if self.beside:
            self.beside.fetch(origin)
        if replace(self, beside=None).is_cached:
            return self.path
        terms = self.licence or "see its licence"
        log.info("Fetching %s (%s, %s)", self.path.name, self.credit, terms)
        with atomic_path(self.path) as temporary:
            self.write(origin, temporary)
            if not self.known:
                with open_output(self._record) as stream:
                    stream.write(f"{file_digest(temporary)}  {self.path.name}\n")
        return self.path
