"""Smith and Smith's (2004) parser: the PCFG, the translation's arcs and the links in one chart."""

from dataclasses import dataclass

import numpy as np

from xparse.bilingual.brackets.grammar import Grammar
from xparse.bilingual.links import PairLinks
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Floats
from xparse.trees.phrases import PhraseTree, maximal_spans
from xparse.trees.synchronous import best_synchronous_parse

# What a sure link earns, in nats. Without it, matching no words at all would be as good as any.
LINK_REWARD = 4.0


@dataclass(frozen=True)
class JointParse:
    tree: PhraseTree
    source_heads: list[int]
    matching: list[tuple[int, int]]  # 0-based (source, target) words

    def head_spans_only(self) -> PhraseTree:
        """The phrases whose counterpart is a source word with all of its dependents.

        Unmatched words may join a constituent at any step, so the links inside it decide.
        """
        subtrees = {
            frozenset(t for s, t in self.matching if start <= s < end)
            for start, end in maximal_spans(self.source_heads)
        }
        outermost, *inner = self.tree.phrases
        kept = [
            phrase
            for phrase in inner
            if (inside := frozenset(t for _, t in self.matching if phrase.start <= t < phrase.end))
            and inside in subtrees
        ]
        return PhraseTree(self.tree.sentence, (outermost, *kept))


def parse_jointly(
    grammar: Grammar, sentence: Sentence, source_arcs: Floats, links: PairLinks, weight: float = 1.0
) -> JointParse:
    """`source_arcs` [m, 1 + m] are log probabilities, and `weight` scales the links' reward."""
    rewards = np.where(links.candidates, weight * LINK_REWARD * links.posteriors, -np.inf)
    best = best_synchronous_parse(source_arcs, grammar.forest(sentence), rewards)
    return JointParse(grammar.tree(sentence, best.nodes), best.heads, best.matching)
