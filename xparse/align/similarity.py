"""Evidence for links from a multilingual encoder (Jalili Sabet et al. 2020; Dou and Neubig 2021)."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Floats

if TYPE_CHECKING:
    from xparse.pretrained.vectors import FrozenEncoder

_BEST_DEPTH = 0.58
_SHARPNESS = 28.0


def link_log_odds(source: Floats, target: Floats, sharpness: float = _SHARPNESS) -> Floats:
    """Vectors [words, width] to log odds [source words, target words] against a random link.

    The words of a language that the encoder never saw are all about equally far from the other
    side's, so their odds stay near even and the statistical model decides.
    """
    if not len(source) or not len(target):
        return np.zeros((len(source), len(target)), np.float32)
    source, target = (
        v / (np.linalg.norm(v, axis=1, keepdims=True) + 1e-9) for v in (source, target)
    )
    logits = sharpness * (source @ target.T)
    odds = np.exp(logits)
    return logits - (np.log(odds.mean(0, keepdims=True)) + np.log(odds.mean(1, keepdims=True))) / 2


def encoder_priors(
    source: Sequence[Sentence], target: Sequence[Sentence], encoder: "FrozenEncoder"
) -> Iterator[Floats]:
    layer = int(np.abs(np.array(encoder.layers) / encoder.depth - _BEST_DEPTH).argmin())
    for left, right in zip(encoder.vectors(source), encoder.vectors(target), strict=True):
        yield link_log_odds(left[:, layer], right[:, layer])
