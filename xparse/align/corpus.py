"""Aligning the two sides of a parallel text, with the result kept in the stage cache."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, repeat
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

import numpy as np

from xparse.align.similarity import encoder_priors, encoder_trust
from xparse.align.statistical import AlignerSettings, PairPosteriors, WordPair, align_pairs
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Floats
from xparse.support.array_folder import ArrayFolder
from xparse.support.cache import StageCache, digest
from xparse.support.spool import Computed

if TYPE_CHECKING:
    from xparse.pretrained.vectors import FrozenEncoder

log = logging.getLogger(__name__)

MOST_WORD_PAIRS = 2000 * 2000
_SMALLEST_KEPT = 0.02
# The encoder knows spelling already, and needs less help from counts.
_WITH_ENCODER = AlignerSettings(smoothing=5.0, spelling=3.0, null_odds=0.15)


class LinkPrior(Protocol):
    """For each pair, log odds [source words, target words]."""

    @property
    def key(self) -> str: ...

    def __iter__(self) -> Iterator[Floats]: ...


def align_corpus(
    source: Sequence[Sentence],
    target: Sequence[Sentence],
    encoder: "FrozenEncoder | None" = None,
    settings: AlignerSettings | None = None,
    stems: Sequence[Sentence] | None = None,
    prior: LinkPrior | None = None,
) -> Iterator[PairPosteriors]:
    """Return link posteriors for each pair of `source` and `target`, which are in the same order.

    An `encoder` adds its word similarities to the counts. `stems` is the target with the forms to
    count its words by, such as their head morphemes. The encoder reads whole words regardless, as
    it aligns worse on parts. A `prior` adds log odds of its own to each pair's links.
    """
    if len(source) != len(target):
        raise ValueError(f"{len(source)} source sentences for {len(target)} target sentences")
    for left, right in zip(source, target, strict=True):
        if len(left) * len(right) > MOST_WORD_PAIRS:
            raise right.error(
                f"{len(right):,} words and their translation's {len(left):,} are too many to align"
                " at once; split the line, or skip such lines with --max-words 200 --skip-long"
            )
    counted = stems or target
    trust = encoder_trust(source, target, encoder, counted) if encoder else 0.0
    if encoder and trust < 0.5:
        log.warning("The encoder hardly knows one of these languages; aligning mostly by counts")
    settings = settings or (_WITH_ENCODER if trust >= 0.5 else None)
    evidence: list[Iterable[Floats]] = [prior] if prior else []
    if encoder and trust:
        evidence.append(encoder_priors(source, target, encoder, trust))
    priors = (np.sum(each, 0) for each in zip(*evidence, strict=True)) if evidence else repeat(None)
    pairs = zip(source, counted, priors, strict=False)
    return align_pairs((WordPair(s.words, t.words, odds) for s, t, odds in pairs), settings)


class Alignment(Computed[Floats]):
    """For each pair, link posteriors [source words, target words], read from disk on demand."""

    def __init__(self, folder: Path) -> None:
        stored = ArrayFolder(folder)

        def links(index: int) -> Floats:
            rows = stored[index]
            places = rows[:, :2].astype(np.int64)
            matrix = np.zeros(places[0], np.float32)
            matrix[places[1:, 0], places[1:, 1]] = rows[1:, 2]
            return matrix

        super().__init__(len(stored), links)
        self.folder = folder
        self.fits: Floats = np.load(folder / "fits.npy")

    def __reduce__(self) -> tuple[type, tuple[Path]]:
        return Alignment, (self.folder,)

    @staticmethod
    def write(folder: Path, posteriors: Iterator[PairPosteriors]) -> None:
        fits = []

        def sparse(pair: PairPosteriors) -> np.ndarray:
            """The matrix's shape, then a row (source, target, posterior) for each link."""
            links = pair.links
            fits.append(pair.fit if links.size else np.nan)
            kept = np.nonzero(links >= _SMALLEST_KEPT)
            rows = np.array([*kept, links[kept]]).T
            return np.vstack([(*links.shape, 0), rows]).astype(np.float32)

        ArrayFolder.write(folder, map(sparse, posteriors))
        np.save(folder / "fits.npy", np.array(fits, np.float32))


def cached_alignment(
    source: Sequence[Sentence],
    target: Sequence[Sentence],
    encoder: "FrozenEncoder | None" = None,
    cache: StageCache | None = None,
    settings: AlignerSettings | None = None,
    stems: Sequence[Sentence] | None = None,
    prior: LinkPrior | None = None,
) -> Alignment:
    words = (sentence.words for sentence in chain(source, target, stems or ()))
    given = [
        settings or AlignerSettings(),
        encoder and encoder.key,
        *([prior.key] if prior else []),
    ]
    key = digest(chain(given, words))

    def build(folder: Path) -> None:
        log.info("Aligning %s", next((sentence.path for sentence in source if sentence.path), ""))
        Alignment.write(folder, align_corpus(source, target, encoder, settings, stems, prior))

    return Alignment((cache or StageCache()).entry("links", key, build))
