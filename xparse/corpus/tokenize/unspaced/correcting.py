"""Fitting a lexicon's weights to the words of trees, as a semi-Markov conditional random field."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

import numpy as np

from xparse.corpus.tokenize.fitting import fitted
from xparse.corpus.tokenize.unspaced.clusters import RUN, clusters
from xparse.corpus.tokenize.unspaced.lattice import IMPOSSIBLE, word_probabilities
from xparse.corpus.tokenize.unspaced.lexicon import LONGEST, TRUST, VARIANCES, Lexicon

_MOST_CLUSTERS = 100_000


def _runs(chunks: Iterable[Sequence[str]]) -> Iterator[tuple[list[str], list[tuple[int, int]]]]:
    """Each run's clusters, and its words as spans of them. A cut inside a cluster is ignored."""
    for tokens in chunks:
        cuts = set(accumulate(map(len, tokens)))
        for run in RUN.finditer("".join(tokens)):
            parts = clusters(run[0])
            ends = enumerate(accumulate(map(len, parts), initial=run.start()))
            yield parts, list(pairwise(sorted({0, len(parts), *(i for i, e in ends if e in cuts)})))


def corrected(lexicon: Lexicon, chunks: Iterable[Sequence[str]]) -> Lexicon:
    """`chunks` are the tokens of each stretch between two spaces."""
    runs = list(_runs(chunks))
    words = {"".join(parts[a:b]): b - a for parts, spans in runs for a, b in spans}
    lexicon = lexicon.with_listed(word for word, size in words.items() if size > LONGEST)
    rows: list[Sequence[str]] = []
    gap_rows: list[Sequence[str]] = []
    places, own, priors, right, size = [], [], [], [], 0
    for parts, spans in runs[:: 1 + sum(len(parts) for parts, _ in runs) // _MOST_CLUSTERS]:
        found, wanted = list(lexicon.spans(parts, True)), set(spans)
        if not wanted <= {span[:2] for span in found}:
            continue
        gaps = [(0.0, ()), *lexicon.gaps(parts, True)]
        gap_rows += [features for _, features in gaps]
        for start, end, score, features in found:
            # Only a word has a weight of its own, which is the first feature.
            is_word = (word := features[0][1:]) in words or word in lexicon.words
            rows.append((TRUST, *features[not (is_word or features[0] in lexicon.weights) :]))
            own.append(score)
            places.append((size + start, end - start - 1))
            priors.append(score + gaps[start][0])
            right.append((start, end) in wanted)
        size += len(parts)
    if not rows:
        return lexicon
    (starts, lengths), prior, is_right = np.array(places).T, np.array(priors), np.array(right)

    def loss(sums: np.ndarray) -> tuple[float, np.ndarray]:
        scores = prior + sums[: len(rows)] + sums[len(rows) :][starts]
        lattice = np.full((size, lengths.max() + 1), IMPOSSIBLE)
        lattice[starts, lengths] = scores
        every, probabilities = word_probabilities(lattice)
        gradient = probabilities[starts, lengths] - is_right
        of_gaps = np.bincount(starts, gradient, size)
        return every - scores[is_right].sum(), np.concatenate([gradient, of_gaps])

    weights = fitted(rows + gap_rows, loss, VARIANCES, lexicon.weights, {TRUST: np.array(own)})
    return replace(lexicon, weights=weights)
