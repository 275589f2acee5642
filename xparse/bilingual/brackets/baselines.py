"""Brackets without any target trees: strict branching, and Wu's (1997) inversion transduction
grammar as Smith and Smith (2004) use it."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Floats
from xparse.trees.cky import BinaryGrammar, forest_of
from xparse.trees.phrases import Phrase, PhraseTree
from xparse.trees.synchronous import best_synchronous_parse

_ANY_BRACKETING = BinaryGrammar(np.zeros((1, 3), np.int64), np.zeros(1), 1)
# The probability of leaving both words of a pair unmatched, on the scale of a link's posterior.
_UNMATCHED = 0.05


def left_branching(sentence: Sentence) -> PhraseTree:
    return PhraseTree.of(sentence, (Phrase(0, end) for end in range(2, len(sentence))))


def right_branching(sentence: Sentence) -> PhraseTree:
    n = len(sentence)
    return PhraseTree.of(sentence, (Phrase(start, n) for start in range(1, n - 1)))


@dataclass(frozen=True)
class Transduction:
    tree: PhraseTree  # binary
    matching: list[tuple[int, int]]  # 0-based (source, target) words

    def flattened(self) -> PhraseTree:
        """Only the brackets that the matching calls for: where straight order turns to inverted,
        or back. All ways to nest a run of one order are equally likely."""
        source_of = {target: source for source, target in self.matching}
        phrases = self.tree.phrases
        kept, around = [phrases[0]], list[tuple[int, bool]]()  # the ends and orders of ancestors
        for phrase, following in zip(phrases, (*phrases[1:], None), strict=True):
            start, end, _ = phrase
            split = following.end if following and following.start == start else start + 1
            left, right = (
                [source_of[word] for word in words if word in source_of]
                for words in (range(start, split), range(split, end))
            )
            if left and right:
                is_straight = left[0] < right[0]
                around = [each for each in around if each[0] > start]
                if around and around[-1][1] != is_straight:
                    kept.append(phrase)
                around.append((end, is_straight))
        return PhraseTree(self.tree.sentence, tuple(kept))


def transduce(
    sentence: Sentence, posteriors: Floats, bounds: Iterable[Phrase] = ()
) -> Transduction:
    """The best parse under the bracketing grammar A → [A A] | <A A> | u/v | u/ε | ε/v.

    `posteriors` are [source words, target words]. No source constituent crosses one of `bounds`.
    Both orders are equally likely, so a parse's score depends on its links alone.
    """
    m = len(posteriors)
    odds = np.maximum(posteriors, _UNMATCHED, dtype=np.float64) / _UNMATCHED
    spans = np.ones((m + 1, m + 1), bool)
    for start, end, _ in bounds:
        spans[:start, start + 1 : end] = spans[start + 1 : end, end + 1 :] = False
    forest = forest_of(_ANY_BRACKETING, np.zeros(len(sentence), np.int64))
    links = np.where(odds > 1, np.log(odds), -np.inf)
    best = best_synchronous_parse(np.zeros((m, m + 1)), forest, links, spans)
    phrases = (Phrase(start, end) for start, end, _ in best.nodes)
    return Transduction(PhraseTree.of(sentence, phrases), best.matching)
