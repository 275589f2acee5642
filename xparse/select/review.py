"""Choosing the projected trees that are most worth a linguist's time.

A word type is worth the doubt that the whole corpus has about its heads, and half as much again
each time that a chosen sentence shows it (feature decay: Biçici and Yuret 2011).
"""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Floats, Supervision
from xparse.corpus.supervision_file import without_scores

_DECAY = 0.5
# Time goes by words, but each sentence has first to be read and understood.
_SENTENCE_COST = 10
_MARKED_DOUBT = 0.4
_STALE = ("ProjectedHead=", "ProjectedEvent=", "Check=")


def head_doubts(example: Supervision) -> Floats:
    """[words]: 0 for a head that is certain and has full weight, 1 for one that is unknown."""
    heads = example.sentence.heads
    chosen = [0 if head is None else example.heads[word, head] for word, head in enumerate(heads)]
    return 1 - np.minimum(example.weights, 1) * np.array(chosen)


def choose_for_review(
    corpus: Iterable[Supervision], count: int, corrected: Iterable[Sentence] = ()
) -> list[int]:
    """The indices of up to `count` sentences, the best first. No text is offered twice."""
    texts: list[tuple[str, ...]] = []
    doubts: list[dict[str, float]] = []
    totals: defaultdict[str, float] = defaultdict(float)
    for example in corpus:
        texts.append(_text(example.sentence))
        doubts.append({})
        for word, doubt in zip(texts[-1], head_doubts(example).tolist(), strict=True):
            totals[word] += doubt
            doubts[-1][word] = max(doubt, doubts[-1].get(word, 0.0))
    done = {_text(sentence) for sentence in corrected}
    shown = Counter(word for text in done for word in set(text))

    def gain(index: int) -> float:
        worth = sum(
            doubt * math.log1p(totals[word]) * _DECAY ** shown[word]
            for word, doubt in doubts[index].items()
        )
        return worth / (_SENTENCE_COST + len(texts[index]))

    # Gains only fall, so a sentence whose fresh gain still tops the heap is the best.
    heap = sorted((-gain(index), index) for index, text in enumerate(texts) if text)
    chosen: list[int] = []
    while heap and len(chosen) < count:
        _, index = heapq.heappop(heap)
        if texts[index] in done:
            continue
        if heap and (fresh := (-gain(index), index)) > heap[0]:
            heapq.heappush(heap, fresh)
            continue
        chosen.append(index)
        done.add(texts[index])
        shown.update(doubts[index].keys())
    return chosen


def _text(sentence: Sentence) -> tuple[str, ...]:
    return tuple(word.lower() for word in sentence.words)


def for_review(example: Supervision) -> Sentence:
    """The best tree with `Check=Head` on its doubtful words.

    It has no scores or weights, so a head that the linguist leaves counts as fully as a new one.
    """
    sentence = without_scores(example.sentence)
    misc = []
    for column, doubt in zip(sentence.misc, head_doubts(example).tolist(), strict=True):
        items = [item for item in column.split("|") if item != "_" and not item.startswith(_STALE)]
        misc.append("|".join(items + ["Check=Head"] * (doubt >= _MARKED_DOUBT)) or "_")
    return replace(sentence, misc=misc)
