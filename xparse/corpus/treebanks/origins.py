"""Where treebank files come from: GitHub, a mirror, or a local folder."""

import http.client
import logging
import os
import re
import shutil
import time
import urllib.error
import urllib.request
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from xparse.corpus.treebanks.catalog import TreebankFile
from xparse.support.cache import file_digest
from xparse.support.errors import InputError
from xparse.support.progress import track

log = logging.getLogger(__name__)

DEFAULT_BASE_URL = "https://raw.githubusercontent.com"
DEFAULT_LISTING_URL = "https://api.github.com/repos/{repository}/contents?ref={commit}"
ORIGIN_VARIABLE = "XPARSE_DATA"
RETRY_DELAYS = (1, 3, 9)  # seconds
TIMEOUT_SECONDS = 30
MOST_BYTES = 1 << 30
FILE_NAME = re.compile(
    r"[a-z]{2,8}_[a-z0-9]{1,30}-ud-(?:train|dev|test)(?:-[a-z0-9]{1,8})?\.conllu"
)
_CHUNK_BYTES = 1 << 16
_PASSING_CLIENT_ERRORS = (408, 429)

Origin = str | Path | None  # a mirror's base URL or a folder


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
        listing = " ".join(path.name for path in place.rglob(f"{treebank}-ud-*.conllu"))
    elif isinstance(place, Path):
        listing = " ".join(path.name for path in _in_repository(place, repository, "*.conllu"))
    else:
        usual = DEFAULT_LISTING_URL.format(repository=repository, commit=commit)
        with TemporaryDirectory() as folder:
            page = Path(folder, "listing")
            _download(f"{place}/{repository}/{commit}/" if place else usual, page, 1 << 22)
            listing = page.read_text("latin-1")
    return sorted(set(FILE_NAME.findall(listing)))


def copy_file(file: TreebankFile, origin: Origin, path: Path) -> None:
    """Its checksum is verified if it has one."""
    place = _chosen(origin)
    if isinstance(place, Path):
        shutil.copyfile(_find_in_folder(file, place), path)
        return
    url = f"{place or DEFAULT_BASE_URL}/{file.repository}/{file.commit}/{file.name}"
    _download(url, path, file.size or MOST_BYTES, lambda: _is_intact(file, path))


def _is_intact(file: TreebankFile, path: Path) -> bool:
    return not file.sha256 or file_digest(path) == file.sha256


def _in_repository(folder: Path, repository: str, pattern: str) -> list[Path]:
    name = repository.partition("/")[2]
    found = sorted(folder.absolute().rglob(pattern))
    return [
        path for path in found if any(re.fullmatch(rf"{name}(-r?[\d.]+)?", p) for p in path.parts)
    ]


def _find_in_folder(file: TreebankFile, folder: Path) -> Path:
    found = sorted(path for path in folder.rglob(file.name) if path.is_file())
    if not found:
        raise InputError(f"neither this folder nor one inside it has {file.name}", folder)
    for path in sorted(found, key=lambda path: file.commit not in path.parts):
        if _is_intact(file, path):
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
        except (OSError, http.client.HTTPException) as error:
            cause = str(getattr(error, "reason", error))
        if delay is not None:
            log.warning("%s: %s; trying again in %g s", url.rpartition("/")[2] or url, cause, delay)
            time.sleep(delay)
    raise InputError(
        f"cannot fetch {url}: {cause}. Without a network, set {ORIGIN_VARIABLE} to a folder "
        "that has the file, or to a mirror"
    )


def _save(url: str, path: Path, most: int) -> None:
    with urllib.request.urlopen(url, timeout=TIMEOUT_SECONDS) as reply, path.open("wb") as stream:
        chunks = iter(lambda: reply.read(_CHUNK_BYTES), b"")
        count = reply.length and reply.length // _CHUNK_BYTES + 1
        for chunk in track(chunks, url.rpartition("/")[2], count):
            stream.write(chunk)
            if stream.tell() > most:  # a reply that never ends must not fill the disk
                raise ValueError(f"the reply has more than {most:,} bytes")
        if reply.length:
            raise OSError("the connection ended before the file did")
