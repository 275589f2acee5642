"""Joining a target text with its analysed and aligned translations."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from xparse.align.corpus import Alignment, cached_alignment
from xparse.align.mismatch import pair_weights
from xparse.corpus.aligned import AlignedSentence, AlignedSource
from xparse.corpus.parallel.matching import MatchedSide, match_side
from xparse.corpus.parallel.origins import join_sentences
from xparse.corpus.parallel.pharaoh import read_pharaoh
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution, Floats, Supervision
from xparse.support.cache import StageCache
from xparse.support.spool import Computed, Spool

if TYPE_CHECKING:
    from xparse.pretrained.vectors import FrozenEncoder


@dataclass(frozen=True)
class LinkedSource:
    """One translation, with an entry for each passage of the target (empty if it lacks one)."""

    name: str
    analyses: Sequence[Supervision]
    links: Sequence[Floats]
    pair_weights: Floats  # [passages]; low where the two do not look like translations
    present: np.ndarray  # [passages]


def link_source(
    name: str,
    target: Sequence[Sentence],
    analyses: Sequence[Supervision],
    pharaoh: str | Path | None = None,
    encoder: "FrozenEncoder | None" = None,
    cache: StageCache | None = None,
    passages: Sequence[Sentence] | None = None,
    stems: Sequence[Sentence] | None = None,
) -> LinkedSource:
    """Return the source called `name`, with its `analyses` matched to the passages of `target`.

    Links are read from the file `pharaoh`, or else found by `align_corpus`, with `encoder` and
    `stems`. `passages` are the analyses' sentences, if the caller has them at hand.
    """
    sentences = passages or Spool(analysis.sentence for analysis in analyses)
    matched = match_side(target, sentences)
    if pharaoh is not None:
        return linked_source(name, matched, analyses, Spool(read_pharaoh(pharaoh, matched, target)))
    alignment = cached_alignment(matched, target, encoder, cache, stems=stems)
    return linked_source(name, matched, analyses, alignment)


def linked_source(
    name: str, matched: MatchedSide, analyses: Sequence[Supervision], links: Sequence[Floats]
) -> LinkedSource:
    partners = matched.partners
    joined = Computed(len(partners), lambda i: join_analyses([analyses[j] for j in partners[i]]))
    present = np.array([bool(found) for found in partners], bool)
    weights = (
        pair_weights(links.fits)
        if isinstance(links, Alignment)
        else np.ones(len(partners), np.float32)
    )
    return LinkedSource(name, joined, links, weights, present)


def join_arcs(parts: Sequence[Floats], across: np.floating | float) -> Floats:
    """A passage's [words, 1 + words] from its sentences'. Arcs between two of them get `across`."""
    starts = list(accumulate(map(len, parts), initial=0))
    arcs = np.full((starts[-1], starts[-1] + 1), across)
    for start, end, part in zip(starts, starts[1:], parts, strict=False):
        arcs[start:end, 0] = part[:, 0]
        arcs[start:end, start + 1 : end + 1] = part[:, 1:]
    return arcs


def join_analyses(parts: Sequence[Supervision]) -> Supervision:
    """A passage's analysis from those of its sentences: a forest."""
    if len(parts) == 1:
        return parts[0]
    return Supervision(
        join_sentences([part.sentence for part in parts]),
        join_arcs([part.heads for part in parts], np.float32(0)),
        Distribution.joined([part.labels for part in parts]),
        Distribution.joined([part.tags for part in parts]),
        np.concatenate([np.zeros(0, np.float32), *(part.weights for part in parts)]),
    )


def _cut(source: AlignedSource, start: int, end: int) -> AlignedSource:
    """The source as seen from the target words start:end, one sentence of a passage.

    It keeps the words from the first to the last that belong here. An arc to a word outside them
    crosses a sentence boundary, so its dependent is a candidate for the root.
    """
    inside = source.links[:, start:end].sum(1)
    here, elsewhere = inside > 0.5, source.links.sum(1) - inside > 0.5
    if not here.any():
        return replace(source, weight=0.0)
    first, last = np.flatnonzero(here)[[0, -1]].tolist()
    spans = source.analysis.sentence.spans()
    # Unlinked words at the edges stay, as far as their own sentence goes.
    opening = max(a for a, _ in spans if a <= first)
    closing = min(b for _, b in spans if b > last)
    while first > opening and not elsewhere[first - 1]:
        first -= 1
    while last + 1 < closing and not elsewhere[last + 1]:
        last += 1
    kept, whole = slice(first, last + 1), source.analysis
    inner = whole.heads[kept, first + 1 : last + 2]
    to_root = (whole.heads[kept].sum(1) - inner.sum(1)).clip(0)
    sentence = Sentence.from_words(whole.sentence.forms[kept]).annotated(
        whole.sentence.tags[kept],
        (h and (h - first if first < h <= last + 1 else 0) for h in whole.sentence.heads[kept]),
        whole.sentence.labels[kept],
    )
    sentence.feats = whole.sentence.feats[kept]
    analysis = Supervision(
        sentence,
        np.concatenate([to_root[:, None], inner], axis=1),
        Distribution(whole.labels.names, whole.labels.probabilities[kept]),
        Distribution(whole.tags.names, whole.tags.probabilities[kept]),
        whole.weights[kept],
    )
    return AlignedSource(source.name, analysis, source.links[kept, start:end], source.weight)


def sentence_places(passages: Iterable[Sentence]) -> list[tuple[int, int]]:
    """(passage, sentence within it) for each sentence that has words."""
    return [
        (index, part)
        for index, passage in enumerate(passages)
        if len(passage)
        for part in range(len(passage.breaks) + 1)
    ]


def aligned_sentences(
    target: Sequence[Sentence], sources: Sequence[LinkedSource], keep_tags: bool = False
) -> Sequence[AlignedSentence]:
    """Return each sentence of `target`, unannotated, with its translations in linked `sources`."""
    places = sentence_places(target)

    def example(number: int) -> AlignedSentence:
        index, part = places[number]
        passage = target[index].unannotated(keep_tags)
        views = [
            AlignedSource(s.name, s.analyses[index], s.links[index], float(s.pair_weights[index]))
            for s in sources
        ]
        views = [view for view in views if len(view.analysis)]
        if passage.breaks:
            views = [_cut(view, *passage.spans()[part]) for view in views]
        return AlignedSentence(passage.split()[part], tuple(v for v in views if v.weight > 0))

    return Computed(len(places), example)
