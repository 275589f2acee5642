"""Inputs that are named as `ud:NAME` or `bible:NAME`, and what their files' names tell."""

import re
from collections.abc import Sequence
from functools import cache, partial
from pathlib import Path

from xparse.corpus.bibles import catalog as bibles
from xparse.corpus.bibles.download import bible_downloads
from xparse.corpus.fetching.download import Download
from xparse.corpus.fetching.needs import Need
from xparse.corpus.fetching.origins import Origin
from xparse.corpus.language_codes import find_language, has_short_code, language_of
from xparse.corpus.treebanks import catalog as treebanks
from xparse.corpus.treebanks.download import treebank_downloads
from xparse.support.errors import InputError

_PREFIXES = treebanks.PREFIX, bibles.PREFIX
_UD_NAME = re.compile(r"[a-z]{2,3}_\w+-ud-")


def is_named(spec: str | Path) -> bool:
    return str(spec).startswith(_PREFIXES) and not Path(spec).exists()


def downloads(spec: str | Path, origin: Origin = None) -> list[Download]:
    """Only the list of a treebank's files may have to be fetched for this."""
    name = Path(spec).as_posix()
    if name.startswith(bibles.PREFIX):
        return bible_downloads(name)
    return treebank_downloads(name, origin)


def named_needs(names: Sequence[str], origin: Origin = None) -> list[Need]:
    """Of `ud:NAME` and `bible:NAME`. A file that two names stand for is needed once."""
    files: dict[Path, tuple[str, Download]] = {}
    for name in names:
        for download in downloads(name, origin):
            files.setdefault(download.path, (name, download))
    return [
        Need(name, each.is_cached, partial(each.fetch, origin), each.size, each.licence)
        for name, each in files.values()
    ]


def one_file(spec: str | Path) -> str | Path:
    """A path as it is, and for a name its file, fetched if need be."""
    if not is_named(spec):
        return spec
    if len(found := downloads(spec)) != 1:
        raise InputError(f"stands for {len(found)} files, and one is wanted here", spec)
    return found[0].fetch()


@cache
def _languages() -> dict[str, str]:
    """By the names of the catalogs' files, and by the ids that are not mere words."""
    languages = {file.treebank: file.language for file in treebanks.catalog()}
    languages |= {language: language for language in languages.values()}
    languages |= {bible.language: bible.language for bible in bibles.testaments()}
    for bible in bibles.all_bibles():
        languages[Path(bible.file_name).stem] = bible.language
        languages |= {bible.name: bible.language} if len(bible.name) > 3 else {}
    return languages


def language_of_text(name: str) -> str | None:
    """The code of a treebank's or a translation's language, if its name or its file's tells.

    >>> [language_of_text(name) for name in ("ga_idt", "de_hdt-ud-train-a-1", "en (2)", "engbsb")]
    ['ga', 'de', 'en', 'en']
    >>> [language_of_text(name) for name in ("Welsh.conllu.gz", "rus", "my_stories", "dev")]
    ['cy', 'ru', None, None]
    """
    stem = re.sub(r" \(\d+\)$", "", name).partition(".")[0]
    if _UD_NAME.match(stem) or has_short_code(stem):
        return language_of(stem)
    return _languages().get(stem) or (find_language(stem) if len(stem) > 3 else None)
