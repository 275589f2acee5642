"""From the network's scores for a batch to its heads and classes, within any constraints."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from xparse.corpus.supervision import Floats
from xparse.corpus.ud_rules import head_odds, relation_odds
from xparse.parsing.constraints import Constraints
from xparse.parsing.heads.labels import IMPOSSIBLE
from xparse.parsing.heads.table import HEADS
from xparse.parsing.scores import BatchScores, log_softmax, softmax
from xparse.parsing.vocabulary import Vocabulary
from xparse.support.batches import counted_spans
from xparse.trees.greedy import best_trees

# Beyond any sum of scores, yet above a loop's or padding's, which no constraint may force.
_BARRED = np.float32(IMPOSSIBLE / 4)
_CELLS_AT_ONCE = 50_000


@dataclass(frozen=True)
class Decoder:
    vocabulary: Vocabulary
    scores: BatchScores
    priors: dict[str, Floats] = field(default_factory=dict)  # [batch, words, classes] log odds

    @np.errstate(divide="ignore")
    def constrained(self, constraints: Constraints) -> "Decoder":
        """A word's tag and relation follow each other by UD's rules, and its arcs follow both."""
        scores, names = self.scores, self.vocabulary
        may_tag, may_label, may_attach = constraints.tags, constraints.labels, constraints.arcs
        is_tagged, is_labelled = (~may.all(2, keepdims=True) for may in (may_tag, may_label))
        suits = relation_odds(names.tags, names.labels)  # [tags, labels]
        by_label = np.log((may_label.astype(np.float32) @ suits.T).clip(max=1)) * is_labelled
        tags = np.where(may_tag, scores.columns["tags"] + by_label, _BARRED)
        unweighed, tags = tags.argmax(2), tags + constraints.tag_odds
        is_tagged = is_tagged | (tags.argmax(2) != unweighed)[..., None]
        likely = softmax(tags)
        prior = np.where(may_label, np.log(likely @ suits) * is_tagged, _BARRED)
        arcs = scores.arcs.copy()
        arcs[..., 1:] += (np.log(likely @ head_odds(names.tags)) * is_tagged[..., 0])[:, None]
        places = np.argwhere((is_tagged | is_labelled)[..., 0] & (may_attach.sum(2) > 1))
        for span in counted_spans(len(places), max(1, _CELLS_AT_ONCE // arcs.shape[2])):
            rows, words = places[span.start : span.stop].T
            heads = np.broadcast_to(np.arange(arcs.shape[2]), (len(rows), arcs.shape[2]))
            labels = HEADS["labels"].allowed(scores.labels(rows, words, heads), heads, names.labels)
            fitting = np.exp(log_softmax(labels) + prior[rows, words, None]).sum(2)
            # Bounded, so that a word list never outweighs what a sentence's columns demand.
            arcs[rows, words] += np.log(fitting).clip(min=-30)
        arcs = np.where(may_attach, arcs, arcs.clip(max=_BARRED))
        scores = replace(scores, arcs=arcs, columns=scores.columns | {"tags": tags})
        return Decoder(names, scores, {"labels": prior})

    def best_heads(self, lengths: Sequence[int]) -> np.ndarray:
        return best_trees(self.scores.arcs, lengths)

    def class_scores(self, column: str, heads: np.ndarray, first: int = 0) -> Floats:
        """[sentences, words, classes], in the trees of `heads` [sentences, words].

        These are the sentences of the batch from the `first` on.
        """
        head, (count, n) = HEADS[column], heads.shape
        own = slice(first, first + count), slice(n)
        if head.reads_arcs:
            rows, words = np.indices(heads.shape).reshape(2, -1)
            scores = self.scores.labels(first + rows, words, heads.reshape(-1, 1))
            scores = scores.reshape(count, n, -1)
        else:
            scores = self.scores.columns[column][own]
        if column in self.priors:
            scores = scores + self.priors[column][own]
        return head.allowed(scores, heads, self.vocabulary.classes[column])
