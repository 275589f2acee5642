"""The input of every projection method: a target sentence and its analysed, linked translations."""

from dataclasses import dataclass, replace

import numpy as np

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Floats, Supervision

LINK_THRESHOLD = 0.5


@dataclass(frozen=True, slots=True)
class AlignedSource:
    """One translation. Its analysis may be partial, soft, or have several roots."""

    name: str
    analysis: Supervision
    links: Floats  # [source words, target words] posteriors; 0 or 1 from a Pharaoh file
    weight: float = 1.0

    def hard_links(self) -> list[tuple[int, int]]:
        """The likely links as 0-based (source, target) pairs."""
        return [(s, t) for s, t in np.argwhere(self.links >= LINK_THRESHOLD).tolist()]


@dataclass(frozen=True, slots=True)
class AlignedSentence:
    """The target has no tree. Sources that lack this sentence are left out."""

    target: Sentence
    sources: tuple[AlignedSource, ...]

    def sharpened(self, exponent: float) -> "AlignedSentence":
        """Raising the posteriors to a power mutes links that only one direction believes in."""
        if exponent == 1:
            return self
        sources = (replace(source, links=source.links**exponent) for source in self.sources)
        return AlignedSentence(self.target, tuple(sources))
