"""Bringing treebanks into the cache by name, each file held to its checksum."""

import logging
import re
from collections import deque
from dataclasses import replace
from pathlib import Path

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.formats.conll import read_conll
from xparse.corpus.inputs.paths import expand_paths
from xparse.corpus.treebanks import catalog
from xparse.corpus.treebanks.catalog import PREFIX, TreebankFile
from xparse.corpus.treebanks.origins import FILE_NAME, Origin, copy_file, list_files
from xparse.support.atomic import atomic_path, open_output
from xparse.support.cache import default_cache_dir, file_digest
from xparse.support.errors import InputError

log = logging.getLogger(__name__)

_RELEASED = re.compile(r"(?:UD_)?([A-Z][\w-]+?-\w+)(?:@(\w[\w.-]*))?(?:/([\w.-]+))?")
_OWNER = "UniversalDependencies"


def resolve_data(spec: str, treebanks: bool = False) -> list[Path]:
    """The inputs that a value stands for: `ud:NAME`, fetched if need be, or paths."""
    if spec.startswith(PREFIX):
        return [fetch(file) for file in named_files(spec)]
    return expand_paths(spec, treebanks)


def named_files(name: str, origin: Origin = None) -> list[TreebankFile]:
    """Of a name in the catalog, its `/train`, or a release as in `UD_Wolof-WTB@r2.15/train`."""
    name = name.removeprefix(PREFIX)
    if released := _RELEASED.fullmatch(name):
        title, tag, part = released.groups()
        if not tag:
            raise InputError(f"{name} needs a release tag, as in UD_{title}@r2.15")
        tag = f"r{tag}" if re.fullmatch(r"\d+\.\d+", tag) else tag
        return _in_repository(f"{_OWNER}/UD_{title}", tag, part, origin)
    if name.endswith("/train"):
        known = catalog.find_files(name.removesuffix("/train"))[0]
        files = _in_repository(known.repository, known.commit, "train", origin, known.treebank)
        return [replace(file, licence=known.licence) for file in files]
    return catalog.find_files(name)


def _in_repository(
    repository: str, commit: str, part: str | None, origin: Origin, treebank: str = ""
) -> list[TreebankFile]:
    if part and FILE_NAME.fullmatch(part):
        return [TreebankFile(part, repository, commit)]
    # Kept, so that the name works offline from then on.
    record = cached_path(TreebankFile(f"{repository.partition('/')[2]}.files", repository, commit))
    names = record.read_text("utf-8").split() if record.is_file() else []
    if not any(part in (None, TreebankFile(name, "", "").split) for name in names):
        names = list_files(repository, commit, origin, treebank)
    files = [TreebankFile(name, repository, commit) for name in names]
    if not (chosen := [file for file in files if part in (None, file.split)]):
        has = ", ".join(names) or "no CoNLL-U file"
        raise InputError(f"{repository} at {commit[:12]} has no {part or 'treebank'}; it has {has}")
    with open_output(record) as stream:
        stream.writelines(f"{name}\n" for name in names)
    return chosen


def cached_path(file: TreebankFile) -> Path:
    version = file.commit[:12] if re.fullmatch("[0-9a-f]{40}", file.commit) else file.commit
    return default_cache_dir() / "ud" / version / file.name


def fetch(file: TreebankFile, origin: Origin = None) -> Path:
    """The verified copy in the cache. A file outside the catalog is held to its first checksum."""
    path = cached_path(file)
    record = path.with_name(f"{path.name}.sha256")
    if not file.sha256 and record.is_file():
        file = replace(file, sha256=record.read_text("utf-8").partition(" ")[0])
    if path.is_file() and file_digest(path) == file.sha256:
        return path
    log.info("Fetching %s (%s, %s)", file.name, file.repository, file.licence or "see its licence")
    with atomic_path(path) as temporary:
        copy_file(file, origin, temporary)
        if not file.sha256:
            # A portal's login page comes with status 200 too.
            if not deque(read_conll(OpenFile(temporary, name=file.name), trees=False), 1):
                raise InputError("what arrived has no sentences", file.name)
            with open_output(record) as stream:
                stream.write(f"{file_digest(temporary)}  {file.name}\n")
            log.info("Its checksum is recorded in %s", record)
    return path
