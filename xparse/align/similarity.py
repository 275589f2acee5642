"""Link evidence from a multilingual encoder (Jalili Sabet et al. 2020; Dou and Neubig 2021)."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from xparse.align.statistical import WordPair, align_pairs
from xparse.corpus.parallel.matching import MatchedSide
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Floats

if TYPE_CHECKING:
    from xparse.pretrained.vectors import FrozenEncoder

_SHARPNESS = 32.0
_TEST_PAIRS, _FEWEST_TEST_LINKS = 1000, 50
# The share of sure statistical links that an encoder finds too, above chance: from useless to good.
_SKILL_RANGE = (0.45, 0.75)


def link_log_odds(source: Floats, target: Floats, sharpness: float = _SHARPNESS) -> Floats:
    """Vectors [words, width] to log odds [source words, target words] against a random link."""
    if not len(source) or not len(target):
        return np.zeros((len(source), len(target)), np.float32)
    source, target = (
        v / (np.linalg.norm(v, axis=1, keepdims=True) + 1e-9) for v in (source, target)
    )
    logits = sharpness * (source @ target.T)
    odds = np.exp(logits)
    return logits - (np.log(odds.mean(0, keepdims=True)) + np.log(odds.mean(1, keepdims=True))) / 2


def _vectors(side: Sequence[Sentence], encoder: "FrozenEncoder") -> Iterable[np.ndarray]:
    """A matched side takes its whole file's vectors, which other stages and targets share."""
    if not isinstance(side, MatchedSide):
        return encoder.aligning_vectors(side)
    whole = encoder.aligning_vectors(side.whole)
    nothing = whole[0][:0]
    return (np.concatenate([nothing, *(whole[j] for j in found)]) for found in side.partners)


def encoder_priors(
    source: Sequence[Sentence],
    target: Sequence[Sentence],
    encoder: "FrozenEncoder",
    trust: float = 1.0,
) -> Iterator[Floats]:
    for left, right in zip(_vectors(source, encoder), _vectors(target, encoder), strict=True):
        yield link_log_odds(left, right, trust * _SHARPNESS)


def encoder_skill(
    source: Sequence[Sentence], target: Sequence[Sentence], priors: Iterable[Floats]
) -> float | None:
    """How often the encoder finds a link of which the statistical aligner is sure, above chance.

    Words that start alike do not count: any encoder links those. None if there are too few.
    """
    pairs = [
        WordPair(s.words, t.words)
        for s, t in zip(source[:_TEST_PAIRS], target[:_TEST_PAIRS], strict=True)
    ]
    found = chance = total = 0.0
    for pair, aligned, prior in zip(pairs, align_pairs(pairs), priors, strict=False):
        for s, t in np.argwhere(aligned.links > 0.9).tolist():
            if pair.source[s][:2].lower() != pair.target[t][:2].lower():
                found += prior[:, t].argmax() == s
                chance, total = chance + 1 / len(prior), total + 1
    return (found - chance) / (total - chance) if total - chance >= _FEWEST_TEST_LINKS else None


def encoder_trust(
    source: Sequence[Sentence],
    target: Sequence[Sentence],
    encoder: "FrozenEncoder",
    counted: Sequence[Sentence],
) -> float:
    """From 1 for languages that the encoder knows down to 0 for one that it never saw."""
    skill = encoder_skill(source, counted, encoder_priors(source, target, encoder))
    return 1.0 if skill is None else float(np.interp(skill, _SKILL_RANGE, (0, 1)))
