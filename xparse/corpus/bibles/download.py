"""From a translation's name to its copy in the cache."""

import hashlib
import logging
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from xparse.corpus.bibles.catalog import VREF_FILE, Bible, EBible, Testament, find_bibles
from xparse.corpus.bibles.verses import book_paths, new_testament
from xparse.corpus.fetching.download import BIBLES, Download, cache_folder
from xparse.corpus.fetching.origins import Origin, RemoteFile, copy_file
from xparse.corpus.scripture.ebible import VREF
from xparse.support.errors import InputError
from xparse.support.stored_files import file_digest

log = logging.getLogger(__name__)


def bible_downloads(name: str) -> list[Download]:
    return list(map(download_of, find_bibles(name)))


def download_of(bible: Bible) -> Download:
    if isinstance(bible, EBible):
        folder = cache_folder(BIBLES, VREF_FILE.commit)
        text = Download.of(bible.remote, folder / bible.file_name, bible.licence, bible.credit)
        verses = Download.of(VREF_FILE, folder / VREF, "a list of verses", "eBible corpus")
        return replace(text, beside=verses)
    path = cache_folder(BIBLES, bible.sha256[:12]) / bible.file_name
    return Download(path, partial(_write_verses, bible), bible.size, bible.licence, bible.credit)


def _write_verses(bible: Testament, origin: Origin, path: Path) -> None:
    names = book_paths(bible.path)
    checksum = bible.upstream if len(names) == 1 else ""
    with TemporaryDirectory() as folder:
        files, whole = [Path(folder, Path(name).name) for name in names], hashlib.sha256()
        for name, file in zip(names, files, strict=True):
            remote = RemoteFile(bible.repository, bible.commit, name, bible.size, checksum)
            copy_file(remote, origin, file)
            whole.update(file.read_bytes())
        if whole.hexdigest() != bible.upstream:
            place = f"{bible.repository} at {bible.commit[:12]}"
            raise InputError(f"the books that arrived have not the checksum of {place}", bible.name)
        path.write_bytes(new_testament(bible.recipe, files).encode())
    if file_digest(path) != bible.sha256:  # a library that reads the format may have changed
        log.warning("%s was read a little otherwise than for the published figures", bible.name)
