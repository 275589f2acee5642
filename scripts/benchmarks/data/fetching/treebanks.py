"""Recipes that copy text, or cut treebanks."""

import re
from pathlib import Path

from scripts.benchmarks.data.fetching.manifest import Entry
from scripts.benchmarks.data.fetching.upstream import Upstream
from xparse.corpus.treebanks.sample import sample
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


def _evenly(sentences: list[str], period: int, most_words: int) -> set[int]:
    """The first block of each period, then the second, and so on, until there are enough words."""
    order = sorted(range(len(sentences)), key=lambda index: index // _SENTENCES_A_BLOCK % period)
    chosen, words = set(), 0
    for index in order:
        if words >= most_words:
            break
        chosen.add(index)
        words += len(re.findall(r"^\d+\t", sentences[index], re.M))
    return chosen


def words(entry: Entry, upstream: Upstream) -> str:
    """`words 6000 by 2`: so many, from every second block first. `words after 6000 by 2` are the
    others. The entry may have several paths, between commas."""
    *after, most, _, period = entry.arguments
    kept = []
    for path in entry.path.split(","):
        sentences = _sentences(upstream.file(entry, path))
        chosen = _evenly(sentences, int(period), int(most))
        kept += [s for index, s in enumerate(sentences) if (index in chosen) != bool(after)]
    return "".join(kept)


def world_sample(entry: Entry, upstream: Upstream) -> str:
    return sample(_text(upstream.file(entry, entry.path)))
