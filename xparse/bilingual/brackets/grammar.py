"""An unlexicalized PCFG over tags (Smith and Smith 2004, section 3.3)."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from xparse.corpus.sentence import Sentence
from xparse.support.errors import InputError
from xparse.trees.cky import BinaryGrammar, Forest, Integers, Node, best_derivation, forest_of
from xparse.trees.phrases import Phrase, PhraseTree, category

_SMOOTHING = 0.1
# How many earlier children the rest of a phrase remembers. With few trees, more did worse.
_HISTORY = 0


class Symbol(NamedTuple):
    kind: str  # `tag`, `phrase`, or `rest` for the later children of a binarized phrase
    label: str | None
    history: tuple["Symbol", ...] = ()


SENTENCE, UNKNOWN_TAG = Symbol("phrase", None), Symbol("tag", None)
Rule = tuple[Symbol, Symbol, Symbol]


class Grammar:
    """Relative frequencies, but the sentence symbol has 0.1 more of each pair of children.

    It can be its own child, so every sequence of tags has a parse, and the other rules stay few.
    """

    def __init__(self, trees: Iterable[PhraseTree], history: int = _HISTORY) -> None:
        counts, outermost = Counter[Rule](), Counter[str]()
        for tree in trees:
            counts.update(_rules(tree, history))
            outermost.update(category(phrase.label) for phrase in tree.branching()[:1])
        if not counts:
            raise InputError("there is no tree of two or more words to learn a grammar from")
        self._outermost = outermost.most_common(1)[0][0]
        seen = (symbol for rule in counts for symbol in rule)
        self.symbols = list(dict.fromkeys([SENTENCE, UNKNOWN_TAG, *seen]))
        self._numbers = {symbol: number for number, symbol in enumerate(self.symbols)}
        whole = [symbol for symbol in self.symbols if symbol.kind != "rest"]
        smoothed = {rule: float(count) for rule, count in counts.items()}
        for rule in product([SENTENCE], whole, whole):
            smoothed[rule] = counts[rule] + _SMOOTHING
        rules = np.array([[self._numbers[symbol] for symbol in rule] for rule in smoothed])
        mass = np.array(list(smoothed.values()))
        totals = np.bincount(rules[:, 0], mass)
        self.binary = BinaryGrammar(rules, np.log(mass / totals[rules[:, 0]]), len(self.symbols))

    def knows(self, tag: str | None) -> bool:
        return tag is not None and Symbol("tag", tag) in self._numbers

    def parse(self, sentence: Sentence) -> PhraseTree:
        """The likeliest tree for the sentence's tags."""
        nodes = best_derivation(self.binary, self._tags(sentence))[1] if len(sentence) > 1 else []
        return self.tree(sentence, nodes)

    def forest(self, sentence: Sentence) -> Forest:
        return forest_of(self.binary, self._tags(sentence))

    def tree(self, sentence: Sentence, nodes: Iterable[Node]) -> PhraseTree:
        """A derivation without the nodes that only binarization and smoothing put there."""
        phrases = [
            Phrase(start, end, symbol.label)
            for start, end, number in nodes
            if (symbol := self.symbols[number]).kind == "phrase" and symbol.label is not None
        ]
        return PhraseTree.of(sentence, [Phrase(0, len(sentence), self._outermost), *phrases])

    def _tags(self, sentence: Sentence) -> Integers:
        unknown = self._numbers[UNKNOWN_TAG]
        return np.array([self._numbers.get(Symbol("tag", tag), unknown) for tag in sentence.tags])


def _rules(tree: PhraseTree, history: int) -> Iterator[Rule]:
    """Each phrase gives up its children one at a time, from the left."""
    # For each word, the largest constituent so far that starts there, and its end.
    largest = [(Symbol("tag", tag), word + 1) for word, tag in enumerate(tree.sentence.tags)]
    for start, end, label in reversed(tree.branching()):
        children, place = [], start
        while place < end:
            child, place = largest[place]
            children.append(child)
        parent = SENTENCE if end - start == len(tree) else Symbol("phrase", category(label))
        largest[start] = parent, end
        for done in range(1, len(children) - 1):
            rest = Symbol("rest", parent.label, tuple(children[max(0, done - history) : done]))
            yield parent, children[done - 1], rest
            parent = rest
        yield parent, children[-2], children[-1]
