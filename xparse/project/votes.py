"""Votes for a target sentence's arcs, tags and labels (Agić et al. 2016)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from xparse.corpus.aligned import AlignedSentence
from xparse.corpus.supervision import Distribution, Floats
from xparse.corpus.ud import base_relation

# How much a source word's label counts when its arc does not land on the chosen head.
_OTHER_HEAD_SHARE = 0.15


@dataclass(frozen=True)
class Votes:
    """Sums over all sources' words. Rows are not normalized: their size is the evidence."""

    arcs: Floats  # [words, 1 + words]
    tag_names: tuple[str, ...]
    tags: Floats  # [words, tags]
    links: Floats  # [source words, words], weighted by source
    carried: Floats  # [source words, 1 + words]: where each source word's head lands
    source_labels: Distribution  # of the source words

    def labels(self, heads: Sequence[int]) -> Distribution:
        """Votes [words, labels] for the arcs from the given heads."""
        support = self.links * (self.carried[:, heads] + _OTHER_HEAD_SHARE)
        return Distribution(self.source_labels.names, support.T @ self.source_labels.probabilities)


@lru_cache(maxsize=256)
def _subtype_merger(names: tuple[str, ...]) -> tuple[tuple[str, ...], Floats]:
    merged = Distribution.from_values([base_relation(name) for name in names])
    return merged.names, merged.probabilities


def without_subtypes(labels: Distribution) -> Distribution:
    """Subtypes such as `nmod:poss` describe the source language, so they do not carry over."""
    if not any(":" in name for name in labels.names):
        return labels
    names, merger = _subtype_merger(labels.names)
    return Distribution(names, labels.probabilities @ merger)


def collect_votes(example: AlignedSentence) -> Votes:
    """A source arc h → d votes for h' → d' with score(h, d) · a(h, h') · a(d, d')."""
    n = len(example.target)
    links, carried = [np.zeros((0, n), np.float32)], [np.zeros((0, n + 1), np.float32)]
    for source in example.sources:
        heads = source.analysis.heads
        links.append(source.links * (source.weight * source.analysis.weights[:, None]))
        carried.append(np.concatenate([heads[:, :1], heads[:, 1:] @ source.links], axis=1))
    all_links, all_carried = np.concatenate(links), np.concatenate(carried)
    arcs = all_links.T @ all_carried
    np.fill_diagonal(arcs[:, 1:], 0)
    tags = Distribution.joined([source.analysis.tags for source in example.sources])
    labels = Distribution.joined([without_subtypes(s.analysis.labels) for s in example.sources])
    return Votes(arcs, tags.names, all_links.T @ tags.probabilities, all_links, all_carried, labels)
