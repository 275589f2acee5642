"""From the network's scores for a batch to its trees, within any constraints."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import torch
from torch import Tensor

from xparse.corpus.supervision import Floats
from xparse.corpus.ud_rules import head_odds, relation_odds
from xparse.model.biaffine import LabelScorer, Scores
from xparse.model.constraints import Constraints
from xparse.model.heads.labels import IMPOSSIBLE
from xparse.model.heads.table import HEADS
from xparse.model.inputs import on_device
from xparse.model.vocabulary import Vocabulary
from xparse.trees.spanning import best_trees

# Beyond any sum of scores, yet above a loop's or padding's, which no constraint may force.
_BARRED = IMPOSSIBLE / 4
_CELLS_AT_ONCE = 50_000


@dataclass(frozen=True)
class Decoder:
    network: LabelScorer
    vocabulary: Vocabulary
    scores: Scores
    priors: dict[str, Tensor] = field(default_factory=dict)  # [batch, words, classes] log odds

    def constrained(self, constraints: Constraints) -> "Decoder":
        """A word's tag and relation follow each other by UD's rules, and its arcs follow both."""
        scores, names = self.scores, self.vocabulary

        def tensor(values: np.ndarray) -> Tensor:
            return torch.from_numpy(values).to(scores.arcs.device)

        may_tag, may_label = tensor(constraints.tags), tensor(constraints.labels)
        is_tagged, is_labelled = (~may.all(2, keepdim=True) for may in (may_tag, may_label))
        suits = tensor(relation_odds(names.tags, names.labels))  # [tags, labels]
        by_label = (may_label.float() @ suits.T).clamp(max=1).log() * is_labelled
        tags = (scores.columns["tags"] + by_label).masked_fill(~may_tag, _BARRED)
        likely = tags.softmax(2)
        prior = ((likely @ suits).log() * is_tagged).masked_fill(~may_label, _BARRED)
        as_head = (likely @ tensor(head_odds(names.tags))).log() * is_tagged[..., 0]
        arcs = scores.arcs + torch.nn.functional.pad(as_head, (1, 0))[:, None]
        may_attach = tensor(constraints.arcs)
        is_open = (is_tagged | is_labelled)[..., 0] & (may_attach.sum(2) > 1)
        for places in is_open.nonzero().split(max(1, _CELLS_AT_ONCE // arcs.shape[2])):
            rows, words = places.unbind(1)
            labels = self.network.label_scores_of_all_heads(scores, rows, words)
            heads = torch.arange(labels.shape[1], device=labels.device)
            labels = HEADS["labels"].allowed(labels, heads[None], names.labels)
            fitting = labels.log_softmax(2) + prior[rows, words, None]
            # Bounded, so that a word list never outweighs what a sentence's columns demand.
            arcs[rows, words] += fitting.logsumexp(2).clamp(min=-30)
        arcs = torch.where(may_attach, arcs, arcs.clamp(max=_BARRED))
        scores = scores._replace(arcs=arcs, columns=scores.columns | {"tags": tags})
        return Decoder(self.network, names, scores, {"labels": prior})

    def best_heads(self, lengths: Sequence[int]) -> np.ndarray:
        return best_trees(self.scores.arcs.cpu().numpy(), lengths)

    def probabilities(self, column: str, heads: np.ndarray) -> Floats:
        """[batch, words, classes], in the trees of `heads` [batch, words]."""
        head, chosen = HEADS[column], torch.as_tensor(heads, device=self.scores.arcs.device)
        scores = head.scores(self.network, self.scores, chosen)
        if column in self.priors:
            scores = scores + self.priors[column]
        allowed = head.allowed(scores, chosen, self.vocabulary.classes[column])
        return allowed.softmax(2).cpu().numpy()

    def on_host(self) -> "Decoder":
        """For labelling sentence by sentence, which on a device would wait for it every time."""
        if self.scores.arcs.device.type == "cpu":
            return self
        scores, priors = on_device(self.scores, "cpu"), on_device(self.priors, "cpu")
        return Decoder(self.network.on_host(), self.vocabulary, scores, priors)

    def of_sentence(self, row: int, length: int) -> "Decoder":
        scores, words = self.scores, (slice(row, row + 1), slice(length))
        own = Scores(
            scores.arcs[words][..., : length + 1],
            {name: values[words] for name, values in scores.columns.items()},
            scores.as_dependent[words],
            scores.as_head[row : row + 1, : length + 1],
        )
        priors = {name: values[words] for name, values in self.priors.items()}
        return Decoder(self.network, self.vocabulary, own, priors)
