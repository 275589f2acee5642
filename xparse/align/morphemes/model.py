"""A log-linear trigram model over morphemes and tags, normalized over each sentence's lattice."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
from scipy.optimize import minimize
from scipy.sparse import csr_array

from xparse.align.morphemes.analyses import AnalysedWord, Analyses, Analysis, Morpheme
from xparse.align.morphemes.lexicon import Candidate, Lexicon
from xparse.align.morphemes.paths import best_path, edge_marginals
from xparse.support.batches import chunks

_EDGE = Morpheme("", "")
_LEAST_NAMED = 10  # a rarer morpheme is known to the features by its tag and its count only
_PRIOR_PRECISION = 1.0
_ITERATIONS = 60
_MOST_TRAINING_WORDS = 200_000
_WORDS_A_CHUNK = 20_000


@dataclass(frozen=True)
class MorphemeModel:
    lexicon: Lexicon
    weights: dict[str, float]

    def analyse(self, sentences: Iterable[Sequence[str]]) -> Iterator[list[Analysis]]:
        """The likeliest analyses of each sentence's words."""
        for chunk in chunks(sentences, len, _WORDS_A_CHUNK):
            lattice = _Lattice(self.lexicon)
            for words in chunk:
                lattice.add([self.lexicon.candidates(word) for word in words])
            chosen = iter(lattice.best(self.weights))
            yield from ([next(chosen) for _ in words] for words in chunk)


def build_lexicon(analyses: Analyses, guess: bool = True) -> Lexicon:
    return Lexicon(chain(*analyses.text, analyses.listed), guess)


def train_weights(analyses: Analyses, lexicon: Lexicon) -> dict[str, float]:
    """Maximize the likelihood of the text's analyses under a Gaussian prior.

    Without text, each word of the lists is a sentence, and its first analysis is the right one.
    """
    text = analyses.text or [[entry] for entry in dict(reversed(analyses.listed)).items()]
    stride = 1 + sum(map(len, text)) // _MOST_TRAINING_WORDS
    lattice = _Lattice(lexicon)
    for sentence in text[::stride]:
        options = [_training_candidates(lexicon, word) for word in sentence]
        lattice.add(options, [analysis for _, analysis in sentence])
    return lattice.fit()


def _training_candidates(lexicon: Lexicon, word: AnalysedWord) -> list[Candidate]:
    """As if this sighting were new. If that misses the right analysis, the word is only context."""
    candidates = lexicon.candidates(*word)
    found = any(candidate.analysis == word[1] for candidate in candidates)
    return candidates if found else [Candidate(word[1], "seen", 0, 0)]


def _trigram_features(first: Morpheme, second: Morpheme, third: Morpheme) -> list[str]:
    (a, x), (b, y), (c, z) = first, second, third
    features = [f"t {z}", f"tt {y} {z}", f"ttt {x} {y} {z}"]
    if b:
        features.append(f"mt {b} {y} {z}")
    if c:
        features += [f"m {c} {z}", f"tm {y} {c} {z}", f"ttm {x} {y} {c} {z}"]
    if b and c:
        features += [f"mm {b} {y} {c} {z}", f"mmm {a} {x} {b} {y} {c} {z}"]
    return features


def _evidence_features(candidate: Candidate) -> list[str]:
    stem, origin = candidate.analysis[0], candidate.origin
    count, stem_count = candidate.sightings.bit_length(), candidate.stem_count.bit_length()
    return [
        f"count {origin} {count}",
        f"stem {origin} {stem_count}",
        f"stem tag {origin} {min(stem_count, 3)} {stem.tag}",
        f"stem length {origin} {min(stem_count, 1)} {min(len(stem.form), 8)} {stem.tag}",
        f"stem end {min(stem_count, 1)} {stem.form[-1]} {stem.tag}",
    ]


class _Lattice:
    """Sentences end to end. An edge is one word's analysis, and a node the last two morphemes.

    Many edges share a trigram, so features belong to parts, and an edge is a sum of parts.
    """

    def __init__(self, lexicon: Lexicon) -> None:
        self._counts = lexicon.morphemes
        self._nodes = 1
        self._starts, self._ends = array("i"), array("i")
        self._analyses: list[Analysis] = []  # by edge; empty at the end of a sentence
        self._right_edges: list[int] = []
        self._parts: dict[Analysis | Candidate, int] = {}
        self._features: dict[str, int] = {}
        self._edge_parts, self._part_features = _SparseRows(), _SparseRows()

    def add(self, options: Sequence[Sequence[Candidate]], right: Sequence[Analysis] = ()) -> None:
        right_node = self._nodes - 1
        nodes: dict[Analysis, int] = {(_EDGE, _EDGE): right_node}
        for word, candidates in enumerate(options):
            following: dict[Analysis, int] = {}
            right_end, wanted = right_node, right[word] if right else None
            for candidate in candidates:
                morphemes = tuple(map(self._named, candidate.analysis))
                own = [self._part(candidate)]
                own += [self._part(morphemes[i : i + 3]) for i in range(len(morphemes) - 2)]
                for history, start in nodes.items():
                    run = history + morphemes
                    end = following.setdefault(run[-2:], self._nodes + len(following))
                    is_right = start == right_node and candidate.analysis == wanted
                    right_end = end if is_right else right_end
                    shared = [self._part(run[i : i + 3]) for i in range(min(2, len(morphemes)))]
                    self._add_edge(start, end, candidate.analysis, own + shared, is_right)
            nodes, right_node = following, right_end
            self._nodes += len(following)
        for history, start in nodes.items():
            parts = [self._part((*history, _EDGE))]
            self._add_edge(start, self._nodes, (), parts, start == right_node)
        self._nodes += 1

    def best(self, weights: dict[str, float]) -> list[Analysis]:
        values = np.array([weights.get(name, 0.0) for name in self._features])
        scores = self._edge_parts.matrix() @ (self._part_features.matrix() @ values)
        taken = best_path(np.asarray(self._starts), np.asarray(self._ends), scores)
        return [self._analyses[edge] for edge in np.flatnonzero(taken) if self._analyses[edge]]

    def fit(self) -> dict[str, float]:
        edges, parts = self._edge_parts.matrix(), self._part_features.matrix()
        starts, ends = np.asarray(self._starts), np.asarray(self._ends)

        def loss(values: np.ndarray) -> tuple[float, np.ndarray]:
            scores = edges @ (parts @ values)
            log_z, surplus = edge_marginals(starts, ends, scores)
            surplus[self._right_edges] -= 1
            prior = _PRIOR_PRECISION * values
            total = log_z - scores[self._right_edges].sum() + prior @ values / 2
            return total, surplus @ edges @ parts + prior

        start, limits = np.zeros(len(self._features)), {"maxiter": _ITERATIONS}
        values = minimize(loss, start, jac=True, method="L-BFGS-B", options=limits).x.round(4)
        return {name: v for name, v in zip(self._features, values.tolist(), strict=True) if v}

    def _named(self, morpheme: Morpheme) -> Morpheme:
        return morpheme if self._counts[morpheme] >= _LEAST_NAMED else Morpheme("", morpheme.tag)

    def _part(self, part: Analysis | Candidate) -> int:
        number = self._parts.get(part)
        if number is None:
            number = self._parts[part] = len(self._parts)
            if isinstance(part, Candidate):
                names = _evidence_features(part)
            else:
                names = _trigram_features(*part)
            self._part_features.append(
                [self._features.setdefault(name, len(self._features)) for name in names]
            )
        return number

    def _add_edge(
        self, start: int, end: int, analysis: Analysis, parts: list[int], is_right: bool
    ) -> None:
        if is_right:
            self._right_edges.append(len(self._starts))
        self._starts.append(start)
        self._ends.append(end)
        self._analyses.append(analysis)
        self._edge_parts.append(parts)


class _SparseRows:
    """A matrix of counts, grown a row of column numbers at a time."""

    def __init__(self) -> None:
        self._columns, self._offsets = array("i"), array("i", [0])

    def append(self, columns: list[int]) -> None:
        self._columns.extend(columns)
        self._offsets.append(len(self._columns))

    def matrix(self) -> csr_array:
        return csr_array((np.ones(len(self._columns)), self._columns, self._offsets))
