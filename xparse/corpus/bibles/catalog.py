"""The translations that xparse can fetch by name, each pinned to a commit and a checksum."""

from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache

from xparse.corpus.fetching.origins import RemoteFile
from xparse.corpus.fetching.tables import shipped_rows
from xparse.corpus.language_codes import (
    find_language,
    language_name,
    language_of,
    without_languages,
)
from xparse.support.errors import InputError

PREFIX = "bible:"
DEFAULT = (
    "cs_kralice", "de_luther", "en_web", "es_rv", "fr_segond", "ru_synodal",
    "en_bsb", "hi_irv", "ko_krv", "fi_1938", "ar_svd",
)  # fmt: skip
_EBIBLE = "davidbaines/ebible_data", "7ebecfb4649edc87bb489c491bc2945b7ee34dbe"
VREF_FILE = RemoteFile(
    *_EBIBLE, "metadata/vref.txt", 389_928, "93eeaf7efa57b877a3ed2be5de3fa595a99e069f"
)


@dataclass(frozen=True)
class Testament:
    """A New Testament as the benchmarks have it."""

    name: str  # a language's code, and then the edition: de_luther
    repository: str
    commit: str
    path: str  # as `book_paths` takes it
    recipe: str  # as `new_testament` takes it
    licence: str
    credit: str
    size: int  # of the repository's files
    upstream: str  # the SHA-256 of those files, one after another
    sha256: str  # of the verses

    @property
    def language(self) -> str:
        return language_of(self.name)

    @property
    def file_name(self) -> str:
        return f"{self.name}.tsv"


@dataclass(frozen=True)
class EBible:
    """A translation of the eBible corpus, with all its books."""

    name: str  # its id there
    code: str  # of three letters
    licence: str
    holder: str  # of the copyright
    size: int  # 0 for one of over 4 MB
    git_id: str

    @property
    def language(self) -> str:
        return language_of(self.code)

    @property
    def credit(self) -> str:
        return f"{self.holder}; eBible corpus" if self.holder else "eBible corpus"

    @property
    def file_name(self) -> str:
        return f"{self.code}-{self.name}.txt"

    @property
    def remote(self) -> RemoteFile:
        return RemoteFile(*_EBIBLE, f"corpus/{self.name}.txt", self.size, self.git_id)


Bible = Testament | EBible


@cache
def testaments() -> tuple[Testament, ...]:
    return tuple(
        Testament(name, repository, commit, path, recipe, licence, credit, int(size), *checksums)
        for name, repository, commit, path, recipe, licence, credit, size, *checksums in (
            shipped_rows(__package__, "catalog.tsv")
        )
    )


@cache
def ebibles() -> tuple[EBible, ...]:
    return tuple(
        EBible(name, code, licence, holder, int(size), git_id)
        for name, code, licence, holder, size, git_id in shipped_rows(__package__, "ebible.tsv")
    )


def all_bibles() -> list[Bible]:
    return [*testaments(), *ebibles()]


def find_bibles(name: str) -> list[Bible]:
    """Of `default`, `default-de` (without German), `de_luther`, an eBible id, or a language.

    >>> [find_bibles(name)[0].file_name for name in ("de", "German", "swhonen")]
    ['de_luther.tsv', 'de_luther.tsv', 'swh-swhonen.txt']
    """
    name, named = name.removeprefix(PREFIX), {bible.name.lower(): bible for bible in all_bibles()}
    collection, *left_out = name.split("-")
    if collection == "default":
        return without_languages([named[each] for each in DEFAULT], left_out, PREFIX + collection)
    if name.lower() in named:
        return [named[name.lower()]]
    language = find_language(name)
    alike = [bible for bible in named.values() if bible.language == language]
    if len(alike) == 1 or (alike and isinstance(alike[0], Testament)):
        return alike[:1]
    if alike:
        names = ", ".join(PREFIX + bible.name for bible in alike)
        raise InputError(f"{language_name(name)} has several translations; name one of {names}")
    near = get_close_matches(name.lower(), [*named, "default"], 1, 0.8)
    hint = "".join(f"did you mean {each}? " for each in near)
    raise InputError(f"no translation is named {name!r}; {hint}`xparse data --bibles` lists them")
