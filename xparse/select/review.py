"""Choosing the trees that are most worth a linguist's time.

A word, an ending or a construction is worth more the more doubt the whole corpus has about it, and
half as much each time that a chosen sentence shows it (feature decay: Biçici and Yuret 2011).
"""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

import numpy as np

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Floats, Supervision
from xparse.corpus.supervision_file import without_scores

_DECAY = 0.5
# Time goes by words, but each sentence has first to be read and understood.
_SENTENCE_COST = 3
# A sure word teaches too. A projection's doubt alone picks odd sentences, which teach little.
_LEAST_DOUBT = 0.25
MARKED_DOUBT = 0.4
_STALE = ("ProjectedHead=", "ProjectedEvent=", "Check=")


def head_doubts(example: Supervision) -> Floats:
    """[words]: 0 for a head that is certain and has full weight, 1 for one that is unknown."""
    heads = example.sentence.heads
    chosen = [0 if head is None else example.heads[word, head] for word, head in enumerate(heads)]
    return 1 - np.minimum(example.weights, 1) * np.array(chosen)


def doubts(example: Supervision) -> Floats:
    """[words]: the chance that the head or the relation is wrong."""
    labels = example.labels.probabilities.max(1, initial=0)
    return 1 - (1 - head_doubts(example)) * labels


def _features(sentence: Sentence) -> list[tuple[str, ...]]:
    """For each word: itself, its ending, and its arc's tags, relation and direction."""
    features: list[tuple[str, ...]] = []
    for index, (word, head) in enumerate(zip(_text(sentence), sentence.heads, strict=True)):
        above = f"{sentence.tags[head - 1]} {head > index}" if head else ""
        arc = f"{sentence.tags[index]} {sentence.labels[index]} {above}"
        features.append((f"w {word}", f"s {word[-2:]}", f"a {arc}"))
    return features


def choose_for_review(
    corpus: Iterable[Supervision],
    count: float,
    corrected: Iterable[Sentence] = (),
    words: float = math.inf,
) -> list[int]:
    """The indices of up to `count` sentences, the best first, until they hold so many `words`.

    No text is offered twice.
    """
    texts: list[tuple[str, ...]] = []
    shares: list[dict[str, float]] = []
    totals: defaultdict[str, float] = defaultdict(float)
    for example in corpus:
        texts.append(_text(example.sentence))
        shares.append({})
        raised = _LEAST_DOUBT + (1 - _LEAST_DOUBT) * doubts(example)
        for features, doubt in zip(_features(example.sentence), raised.tolist(), strict=True):
            for feature in features:
                totals[feature] += doubt
                shares[-1][feature] = max(doubt, shares[-1].get(feature, 0.0))
    corrected = list(corrected)
    done = set(map(_text, corrected))
    shown = Counter(f for sentence in corrected for f in set(chain(*_features(sentence))))

    def gain(index: int) -> float:
        worth = sum(
            math.sqrt(doubt * totals[feature]) * _DECAY ** shown[feature]
            for feature, doubt in shares[index].items()
        )
        return worth / (_SENTENCE_COST + len(texts[index]))

    # Gains only fall, so a sentence whose fresh gain still tops the heap is the best.
    heap = sorted((-gain(index), index) for index, text in enumerate(texts) if text)
    chosen: list[int] = []
    while heap and len(chosen) < count and words > 0:
        _, index = heapq.heappop(heap)
        if texts[index] in done:
            continue
        if heap and (fresh := (-gain(index), index)) > heap[0]:
            heapq.heappush(heap, fresh)
            continue
        chosen.append(index)
        done.add(texts[index])
        shown.update(shares[index].keys())
        words -= len(texts[index])
    return chosen


def _text(sentence: Sentence) -> tuple[str, ...]:
    return tuple(word.lower() for word in sentence.words)


def for_review(example: Supervision) -> Sentence:
    """The best tree with `Check=Head` on its doubtful words.

    It has no scores or weights, so a head that the linguist leaves counts as fully as a new one.
    """
    sentence = without_marks(without_scores(example.sentence))
    for word in np.flatnonzero(head_doubts(example) >= MARKED_DOUBT):
        sentence.misc[word] = f"{sentence.misc[word]}|Check=Head".removeprefix("_|")
    return sentence


def without_marks(sentence: Sentence) -> Sentence:
    """Without what MISC says about an earlier tree."""
    kept = ([i for i in column.split("|") if not i.startswith(_STALE)] for column in sentence.misc)
    return replace(sentence, misc=["|".join(items) or "_" for items in kept])
