"""The repositories' own files, from GitHub or from a mirror laid out as OWNER/REPO/COMMIT/PATH."""

import re
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath
from urllib.parse import quote, unquote

from scripts.benchmarks.data.fetching.manifest import Entry
from xparse.corpus.treebanks import origins
from xparse.corpus.treebanks.catalog import TreebankFile
from xparse.support.atomic import atomic_path
from xparse.support.errors import InputError

GITHUB_API = "https://api.github.com/repos"
# A file's name in GitHub's listing of a folder, or in a web server's.
_LISTED = re.compile(r'(?:"name":\s*|href=)"([^"/]+)"')


class Upstream:
    """What is downloaded stays in `downloads`, which thereby becomes a mirror itself."""

    def __init__(self, downloads: Path, mirror: str | None) -> None:
        self.url = mirror if mirror and "://" in mirror else None
        self.is_local = bool(mirror) and not self.url
        self.folder = Path(mirror).expanduser() if mirror and self.is_local else downloads
        if self.is_local and not self.folder.is_dir():
            raise InputError("no such folder", mirror)

    def _place(self, entry: Entry, path: str) -> Path:
        if path.startswith("/") or ".." in PurePosixPath(path).parts:
            raise InputError(f"the path {path} leads out of {entry.repository}")
        return self.folder / entry.repository / entry.commit / path

    def file(self, entry: Entry, path: str, sha256: str = "") -> Path:
        place = self._place(entry, path)
        if not place.is_file():
            if self.is_local:
                raise InputError("the mirror has no such file", place)
            wanted = TreebankFile(quote(path), entry.repository, entry.commit, sha256=sha256)
            with atomic_path(place) as temporary:
                origins.copy_file(wanted, self.url or origins.DEFAULT_BASE_URL, temporary)
        return place

    def matching(self, entry: Entry) -> list[str]:
        """The paths that the entry's pattern stands for."""
        folder, _, pattern = entry.path.rpartition("/")
        if "*" not in pattern:
            return [entry.path]
        place = self._place(entry, folder)
        listing = place.with_name(f"{place.name}.listing")
        if self.is_local:
            names = {path.name for path in place.glob("*")}
        else:
            if not listing.is_file():
                self._download_listing(entry, folder, listing)
            names = set(map(unquote, _LISTED.findall(listing.read_text("utf-8", "replace"))))
        found = [f"{folder}/{name}" for name in sorted(names) if fnmatchcase(name, pattern)]
        if not found:
            if not self.is_local:
                listing.unlink()  # a portal's login page must not be kept for the next run
            raise InputError(f"no file is named like {pattern}", place)
        return found

    def _download_listing(self, entry: Entry, folder: str, listing: Path) -> None:
        # `copy_file` asks for ORIGIN/REPOSITORY/COMMIT/NAME, which is the API's shape too.
        if self.url:
            page = TreebankFile(f"{quote(folder)}/", entry.repository, entry.commit)
        else:
            page = TreebankFile(f"{quote(folder)}?ref={entry.commit}", entry.repository, "contents")
        with atomic_path(listing) as temporary:
            origins.copy_file(page, self.url or GITHUB_API, temporary)
