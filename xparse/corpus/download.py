"""Bringing the catalog's files into the cache, from GitHub, a mirror or a local folder."""

import http.client
import logging
import math
import os
import shutil
import time
import urllib.error
import urllib.request
from itertools import islice
from pathlib import Path

from xparse.corpus.catalog import PREFIX, TreebankFile, find_files
from xparse.corpus.reader import expand_paths
from xparse.support.atomic import atomic_path
from xparse.support.cache import default_cache_dir, file_digest
from xparse.support.errors import InputError
from xparse.support.progress import track

log = logging.getLogger(__name__)

DEFAULT_BASE_URL = "https://raw.githubusercontent.com"
ORIGIN_VARIABLE = "XPARSE_DATA"
RETRY_DELAYS = (1, 3, 9)  # seconds
TIMEOUT_SECONDS = 30
_CHUNK_BYTES = 1 << 16
_PASSING_CLIENT_ERRORS = (408, 429)


def resolve_data(spec: str) -> list[Path]:
    """The files that a value stands for: `ud:NAME`, fetched if need be, or a file or folder."""
    if spec.startswith(PREFIX):
        return [fetch(file) for file in find_files(spec)]
    return expand_paths(spec)


def cached_path(file: TreebankFile) -> Path:
    return default_cache_dir() / "ud" / file.commit[:12] / file.name


def fetch(file: TreebankFile, origin: str | Path | None = None) -> Path:
    """The file's verified copy in the cache. `origin` is a folder or a mirror's base URL."""
    path = cached_path(file)
    if path.is_file() and file_digest(path) == file.sha256:
        return path
    origin = origin or os.environ.get(ORIGIN_VARIABLE) or DEFAULT_BASE_URL
    log.info("Fetching %s (%s, %s)", file.name, file.repository, file.licence)
    with atomic_path(path) as temporary:
        if isinstance(origin, str) and "://" in origin:
            _download(file, origin, temporary)
        else:
            shutil.copyfile(_find_in_folder(file, Path(origin).expanduser()), temporary)
    return path


def _find_in_folder(file: TreebankFile, folder: Path) -> Path:
    if not folder.is_dir():
        raise InputError("no such folder", folder)
    found = sorted(path for path in folder.rglob(file.name) if path.is_file())
    if not found:
        raise InputError(f"neither this folder nor one inside it has {file.name}", folder)
    for path in found:
        if file_digest(path) == file.sha256:
            return path
    raise InputError(
        f"the checksum is not that of {file.repository} at commit {file.commit[:12]}; "
        "to use another release, give its path in place of the name",
        found[0],
    )


def _download(file: TreebankFile, base_url: str, path: Path) -> None:
    if not base_url.startswith(("http://", "https://")):
        raise InputError(f"a mirror's address starts with http:// or https://, not {base_url!r}")
    url = f"{base_url.rstrip('/')}/{file.repository}/{file.commit}/{file.name}"
    for delay in (*RETRY_DELAYS, None):
        try:
            _save(url, file, path)
            if file_digest(path) == file.sha256:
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
            log.warning("%s: %s; trying again in %g s", file.name, cause, delay)
            time.sleep(delay)
    raise InputError(
        f"cannot fetch {url}: {cause}. Without a network, set {ORIGIN_VARIABLE} to a folder "
        "that has the file, or to a mirror"
    )


def _save(url: str, file: TreebankFile, path: Path) -> None:
    count = math.ceil(file.size / _CHUNK_BYTES)
    with urllib.request.urlopen(url, timeout=TIMEOUT_SECONDS) as reply, path.open("wb") as stream:
        # A reply that never ends must not fill the disk.
        chunks = islice(iter(lambda: reply.read(_CHUNK_BYTES), b""), count)
        stream.writelines(track(chunks, file.name, count))
