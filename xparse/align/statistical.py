"""Trains IBM Model 1, then an HMM, in both directions at once.

The directions share one table of link counts, filled from the links on which they agree (Liang et
al. 2006). A sentence pair is aligned without its own counts (Wuebker et al. 2010), so that a rare
word cannot explain whatever stands beside it; with no other evidence it falls back on spelling,
position, and any prior that the caller gives.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from xparse.align.hmm import MAX_JUMP, hmm_posteriors, ibm1_posteriors, transitions
from xparse.align.lexicon import (
    STEM_LENGTHS,
    PairIndex,
    Vocabulary,
    pair_keys,
    spelling_similarity,
)
from xparse.corpus.supervision import Floats
from xparse.support.batches import chunks
from xparse.support.compiled import kernel, threaded_map
from xparse.support.spool import Spool

_CELLS_A_CHUNK = 200_000
_PARAGRAPH_WORDS = 100
_VIEWS = len(STEM_LENGTHS)


@dataclass(frozen=True)
class AlignerSettings:
    ibm1_passes: int = 2
    hmm_passes: int = 4
    smoothing: float = 2.0  # links' worth of belief that a word translates as any other
    discount: float = 1.0  # counts well below this are mostly chance
    spelling: float = 6.0  # the log odds that identical spelling adds
    jump_smoothing: float = 0.1
    null_odds: float = 0.5  # scales the odds that a word has no link


@dataclass(frozen=True)
class WordPair:
    """The words of a sentence pair, and optional log odds [source, target] for their links."""

    source: Sequence[str]
    target: Sequence[str]
    prior: Floats | None = None


@dataclass(frozen=True)
class PairPosteriors:
    """Both are [source words, target words]."""

    forward: Floats  # each target word picks a source word: columns sum to at most 1
    backward: Floats  # each source word picks a target word: rows sum to at most 1
    fit: float  # log-likelihood a word, over chance; near or below 0 if it is no translation

    @property
    def links(self) -> Floats:
        return (self.forward + self.backward) / 2


class _Chunk(NamedTuple):
    sizes: np.ndarray  # [pairs, 2]
    source: np.ndarray  # [views, source words] stem ids
    target: np.ndarray  # [views, target words]
    entries: np.ndarray  # [views, cells] into the link counts
    odds: np.ndarray  # [cells] prior odds
    own: np.ndarray  # [cells] what this chunk added to the counts


class _Counts(NamedTuple):
    links: np.ndarray  # [views, entries]
    linked: np.ndarray  # [2 sides, views, stems] the link counts summed for each stem
    jumps: np.ndarray  # [2 directions, buckets]


def align_pairs(
    pairs: Iterable[WordPair], settings: AlignerSettings | None = None
) -> Iterator[PairPosteriors]:
    """Learn from all pairs, then stream their posteriors. The corpus is kept on disk."""
    settings = settings or AlignerSettings()
    sides, indexes = (Vocabulary(), Vocabulary()), [PairIndex() for _ in STEM_LENGTHS]
    grouped = chunks(pairs, lambda pair: len(pair.source) * len(pair.target), _CELLS_A_CHUNK)
    corpus = Spool(_encode(group, sides, indexes, settings) for group in grouped)
    stems, entries = max(side.size for side in sides), max(index.size for index in indexes)
    del indexes
    seen = np.zeros((2, _VIEWS, stems), np.float32)
    for chunk in corpus:
        for side, view in np.ndindex(2, _VIEWS):
            seen[side, view] += np.bincount((chunk.source, chunk.target)[side][view], None, stems)

    def empty_counts() -> _Counts:
        links = np.zeros((_VIEWS, entries), np.float32)
        return _Counts(links, np.zeros_like(seen), np.zeros((2, 2 * MAX_JUMP + 1)))

    counts = empty_counts()
    owns: Sequence[np.ndarray] = Spool(chunk.own for chunk in corpus)

    def expectations(use_hmm: bool) -> Iterator[tuple[_Chunk, tuple[np.ndarray, ...]]]:
        jumps = _jump_weights(counts.jumps, settings.jump_smoothing)

        def expect(index: int) -> tuple[_Chunk, tuple[np.ndarray, ...]]:
            chunk = corpus[index]._replace(own=owns[index])
            smoothing, discount = np.float32(settings.smoothing), np.float32(settings.discount)
            model = counts.links, counts.linked, seen, jumps, use_hmm
            arguments: list[Any] = [*chunk, *model, smoothing, discount, settings.null_odds]
            return chunk, _expect(*arguments)

        return threaded_map(expect, range(len(corpus)))

    def gather(use_hmm: bool, into: _Counts) -> Iterator[np.ndarray]:
        # Counts are added in corpus order, so the result does not depend on the threads.
        for chunk, (forward, backward, _, jumps) in expectations(use_hmm):
            agreed = np.sqrt(forward * backward)
            _add_counts(*chunk[:4], agreed, into.links, into.linked)
            into.jumps[:] += jumps
            yield agreed

    for use_hmm in [False] * settings.ibm1_passes + [True] * (settings.hmm_passes - 1):
        updated = empty_counts()
        owns, counts = Spool(gather(use_hmm, updated)), updated
    for chunk, (forward, backward, fits, _) in expectations(settings.hmm_passes > 0):
        start = 0
        for (m, n), fit in zip(chunk.sizes.tolist(), fits.tolist(), strict=True):
            cells = slice(start, start := start + m * n)
            yield PairPosteriors(forward[cells].reshape(m, n), backward[cells].reshape(m, n), fit)


def _jump_weights(counts: np.ndarray, smoothing: float) -> np.ndarray:
    start = 1 / (1 + np.abs(np.arange(-MAX_JUMP, MAX_JUMP + 1) - 1.0))
    start[[0, -1]] = 0.7
    learned = (counts + start) / (counts + start).sum(1, keepdims=True)
    return (1 - smoothing) * learned + smoothing * start / start.sum()


def _diagonal_prior(m: int, n: int) -> np.ndarray:
    """Over a paragraph the HMM forgets where it is, but translations keep their order."""
    offsets = np.arange(m)[:, None] - np.linspace(0, m - 1, n)
    return -np.minimum(0.02 * np.abs(offsets), 5)


def _encode(
    pairs: list[WordPair],
    sides: tuple[Vocabulary, Vocabulary],
    indexes: list[PairIndex],
    settings: AlignerSettings,
) -> _Chunk:
    sizes = np.array([(len(pair.source), len(pair.target)) for pair in pairs])
    source, source_spelling = sides[0].encode([word for pair in pairs for word in pair.source])
    target, target_spelling = sides[1].encode([word for pair in pairs for word in pair.target])
    entries = np.stack(
        [index.number(pair_keys(sizes, source[v], target[v])) for v, index in enumerate(indexes)]
    )
    similarity = spelling_similarity(sizes, source_spelling, target_spelling)
    log_odds = settings.spelling * np.maximum(similarity - 0.25, 0) / 0.75
    start = 0
    for pair in pairs:
        cells = slice(start, start := start + len(pair.source) * len(pair.target))
        if min(len(pair.source), len(pair.target)) > _PARAGRAPH_WORDS:
            log_odds[cells] += _diagonal_prior(len(pair.source), len(pair.target)).ravel()
        if pair.prior is not None:
            log_odds[cells] += pair.prior.ravel()
    odds = np.exp(log_odds.clip(-20, 20))
    return _Chunk(sizes, source, target, entries, odds, np.zeros_like(odds))


@kernel
def _add_counts(
    sizes: np.ndarray,
    source: np.ndarray,
    target: np.ndarray,
    entries: np.ndarray,
    agreed: np.ndarray,
    links: np.ndarray,
    linked: np.ndarray,
) -> None:
    cell = s = t = 0
    for pair in range(len(sizes)):
        m, n = sizes[pair]
        for i in range(s, s + m):
            for j in range(t, t + n):
                if agreed[cell] < 2e-3:
                    agreed[cell] = 0
                else:
                    for view in range(_VIEWS):
                        links[view, entries[view, cell]] += agreed[cell]
                        linked[0, view, source[view, i]] += agreed[cell]
                        linked[1, view, target[view, j]] += agreed[cell]
                cell += 1
        s, t = s + m, t + n


@kernel
def _word_terms(
    stems: np.ndarray,
    own: np.ndarray,
    linked: np.ndarray,
    seen: np.ndarray,
    total: float,
    smoothing: np.float32,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For one side's words: 1 / unigram probability, 1 / link count, and the null ratio."""
    n = stems.shape[1]
    rarity, share = np.empty((_VIEWS, n), np.float32), np.empty((_VIEWS, n), np.float32)
    null = np.empty(n, np.float32)
    for word in range(n):
        for view in range(_VIEWS):
            others = seen[view, stems[view, word]] - 1
            links = max(linked[view, stems[view, word]] - own[word], 0)
            rarity[view, word] = total / (others + 1)
            share[view, word] = 1 / (links + smoothing)
            if view == 0:
                null[word] = 2 * (max(others - links, 0) + 1) / (others + 2)
    return rarity, share, null


@kernel
def _expect(
    sizes: np.ndarray,
    source: np.ndarray,
    target: np.ndarray,
    entries: np.ndarray,
    odds: np.ndarray,
    own: np.ndarray,
    links: np.ndarray,
    linked: np.ndarray,
    seen: np.ndarray,
    jumps: np.ndarray,
    use_hmm: bool,
    smoothing: np.float32,
    discount: np.float32,
    null_odds: float,
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Posteriors of both directions for each cell, each pair's fit, and expected jumps."""
    forward, backward = np.empty_like(odds), np.empty_like(odds)
    fits, jumped = np.zeros(len(sizes)), np.zeros_like(jumps)
    source_total, target_total = seen[0, 0].sum(), seen[1, 0].sum()
    cell = s = t = 0
    for pair in range(len(sizes)):
        m, n = sizes[pair]
        if m and n:
            mine = own[cell : cell + m * n].reshape(m, n)
            rows, columns = np.zeros(m, np.float32), np.zeros(n, np.float32)
            for i in range(m):
                for j in range(n):
                    rows[i] += mine[i, j]
                    columns[j] += mine[i, j]
            source_rarity, source_share, source_null = _word_terms(
                source[:, s : s + m], rows, linked[0], seen[0], source_total, smoothing
            )
            target_rarity, target_share, target_null = _word_terms(
                target[:, t : t + n], columns, linked[1], seen[1], target_total, smoothing
            )
            source_null *= null_odds
            target_null *= null_odds
            counts = np.empty((_VIEWS, m * n), np.float32)
            for view in range(_VIEWS):
                table, places = links[view], entries[view, cell : cell + m * n]
                for place in range(m * n):
                    counts[view, place] = table[np.uint32(places[place])]
            emits_target, emits_source = np.ones((m, n), np.float32), np.ones((m, n), np.float32)
            for i in range(m):
                to_target, to_source, own_row = emits_target[i], emits_source[i], mine[i]
                for view in range(_VIEWS):
                    row, rarities, shares = (
                        counts[view, i * n :],
                        target_rarity[view],
                        target_share[view],
                    )
                    rarity, share = source_rarity[view, i], source_share[view, i]
                    for j in range(n):
                        count = max(row[j] - own_row[j], np.float32(0))
                        count *= count / (count + discount)
                        to_target[j] *= (count * rarities[j] + smoothing) * share
                        to_source[j] *= (count * rarity + smoothing) * shares[j]
                odds_row = odds[cell + i * n :]
                for j in range(n):  # the geometric mean of the two stem lengths
                    to_target[j] = np.sqrt(to_target[j]) * odds_row[j]
                    to_source[j] = np.sqrt(to_source[j]) * odds_row[j]
            emits_target = np.ascontiguousarray(emits_target.T)
            picks_source = np.empty((n, m), np.float32)
            picks_target = backward[cell : cell + m * n].reshape(m, n)
            if use_hmm:
                wanted = jumps.shape[1] * (pair % 4 == 0)  # a sample is enough to learn the jumps
                move = transitions(jumps[0], m)
                fit = hmm_posteriors(
                    emits_target, target_null, move, picks_source, jumped[0, :wanted]
                )
                move = transitions(jumps[1], n)
                fit += hmm_posteriors(
                    emits_source, source_null, move, picks_target, jumped[1, :wanted]
                )
            else:
                fit = ibm1_posteriors(emits_target, target_null, picks_source)
                fit += ibm1_posteriors(emits_source, source_null, picks_target)
            for i in range(m):
                for j in range(n):
                    forward[cell + i * n + j] = picks_source[j, i]
            fits[pair] = fit / (m + n)
        cell, s, t = cell + m * n, s + m, t + n
    return forward, backward, fits, jumped
