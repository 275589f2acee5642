"""Projecting a corpus by a named method."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from xparse.corpus.aligned import AlignedSentence
from xparse.corpus.supervision import Supervision
from xparse.project.soft import project_soft

METHODS = ("soft",)


@dataclass(frozen=True)
class ProjectionSettings:
    method: str = "soft"


@dataclass
class ProjectionCounts:
    sentences: int = 0
    dropped: Counter[str] = field(default_factory=Counter)  # by filter


def project_corpus(
    examples: Iterable[AlignedSentence],
    settings: ProjectionSettings | None = None,
    counts: ProjectionCounts | None = None,
) -> Iterator[Supervision | None]:
    """One result for each example, in order: None for a sentence that a filter drops."""
    counts = counts or ProjectionCounts()
    for example in examples:
        counts.sentences += 1
        yield project_soft(example)
