"""Pharaoh files: a line for each sentence pair, with 0-based `source-target` links."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from xparse.corpus.files.lines import display_name, read_lines
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Floats
from xparse.support.errors import InputError

# `?` and `p` mark the possible links of gold data; `:0.8` is a posterior.
_LINK = re.compile(r"([0-9]{1,9})[-?p]([0-9]{1,9})(?::(0(?:\.[0-9]*)?|1(?:\.0*)?))?")


def format_links(links: Iterable[tuple[int, int]], posteriors: Floats | None = None) -> str:
    if posteriors is None:
        return " ".join(f"{source}-{target}" for source, target in sorted(links))
    return " ".join(f"{s}-{t}:{posteriors[s, t]:.3f}" for s, t in sorted(links))


def read_pharaoh(
    path: str | Path, sources: Sequence[Sentence], targets: Sequence[Sentence]
) -> Iterator[Floats]:
    """Stream [source words, target words] links. The lines follow the target's sentences."""
    name, count = display_name(path), 0
    for number, line in read_lines(path):
        if number > len(targets):
            if line.strip():
                cause = f"has more lines than the target's {len(targets)} sentences"
                raise InputError(cause, name, number)
            continue
        count = number
        yield _parse_line(line, len(sources[number - 1]), len(targets[number - 1]), name, number)
    for index in range(count, len(targets)):
        if len(targets[index]) and len(sources[index]):
            raise InputError(f"has {count} lines for {len(targets)} target sentences", name)
        yield np.zeros((len(sources[index]), len(targets[index])), np.float32)


def _parse_line(line: str, sources: int, targets: int, path: str, number: int) -> Floats:
    matrix = np.zeros((sources, targets), np.float32)
    links = []
    for item in line.split():
        link = _LINK.fullmatch(item)
        if not link:
            raise InputError(f"expected a link like 0-1, found {item[:20]!r}", path, number)
        links.append((int(link[1]), int(link[2]), float(link[3] or 1)))
    for source, target, posterior in links:
        if source >= sources or target >= targets:
            cause = (
                f"the link {source}-{target} is past the end: the source has {sources} words and"
                f" the target {targets}"
            )
            if all(t < sources and s < targets for s, t, _ in links):
                cause += "; the links seem to be target-source, the opposite direction"
            elif all(0 < s <= sources and 0 < t <= targets for s, t, _ in links):
                cause += "; the links seem to count from 1, not from 0"
            raise InputError(cause, path, number)
        matrix[source, target] = posterior
    return matrix
