"""What corrected trees bought, by cross-validation on those very trees."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xparse.adapt.adapting import Adapting
from xparse.adapt.self_training import word_count
from xparse.corpus.features import bundle_of, features_of, known_bundles
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.corpus.ud import base_relation
from xparse.model.parser import Parser

METRICS = ("LAS", "UAS", "UPOS", "FEATS", "LEMMA")
FOLDS = 3
_FEWEST_SENTENCES = 3
# Past this, the folds that are left would hardly narrow the interval.
_ENOUGH_WORDS = 3000
_RESAMPLES = 2000


class Estimate(NamedTuple):
    """Percentages. The last two bound the gain with 95% confidence."""

    before: float
    after: float
    least_gain: float
    most_gain: float


@dataclass(frozen=True)
class Gain:
    sentences: int  # that were scored
    estimates: dict[str, Estimate]

    def lines(self) -> list[str]:
        rows = [
            f"{name:<5}{e.before:7.1f}{e.after:7.1f}{e.after - e.before:+7.1f}"
            f"  ({e.least_gain:+.1f} to {e.most_gain:+.1f})"
            for name, e in self.estimates.items()
        ]
        return [
            f"On {self.sentences:,} of your trees, each parsed after adapting to the other folds:",
            "      before  after   gain  (95% interval)",
            *rows,
        ]


def _counts(gold: Sentence, parsed: Sentence) -> np.ndarray:
    """[right and known, metrics]"""
    counts = np.zeros((2, len(METRICS)))
    columns = gold.tags, gold.heads, gold.labels, known_bundles(gold), gold.lemmas
    for word, (tag, head, label, bundle, lemma) in enumerate(zip(*columns, strict=True)):
        known = [head is not None and label is not None, head is not None, tag is not None]
        known += [bundle is not None, lemma != "_"]
        attached = head == parsed.heads[word]
        same = base_relation(label or "") == base_relation(parsed.labels[word] or "")
        right = [attached and same, attached, tag == parsed.tags[word]]
        right += [
            bundle_of(features_of(bundle or "")) == parsed.feats[word],
            lemma == parsed.lemmas[word],
        ]
        counts += np.array([np.logical_and(known, right), known])
    return counts


def cross_validated(
    before: Parser, start: Parser, trees: Sequence[Supervision], seed: int = 1
) -> Gain | None:
    """`before` against `start` tuned on the other folds. None for too few trees.

    No fold self-trains or has all trees, so the adapted parser is a little better than this says.
    """
    # A repeated sentence must not stand on both sides.
    texts = [tuple(tree.sentence.words) for tree in trees]
    distinct = list(dict.fromkeys(texts))
    if len(distinct) < _FEWEST_SENTENCES:
        return None
    random = np.random.default_rng(seed)
    fold_of = dict(zip(distinct, (random.permutation(len(distinct)) % FOLDS).tolist(), strict=True))
    counts, words = [], 0
    for fold in range(FOLDS):
        if words >= _ENOUGH_WORDS:
            break
        taught, held = (
            [t for t, text in zip(trees, texts, strict=True) if (fold_of[text] == fold) == is_held]
            for is_held in (False, True)
        )
        after = Adapting(seed=seed).tuned(start, taught)
        gold = [tree.sentence for tree in held]
        bare = [each.unannotated(start.needs_tags).without_morphology() for each in gold]
        parses = zip(gold, before.parse(bare), after.parse(bare), strict=True)
        counts += [[_counts(tree, parse) for parse in pair] for tree, *pair in parses]
        words += word_count(held)
    return Gain(len(counts), _estimates(np.array(counts), random))


def _estimates(counts: np.ndarray, random: np.random.Generator) -> dict[str, Estimate]:
    """A bootstrap over sentences, from [sentences, before and after, right and known, metrics]."""
    draws = random.multinomial(len(counts), np.full(len(counts), 1 / len(counts)), _RESAMPLES)
    totals = np.tensordot(np.vstack([np.ones(len(counts)), draws]), counts, 1)
    scores = 100 * totals[:, :, 0] / totals[:, :, 1].clip(1)  # [1 + resamples, 2, metrics]
    bounds = np.percentile(scores[1:, 1] - scores[1:, 0], [2.5, 97.5], axis=0)
    return {
        name: Estimate(*scores[0, :, column].tolist(), *bounds[:, column].tolist())
        for column, name in enumerate(METRICS)
        if totals[0, 0, 1, column]
    }
