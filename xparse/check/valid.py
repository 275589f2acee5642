"""Decoding trees that obey UD's universal rules of syntax.

A broken rule names the few choices that break it together. The search bans each in turn, decodes
again, and goes on from the best analysis so far, so the first valid one is the most probable.
Where that takes too long, it bans the cheapest choice of every broken rule at once.
"""

import heapq
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain, groupby

import numpy as np

from xparse.check.options import Analysis, Bans, Opinion, Options
from xparse.corpus.sentence import Sentence
from xparse.corpus.ud_checks import Breach, Choice, breaches

_MOST_STEPS = 30
_SEARCHED_WORDS = 150
_MOST_ROUNDS = 200
_MOST_PASSES = 3
_BREACH_COST = 2.0  # about what mending one takes, in log probability


def made_valid(parsed: Sentence, opinion: Opinion, given: Sentence | None = None) -> Sentence:
    """`parsed` itself if it breaks no rule, and else the likeliest analysis that breaks none.

    The tags, heads and labels that `given` has always stay, even where they break a rule. What
    the opinion gives no probability, as under a word list, is never chosen.
    """
    # Another tag brings other features, and a few of those bear on the rules.
    for _ in range(_MOST_PASSES):
        if not (mended := _mended(parsed, opinion, given)):
            break
        parsed = opinion.completed(mended)
    return parsed


def _mended(parsed: Sentence, opinion: Opinion, given: Sentence | None) -> Sentence | None:
    if not (found := breaches(parsed)):
        return None
    given = given or parsed.unannotated()
    fixed = parsed.annotated(given.tags, given.heads, given.labels)
    excused = {(each.word, each.rule) for each in breaches(fixed)}
    if not (found := [each for each in found if (each.word, each.rule) not in excused]):
        return None
    best = _Search(parsed, Options(parsed, opinion, fixed), excused).best()
    return best.tree if best and len(best.breaches) < len(found) else None


@dataclass(order=True)
class _State:
    cost: float
    bans: Bans = field(compare=False)
    analysis: Analysis = field(compare=False)
    tree: Sentence = field(compare=False)
    breaches: list[Breach] = field(compare=False)


@dataclass
class _Search:
    parsed: Sentence
    options: Options
    excused: set[tuple[int, str]]

    def best(self) -> _State | None:
        if not (start := self._state({})):
            return None
        queue, seen = [start], set()
        for _ in range(_MOST_STEPS if len(self.parsed) <= _SEARCHED_WORDS else 0):
            if not queue or not queue[0].breaches:
                break
            state = heapq.heappop(queue)
            for choice in state.breaches[0].causes:
                bans = _with(state.bans, [choice])
                if (key := frozenset(bans.values())) not in seen and (child := self._state(bans)):
                    heapq.heappush(queue, child)
                seen.add(key)
        if queue and not queue[0].breaches:
            return queue[0]
        nearest = min(queue or [start], key=lambda s: s.cost + _BREACH_COST * len(s.breaches))
        ends = [self._hurried(nearest), *(state for state in queue if not state.breaches)]
        return min(ends, key=lambda state: (len(state.breaches), state.cost))

    def _hurried(self, state: _State) -> _State:
        fewest = state
        for _ in range(_MOST_ROUNDS):
            if not (remedies := self._remedies(state)):
                break
            # Bans that each leave a tree may together leave none.
            tries = (_with(state.bans, some) for some in (chain(*remedies), *remedies))
            if not (following := next(filter(None, map(self._state, tries)), None)):
                break
            state = following
            fewest = min(fewest, state, key=lambda each: len(each.breaches))
        return fewest

    def _remedies(self, state: _State) -> list[list[Choice]]:
        """What one word gives up for each breach, unless one of its words is changing already."""
        chosen: dict[int, list[Choice]] = {}
        heads = state.analysis.heads
        for breach in state.breaches:
            if any(choice.word in chosen for choice in breach.causes):
                continue
            costs = [self.options.cost(choice, state.bans, heads) for choice in breach.causes]
            if breach.rule == "crossing-punctuation" and costs[0] < np.inf:
                # Head by head, a mark in a long sentence would take hundreds of rounds.
                chosen[breach.word] = [breach.causes[0], *_distant_heads(breach.word, heads)]
            elif min(costs) < np.inf:
                choice = breach.causes[int(np.argmin(costs))]
                chosen[choice.word] = [choice]
        return list(chosen.values())

    def _state(self, bans: Bans) -> _State | None:
        if not (analysis := self.options.best(bans)):
            return None
        tree = self.parsed.annotated(analysis.tags, analysis.heads, analysis.labels)
        found = [each for each in breaches(tree) if (each.word, each.rule) not in self.excused]
        return _State(-analysis.score, bans, analysis, tree, found)


def _with(bans: Bans, choices: Iterable[Choice]) -> Bans:
    more = {word: frozenset(own) for word, own in groupby(choices, lambda choice: choice.word)}
    return {**bans, **{word: own.union(bans.get(word, ())) for word, own in more.items()}}


def _distant_heads(word: int, heads: Sequence[int]) -> list[Choice]:
    """All but the word's neighbours and their ancestors: an arc to any of them crosses another."""
    near = set()
    for above in (word, word + 2):
        while 0 < above <= len(heads):
            near.add(above)
            above = heads[above - 1]
    return [Choice(word, head) for head in range(1, len(heads) + 1) if head not in near]
