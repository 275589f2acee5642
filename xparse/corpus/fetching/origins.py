"""Where files come from: GitHub, a mirror, or a local folder."""

import gzip
import hashlib
import http.client
import logging
import os
import re
import shutil
import time
import urllib.error
import urllib.request
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import quote, unquote

from xparse.support.errors import InputError
from xparse.support.progress import track
from xparse.support.stored_files import file_digest

log = logging.getLogger(__name__)

DEFAULT_BASE_URL = "https://raw.githubusercontent.com"
DEFAULT_LISTING_URL = "https://api.github.com/repos/{repository}/contents?ref={commit}"
ORIGIN_VARIABLE = "XPARSE_DATA"
RETRY_DELAYS = (1, 3, 9)  # seconds
TIMEOUT_SECONDS = 30
MOST_BYTES = 1 << 30
# A file's name in GitHub's listing of a folder, or in a web server's.
_LISTED = re.compile(r"[\w.+-]+\.conllu\b")
_GIT_ID_LENGTH = 40
_CHUNK_BYTES = 1 << 16
_PASSING_CLIENT_ERRORS = (408, 429)

Origin = str | Path | None  # a mirror's base URL or a folder


@dataclass(frozen=True)
class RemoteFile:
    repository: str
    commit: str  # or a release's tag
    path: str
    size: int = 0  # 0 if it is not known
    checksum: str = ""  # its SHA-256, or its id in git

    def matches(self, path: Path) -> bool:
        if len(self.checksum) != _GIT_ID_LENGTH:
            return not self.checksum or file_digest(path) == self.checksum
        content = path.read_bytes()
        return hashlib.sha1(b"blob %d\0" % len(content) + content).hexdigest() == self.checksum


def _chosen(origin: Origin) -> str | Path | None:
    origin = origin or os.environ.get(ORIGIN_VARIABLE) or None
    if isinstance(origin, str) and "://" in origin:
        if not origin.startswith(("http://", "https://")):
            raise InputError(f"a mirror's address starts with http:// or https://, not {origin!r}")
        return origin.rstrip("/")
    if origin and not Path(origin).expanduser().is_dir():
        raise InputError("no such folder", origin)
    return Path(origin).expanduser() if origin else None


def list_files(repository: str, commit: str, origin: Origin, treebank: str = "") -> list[str]:
    """The names of a repository's CoNLL-U files, from any page that lists them.

    A local folder is searched for `treebank`, as in `en_ewt`, or else for the repository's name.
    """
    place = _chosen(origin)
    if isinstance(place, Path) and treebank:
        return sorted({path.name for path in place.rglob(f"{treebank}-ud-*.conllu")})
    if isinstance(place, Path):
        paths = _in_repository(place, repository, "*.conllu")
        return sorted({path.name for path in paths if "not-to-release" not in path.parts})
    usual = DEFAULT_LISTING_URL.format(repository=repository, commit=commit)
    with TemporaryDirectory() as folder:
        page = Path(folder, "listing")
        _download(f"{place}/{repository}/{commit}/" if place else usual, page, 1 << 22)
        return sorted(set(_LISTED.findall(unquote(page.read_text("latin-1")))))


def copy_file(file: RemoteFile, origin: Origin, path: Path) -> None:
    """Its checksum is verified if it has one."""
    place = _chosen(origin)
    if isinstance(place, Path):
        shutil.copyfile(_find_in_folder(file, place), path)
        return
    url = f"{place or DEFAULT_BASE_URL}/{file.repository}/{file.commit}/{quote(file.path)}"
    _download(url, path, file.size or MOST_BYTES, lambda: file.matches(path))


def _in_repository(folder: Path, repository: str, pattern: str) -> list[Path]:
    name = repository.partition("/")[2]
    found = sorted(folder.absolute().rglob(pattern))
    return [
        path for path in found if any(re.fullmatch(rf"{name}(-r?[\d.]+)?", p) for p in path.parts)
    ]


def _find_in_folder(file: RemoteFile, folder: Path) -> Path:
    mirrored = folder / file.repository / file.commit / file.path
    if mirrored.is_file() and file.matches(mirrored):
        return mirrored
    # Without a checksum, only its folders tell one Bible's matt.xml from another's.
    wanted = Path(file.path).name if file.checksum else file.path
    found = sorted(path for path in folder.rglob(wanted) if path.is_file())
    if not found:
        raise InputError(f"neither this folder nor one inside it has {wanted}", folder)
    for path in sorted(found, key=lambda path: file.commit not in path.parts):
        if file.matches(path):
            return path
    raise InputError(
        f"the checksum is not that of {file.repository} at {file.commit[:12]}; "
        "to use another release, give its path in place of the name",
        found[0],
    )


def _download(url: str, path: Path, most: int, is_intact: Callable[[], bool] | None = None) -> None:
    for delay in (*RETRY_DELAYS, None):
        try:
            _save(url, path, most)
            if is_intact is None or is_intact():
                return
            cause = "what arrived has the wrong checksum"
        except urllib.error.HTTPError as error:
            error.close()
            cause = f"HTTP status {error.code}"
            if error.code < 500 and error.code not in _PASSING_CLIENT_ERRORS:
                break
        except (ValueError, http.client.InvalidURL) as error:
            cause = str(error)
            break
        except (OSError, EOFError, zlib.error, http.client.HTTPException) as error:
            cause = str(getattr(error, "reason", error))
        if delay is not None:
            log.warning("%s: %s; trying again in %g s", url.rpartition("/")[2] or url, cause, delay)
            time.sleep(delay)
    raise InputError(
        f"cannot fetch {url}: {cause}. Without a network, set {ORIGIN_VARIABLE} to a folder "
        "that has the file, or to a mirror"
    )


def _save(url: str, path: Path, most: int) -> None:
    request = urllib.request.Request(url, headers={"Accept-Encoding": "gzip"})
    with (
        urllib.request.urlopen(request, timeout=TIMEOUT_SECONDS) as reply,
        path.open("wb") as stream,
    ):
        is_packed = reply.headers.get("Content-Encoding") == "gzip"
        content = gzip.GzipFile(fileobj=reply) if is_packed else reply
        chunks = iter(lambda: content.read(_CHUNK_BYTES), b"")
        count = reply.length // _CHUNK_BYTES + 1 if reply.length and not is_packed else None
        for chunk in track(chunks, url.rpartition("/")[2], count):
            stream.write(chunk)
            if stream.tell() > most:  # a reply that never ends must not fill the disk
                raise ValueError(f"the reply has more than {most:,} bytes")
        if reply.length:
            raise OSError("the connection ended before the file did")
