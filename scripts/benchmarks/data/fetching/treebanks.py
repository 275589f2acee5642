"""Recipes that copy text, or cut and join treebanks without changing a sentence's bytes."""

import re
from pathlib import Path

from scripts.benchmarks.data.fetching.manifest import Entry
from scripts.benchmarks.data.fetching.upstream import Upstream
from xparse.corpus.files.lines import read_lines
from xparse.support.errors import InputError

_SENTENCES_A_BLOCK = 10


def _text(path: Path) -> str:
    try:
        return path.read_bytes().decode("utf-8")
    except UnicodeDecodeError as error:
        raise InputError(f"is not UTF-8 at byte {error.start:,}", path) from error


def _sentences(path: Path) -> list[str]:
    return [f"{lines}\n\n" for lines in re.split(r"\n{2,}", _text(path).strip("\n")) if lines]


def copy(entry: Entry, upstream: Upstream) -> str:
    return _text(upstream.file(entry, entry.path, entry.sha256))


def blocks(entry: Entry, upstream: Upstream) -> str:
    """`blocks 0,1 of 3`: of each three blocks of ten sentences, the first two."""
    listed, _, period = entry.arguments
    wanted = set(map(int, listed.split(",")))
    return "".join(
        sentence
        for index, sentence in enumerate(_sentences(upstream.file(entry, entry.path)))
        if index // _SENTENCES_A_BLOCK % int(period) in wanted
    )


def documents(entry: Entry, upstream: Upstream) -> str:
    """`documents FOLDER`: the entry's path lists files of that folder, which are joined."""
    (folder,) = entry.arguments
    names = [line.strip() for _, line in read_lines(upstream.file(entry, entry.path))]
    files = (upstream.file(entry, f"{folder}/{name}") for name in names if name)
    return "".join(sentence for file in files for sentence in _sentences(file))
