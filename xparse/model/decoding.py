"""From the network's scores for a batch to its trees, within any constraints."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor

from xparse.corpus.supervision import Floats
from xparse.corpus.ud_rules import head_odds, relation_odds
from xparse.model.biaffine import IMPOSSIBLE, LabelScorer, Scores
from xparse.model.constraints import Constraints
from xparse.model.vocabulary import ROOT_LABEL, Vocabulary
from xparse.trees.spanning import best_trees

# Beyond any sum of scores, yet above a loop's or padding's, which no constraint may force.
_BARRED = IMPOSSIBLE / 4
_CELLS_AT_ONCE = 50_000


@dataclass(frozen=True)
class Decoder:
    network: LabelScorer
    vocabulary: Vocabulary
    scores: Scores
    label_prior: Tensor | None = None  # [batch, words, labels] log odds

    def constrained(self, constraints: Constraints) -> "Decoder":
        """A word's tag and relation follow each other by UD's rules, and its arcs follow both."""
        scores, names = self.scores, self.vocabulary

        def tensor(values: np.ndarray) -> Tensor:
            return torch.from_numpy(values).to(scores.arcs.device)

        may_tag, may_label = tensor(constraints.tags), tensor(constraints.labels)
        is_tagged, is_labelled = (~may.all(2, keepdim=True) for may in (may_tag, may_label))
        suits = tensor(relation_odds(names.tags, names.labels))  # [tags, labels]
        by_label = (may_label.float() @ suits.T).clamp(max=1).log() * is_labelled
        tags = (scores.tags + by_label).masked_fill(~may_tag, _BARRED)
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
            fitting = self._one_root(labels, heads[None]).log_softmax(2) + prior[rows, words, None]
            # Bounded, so that a word list never outweighs what a sentence's columns demand.
            arcs[rows, words] += fitting.logsumexp(2).clamp(min=-30)
        arcs = torch.where(may_attach, arcs, arcs.clamp(max=_BARRED))
        return Decoder(self.network, names, scores._replace(arcs=arcs, tags=tags), prior)

    def _one_root(self, labels: Tensor, heads: Tensor) -> Tensor:
        """The root, and only the root, is labelled so."""
        is_root = torch.arange(labels.shape[2]) == self.vocabulary.labels.index(ROOT_LABEL)
        return labels.masked_fill(is_root.to(heads.device) != (heads == 0)[..., None], IMPOSSIBLE)

    def best_heads(self, lengths: Sequence[int]) -> np.ndarray:
        return best_trees(self.scores.arcs.cpu().numpy(), lengths)

    def labels(self, heads: np.ndarray) -> Floats:
        """Probabilities [batch, words, labels] for the arcs from `heads` [batch, words]."""
        chosen = torch.as_tensor(heads, device=self.scores.arcs.device)
        labels = self.network.label_scores(self.scores, chosen)
        if self.label_prior is not None:
            labels = labels + self.label_prior
        return self._one_root(labels, chosen).softmax(2).cpu().numpy()

    def on_host(self) -> "Decoder":
        """For labelling sentence by sentence, which on a device would wait for it every time."""
        if self.scores.arcs.device.type == "cpu":
            return self
        scores = Scores(*(values.cpu() for values in self.scores))
        prior = None if self.label_prior is None else self.label_prior.cpu()
        return Decoder(self.network.on_host(), self.vocabulary, scores, prior)

    def of_sentence(self, row: int, length: int) -> "Decoder":
        rows, scores = slice(row, row + 1), self.scores
        own = Scores(
            scores.arcs[rows, :length, : length + 1],
            scores.tags[rows, :length],
            scores.as_dependent[rows, :length],
            scores.as_head[rows, : length + 1],
        )
        prior = None if self.label_prior is None else self.label_prior[rows, :length]
        return Decoder(self.network, self.vocabulary, own, prior)
