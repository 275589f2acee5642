"""From a treebank's name to its files, and to their copies in the cache."""

import logging
import re
from collections import deque
from dataclasses import replace
from functools import partial
from pathlib import Path

from xparse.corpus.fetching.download import TREEBANKS, Download, cache_folder
from xparse.corpus.fetching.origins import Origin, copy_file, list_files
from xparse.corpus.files.opened import OpenFile
from xparse.corpus.formats.conll import read_conll
from xparse.corpus.treebanks import catalog
from xparse.corpus.treebanks.catalog import FILE_NAME, PREFIX, TreebankFile
from xparse.corpus.treebanks.sample import sample
from xparse.support.atomic import open_output
from xparse.support.errors import InputError

log = logging.getLogger(__name__)

_RELEASED = re.compile(r"(?:UD_)?([A-Z][\w-]+?-\w+)(?:@(\w[\w.-]*))?(?:/([\w.-]+))?")
_SPLIT = re.compile(r"(\w+|pud/\w+)/(train|dev|test)")
_OWNER = "UniversalDependencies"


def treebank_downloads(name: str, origin: Origin = None) -> list[Download]:
    return list(map(download_of, named_files(name, origin)))


def named_files(name: str, origin: Origin = None) -> list[TreebankFile]:
    """Of a name in the catalog, any split of it, or a release as in `UD_Wolof-WTB@r2.15/train`."""
    name = name.removeprefix(PREFIX)
    if released := _RELEASED.fullmatch(name):
        title, tag, part = released.groups()
        if not tag:
            raise InputError(f"{name} needs a release tag, as in UD_{title}@r2.15")
        tag = f"r{tag}" if re.fullmatch(r"\d+\.\d+", tag) else tag
        return _in_repository(f"{_OWNER}/UD_{title}", tag, part, origin)
    if not (found := _SPLIT.fullmatch(name)) or found[1] in catalog.collections():
        return catalog.find_files(name)
    known, split = catalog.find_files(found[1])[0], found[2]
    if pinned := [f for f in catalog.catalog() if (f.treebank, f.split) == (known.treebank, split)]:
        return pinned
    files = _in_repository(known.repository, known.commit, split, origin, known.treebank)
    return [replace(file, licence=known.licence) for file in files]


def _in_repository(
    repository: str, commit: str, part: str | None, origin: Origin, treebank: str = ""
) -> list[TreebankFile]:
    if part and FILE_NAME.fullmatch(part):
        return [TreebankFile(part, repository, commit)]

    def chosen(names: list[str]) -> list[TreebankFile]:
        files = (TreebankFile(n, repository, commit) for n in names if FILE_NAME.fullmatch(n))
        return [file for file in files if part in (None, file.split)]

    # Kept, so that the name works offline from then on.
    record = cache_folder(TREEBANKS, commit) / f"{repository.partition('/')[2]}.listing"
    if not chosen(names := _listed(record)):
        try:
            names = list_files(repository, commit, origin, treebank)
        except InputError:
            # Earlier releases kept a list too, which lacks parts such as `-train-a-1`.
            if not (files := chosen(_listed(record.with_suffix(".files")))):
                raise
            log.warning("%s cannot be listed now, and its list in the cache is old", repository)
            return files
        if not chosen(names):
            has = ", ".join(names) or "no CoNLL-U file"
            wanted = part or "treebank"
            raise InputError(f"{repository} at {commit[:12]} has no {wanted}; it has {has}")
        with open_output(record) as stream:
            stream.writelines(f"{name}\n" for name in names)
    if others := [name for name in names if not FILE_NAME.fullmatch(name)]:
        log.warning("%s: left out %s, not named as UD's files are", repository, ", ".join(others))
    return chosen(names)


def _listed(record: Path) -> list[str]:
    return record.read_text("utf-8").split() if record.is_file() else []


def download_of(file: TreebankFile) -> Download:
    name = f"{file.treebank}.conllu" if file.is_sampled else file.name
    path = cache_folder(TREEBANKS, file.commit) / name
    copy = Download.of(file.remote, path, file.licence, file.title)
    if file.is_sampled:
        drawn = replace(file.remote, checksum=file.world)
        return replace(copy, write=partial(_write_sample, file), known=drawn.matches)
    if file.sha256:
        return copy
    # A file outside the catalog is held to its first checksum.
    first = replace(file, sha256=copy.recorded)
    return replace(copy, write=partial(_write_unpinned, first), known=None)


def _write_sample(file: TreebankFile, origin: Origin, path: Path) -> None:
    copy_file(file.remote, origin, path)
    path.write_bytes(sample(path.read_bytes().decode()).encode())


def _write_unpinned(file: TreebankFile, origin: Origin, path: Path) -> None:
    copy_file(file.remote, origin, path)
    # A portal's login page comes with status 200 too.
    if not deque(read_conll(OpenFile(path, name=file.name), trees=False), 1):
        raise InputError("what arrived has no sentences", file.name)
