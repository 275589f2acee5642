"""Bracket scores for phrase-structure trees, as Smith and Smith (2004) count them.

Neither the outermost bracket nor a unary node earns credit.
"""

from collections.abc import Iterable, Iterator
from itertools import tee
from typing import Any, NamedTuple

import numpy as np

from xparse.evaluate.brackets import Span, crossing_count
from xparse.evaluate.pairing import paired
from xparse.evaluate.significance import TRIALS
from xparse.trees.phrases import PhraseTree, category

MEASURES = (
    "precision", "recall", "f1", "labelled_precision", "labelled_recall", "labelled_f1", "crossing",
)  # fmt: skip


class _Counts(NamedTuple):
    sentences: int
    gold: int
    system: int
    matched: int
    labelled: int
    crossing: int


def score_phrases(gold: Iterable[PhraseTree], system: Iterable[PhraseTree]) -> dict[str, Any]:
    """In percent, and `crossing` for each sentence. A score with nothing to count is None."""
    return _scores(sum(rows[0] for rows in _counts(gold, system)))


def compare_phrases(
    gold: Iterable[PhraseTree], system: Iterable[PhraseTree], other: Iterable[PhraseTree]
) -> dict[str, Any]:
    """The scores of `system`, and a `comparison` with `other` by a paired randomization test.

    Precision is no sum over sentences, so each trial swaps their counts and scores them anew.
    """
    own, others = np.stack(list(_counts(gold, system, other)), 1)  # each [sentences, counts]
    totals, other_totals, gaps = own.sum(0), others.sum(0), (others - own).astype(float)
    random = np.random.default_rng(0)
    moved = np.array([random.integers(2, size=len(own)) @ gaps for _ in range(TRIALS)])
    chance = abs(_measures(totals + moved) - _measures(other_totals - moved))  # [trials, measures]
    difference = _measures(totals) - _measures(other_totals)
    p = (1 + (chance >= abs(difference) - 1e-9).sum(0)) / (1 + TRIALS)
    scores, rival = _scores(totals), _scores(other_totals)
    comparison = {
        name: {"system": scores[name], "other": rival[name], "difference": lead, "p": value}
        for name, lead, value in zip(MEASURES, difference.tolist(), p.tolist(), strict=True)
        if not np.isnan(lead)
    }
    return scores | {"comparison": comparison}


def _counts(*sides: Iterable[PhraseTree]) -> Iterator[np.ndarray]:
    """For each sentence, [systems, counts] against the first side."""
    trees, copies = zip(*map(tee, sides), strict=True)
    for _ in paired(*((tree.sentence for tree in copy) for copy in copies)):
        gold, *systems = (_scored(next(side)) for side in trees)
        yield np.array([_compared(gold, system) for system in systems])


def _compared(gold: dict[Span, str], system: dict[Span, str]) -> _Counts:
    matched, labelled = len(gold.keys() & system.keys()), len(gold.items() & system.items())
    crossing = crossing_count(set(gold), set(system))
    return _Counts(1, len(gold), len(system), matched, labelled, crossing)


def _scored(tree: PhraseTree) -> dict[Span, str]:
    """Labels by first and last word."""
    return {(start, end - 1): category(label) for start, end, label in tree.branching()[1:]}


def _measures(totals: np.ndarray) -> np.ndarray:
    """[..., counts] to [..., measures]."""
    sentences, gold, system, matched, labelled, crossing = np.moveaxis(totals, -1, 0)
    wholes = system, gold, (gold + system) / 2
    with np.errstate(invalid="ignore"):
        shares = [100 * part / whole for part in (matched, labelled) for whole in wholes]
    return np.stack([*shares, crossing / sentences], -1)


def _scores(totals: Any) -> dict[str, Any]:
    counts = _Counts(*totals.tolist())
    values = [None if np.isnan(value) else value for value in _measures(totals).tolist()]
    sizes = {"sentences": counts.sentences, "gold": counts.gold, "system": counts.system}
    return dict(zip(MEASURES, values, strict=True)) | sizes
