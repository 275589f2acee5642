"""The UD treebank files that xparse can fetch by name, each pinned to a commit and a checksum."""

import re
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cache

from xparse.corpus.fetching.needs import is_non_commercial
from xparse.corpus.fetching.origins import RemoteFile
from xparse.corpus.fetching.tables import shipped_rows
from xparse.corpus.language_codes import language_of, without_languages
from xparse.support.errors import InputError

PREFIX = "ud:"
# A large train file comes in parts, such as `-train-a` or `-train-a-1`.
FILE_NAME = re.compile(r"[a-z]{2,8}_[a-z0-9]+-ud-(?:train|dev|test)(?:-[a-z0-9]+)*\.conllu")
_WHOLE = "whole"


@dataclass(frozen=True)
class TreebankFile:
    name: str  # as UD names it: en_ewt-ud-dev.conllu
    repository: str
    commit: str  # or a release's tag
    licence: str = ""
    size: int = 0
    sha256: str = ""  # empty for a file outside the catalog
    world: str = ""  # what `ud:world` takes of it: `whole`, or the sample with this checksum
    is_sampled: bool = False  # it stands for that sample

    @property
    def treebank(self) -> str:
        return self.name.partition("-")[0]

    @property
    def language(self) -> str:
        return language_of(self.name)

    @property
    def title(self) -> str:
        return self.repository.partition("/")[2]

    @property
    def split(self) -> str:
        return self.name.removesuffix(".conllu").partition("-ud-")[2].partition("-")[0]

    @property
    def remote(self) -> RemoteFile:
        return RemoteFile(self.repository, self.commit, self.name, self.size, self.sha256)


@cache
def catalog() -> tuple[TreebankFile, ...]:
    """The files of `world` stand in the order in which the benchmarks give them."""
    return tuple(
        TreebankFile(name, repository, commit, licence, int(size), sha256, world)
        for name, repository, commit, licence, size, sha256, world in shipped_rows(
            __package__, "catalog.tsv"
        )
    )


def collections() -> dict[str, list[TreebankFile]]:
    world = [replace(file, is_sampled=file.world != _WHOLE) for file in catalog() if file.world]
    return {
        "world": world,
        "world/commercial": [file for file in world if not is_non_commercial(file.licence)],
        "pud": [file for file in catalog() if file.treebank.endswith("_pud")],
    }


def find_files(name: str) -> list[TreebankFile]:
    """The files of `en_ewt`, `en_ewt/dev`, `pud`, `pud/es`, or `world-es` (without Spanish).

    >>> [file.name for file in find_files("pud/es")]
    ['es_pud-ud-test.conllu']
    """
    name, named = name.removeprefix(PREFIX), collections()
    collection, *left_out = name.split("-")
    if collection in named:
        return without_languages(named[collection], left_out, PREFIX + collection)
    for file in catalog():
        aliases = [f"pud/{file.language}"] if file in named["pud"] else []
        for key in (file.treebank, f"{file.treebank}/{file.split}", *aliases):
            named.setdefault(key, []).append(file)
    if name not in named:
        hint = "".join(f"did you mean {near}? " for near in get_close_matches(name, named, 1))
        raise InputError(f"no treebank is named {name!r}; {hint}`xparse data` lists the names")
    return [file for file in named[name] if file.split != "train"] or named[name]
