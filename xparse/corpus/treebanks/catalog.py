"""The UD treebank files that xparse can fetch by name, each pinned to a commit and a checksum."""

import csv
from dataclasses import dataclass
from difflib import get_close_matches
from importlib.resources import files

from xparse.support.errors import InputError

PREFIX = "ud:"


@dataclass(frozen=True)
class TreebankFile:
    name: str  # as UD names it: en_ewt-ud-dev.conllu
    repository: str
    commit: str  # or a release's tag
    licence: str = ""
    size: int = 0
    sha256: str = ""  # empty for a file outside the catalog

    @property
    def treebank(self) -> str:
        return self.name.partition("-")[0]

    @property
    def split(self) -> str:
        """A large train file comes in parts, such as `-train-a`."""
        return self.name.removesuffix(".conllu").partition("-ud-")[2].partition("-")[0]


def catalog() -> list[TreebankFile]:
    lines = files("xparse.corpus.treebanks").joinpath("catalog.tsv").read_text("utf-8").splitlines()
    return [
        TreebankFile(name, repository, commit, licence, int(size), sha256)
        for name, repository, commit, licence, size, sha256 in csv.reader(lines[1:], delimiter="\t")
    ]


def find_files(name: str) -> list[TreebankFile]:
    """The files of `en_ewt`, `en_ewt/dev`, `pud`, `pud/es`, or `pud-es` (PUD without Spanish).

    >>> [file.name for file in find_files("pud/es")]
    ['es_pud-ud-test.conllu']
    """
    name = name.removeprefix(PREFIX)
    named: dict[str, list[TreebankFile]] = {}
    for file in catalog():
        language, _, collection = file.treebank.partition("_")
        aliases = ["pud", f"pud/{language}"] if collection == "pud" else []
        for key in (file.treebank, f"{file.treebank}/{file.split}", *aliases):
            named.setdefault(key, []).append(file)
    if name.startswith("pud-"):
        left_out = [_look_up(f"pud/{language}", named)[0] for language in name.split("-")[1:]]
        return [file for file in named["pud"] if file not in left_out]
    return _look_up(name, named)


def _look_up(name: str, named: dict[str, list[TreebankFile]]) -> list[TreebankFile]:
    if name not in named:
        hint = "".join(f"did you mean {near}? " for near in get_close_matches(name, named, 1))
        raise InputError(f"no treebank is named {name!r}; {hint}`xparse data` lists the names")
    return named[name]
