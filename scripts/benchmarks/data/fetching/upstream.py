"""The repositories' own files, from GitHub or from a mirror laid out as OWNER/REPO/COMMIT/PATH."""

from pathlib import Path, PurePosixPath

from scripts.benchmarks.data.fetching.manifest import Entry
from xparse.corpus.fetching import origins
from xparse.support.atomic import atomic_path
from xparse.support.errors import InputError


class Upstream:
    """What is downloaded stays in `downloads`, which thereby becomes a mirror itself."""

    def __init__(self, downloads: Path, mirror: str | None) -> None:
        self.url = mirror if mirror and "://" in mirror else None
        self.is_local = bool(mirror) and not self.url
        self.folder = Path(mirror).expanduser() if mirror and self.is_local else downloads
        if self.is_local and not self.folder.is_dir():
            raise InputError("no such folder", mirror)

    def place(self, entry: Entry, path: str) -> Path:
        if path.startswith("/") or ".." in PurePosixPath(path).parts:
            raise InputError(f"the path {path} leads out of {entry.repository}")
        return self.folder / entry.repository / entry.commit / path

    def file(self, entry: Entry, path: str, sha256: str = "") -> Path:
        place = self.place(entry, path)
        if not place.is_file():
            if self.is_local:
                raise InputError("the mirror has no such file", place)
            wanted = origins.RemoteFile(entry.repository, entry.commit, path, checksum=sha256)
            with atomic_path(place) as temporary:
                origins.copy_file(wanted, self.url or origins.DEFAULT_BASE_URL, temporary)
        return place
