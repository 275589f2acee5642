"""Linking the target's words with those of each source."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from xparse.align.corpus import cached_alignment
from xparse.align.dictionary import gloss_priors
from xparse.align.morphemes import head_morphemes
from xparse.corpus.aligned import AlignedSentence
from xparse.corpus.dictionaries.dictionary import Dictionary
from xparse.corpus.parallel.matching import match_side
from xparse.corpus.supervision import Supervision
from xparse.pipeline.plan import Job, step
from xparse.pipeline.run_data import Target, Text
from xparse.pretrained.vectors import FrozenEncoder
from xparse.project.sources import LinkedSource, aligned_sentences, link_source, linked_source
from xparse.support.errors import InputError


@dataclass(frozen=True)
class Linking:
    files: Sequence[Path]  # the user's own links, one for each source
    morphemes: Path | None
    encoding: str | None
    dictionary: Dictionary = field(default_factory=Dictionary)


@dataclass(frozen=True)
class Aligned:
    target: Target
    sources: list[LinkedSource]
    sentences: Sequence[AlignedSentence]


@step("Align the sources with the target", cached=True)
def align(
    job: Job,
    target: Target,
    sources: Sequence[Text],
    parses: Sequence[Sequence[Supervision]],
    linking: Linking,
    encoder: FrozenEncoder | None,
) -> Aligned:
    cache, passages, files = job.runtime.cache, target.passages, linking.files
    if files and len(files) != len(sources):
        raise InputError(f"data.alignments has {len(files)} files for {len(sources)} sources")
    if files:
        linked = [
            link_source(source.name, passages, trees, file, passages=source.sentences)
            for source, trees, file in zip(sources, parses, files, strict=True)
        ]
    else:
        path = linking.morphemes
        stems = head_morphemes(passages, path, cache, linking.encoding) if path else None
        sides = [match_side(passages, source.sentences) for source in sources]
        priors = gloss_priors(linking.dictionary, sides, passages, cache)
        tasks = [
            partial(cached_alignment, side, passages, encoder, cache, None, stems, prior)
            for side, prior in zip(sides, priors, strict=True)
        ]
        links = cache.divided("links", job.key, tasks, runs_network=encoder is not None)
        linked = list(map(linked_source, (each.name for each in sources), sides, parses, links))
    return Aligned(target, linked, aligned_sentences(passages, linked, keep_tags=target.has_tags))
