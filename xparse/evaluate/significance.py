"""Whether two parsers differ by more than chance: a paired randomization test (Yeh 2000)."""

import random
from collections import Counter
from collections.abc import Iterable
from typing import Any

from xparse.corpus.sentence import Sentence
from xparse.evaluate.pairing import paired, scored_words
from xparse.evaluate.scores import Tally

TRIALS = 9999


def compare(
    gold: Iterable[Sentence],
    system: Iterable[Sentence],
    other: Iterable[Sentence],
    punctuation: bool = True,
    max_length: int | None = None,
) -> dict[str, Any]:
    """What `evaluate` gives for `system` against `gold`, and a `comparison` with `other`.

    That has, for each of UAS, LAS, UPOS, UFeats and Lemmas that the gold allows, the scores of
    `system` and `other`, their `difference`, and `p`.
    """
    tallies = Tally(), Tally()
    counts = {
        "UAS": [tally.arcs for tally in tallies],
        "LAS": [tally.labelled_arcs for tally in tallies],
        "UPOS": [tally.tags for tally in tallies],
        **{
            name: [tally.morphology.matches[name] for tally in tallies]
            for name in ("UFeats", "Lemmas")
        },
    }
    leads = dict.fromkeys(counts, 0)
    differences: dict[str, Counter[int]] = {name: Counter() for name in counts}
    for reference, *parses in paired(gold, system, other):
        words = scored_words(reference, punctuation, max_length)
        for tally, parse in zip(tallies, parses, strict=True):
            tally.add(reference, parse, words)
        for name, (first, second) in counts.items():
            lead = first.correct - second.correct
            differences[name][lead - leads[name]] += 1
            leads[name] = lead
    scores = tallies[0].scores()
    comparison = {
        name: {
            "system": 100 * first.correct / first.gold,
            "other": 100 * second.correct / first.gold,
            "difference": 100 * leads[name] / first.gold,
            "p": p_value(differences[name]),
        }
        for name, (first, second) in counts.items()
        if scores[name] is not None
    }
    return {**scores, "comparison": comparison}


def p_value(differences: Counter[int]) -> float:
    """The two-sided chance of so large a total if each sentence's difference had a random sign."""
    observed = abs(sum(size * count for size, count in differences.items()))
    groups = sorted((size, count) for size, count in differences.items() if size)
    coins = random.Random(0).getrandbits
    as_large = sum(
        abs(sum(size * (2 * coins(count).bit_count() - count) for size, count in groups))
        >= observed
        for _ in range(TRIALS)
    )
    return (as_large + 1) / (TRIALS + 1)
