"""The biaffine scorer of arcs and labels (Dozat and Manning 2017), with the other heads."""

from typing import NamedTuple

import torch
from torch import Tensor, nn

from xparse.model.context import SentenceEncoder
from xparse.model.dropout import shared_dropout
from xparse.model.encoders.table import EncoderSettings
from xparse.model.heads.labels import IMPOSSIBLE
from xparse.model.heads.table import HEADS
from xparse.model.inputs import Batch
from xparse.model.precision import NARROWEST, fast_products, is_fast
from xparse.model.settings import NetworkSettings
from xparse.model.vocabulary import Vocabulary
from xparse.pretrained.encoder import WordEncoder

_DISTANCES = 17  # the root, and 8 lengths in each direction


class Scores(NamedTuple):
    arcs: Tensor  # [batch, words, 1 + words], IMPOSSIBLE for loops and padding
    columns: dict[str, Tensor]  # [batch, words, classes] for each head that does not read arcs
    as_dependent: Tensor  # [batch, words, label width]
    as_head: Tensor  # [batch, 1 + words, label width]


def _distance_buckets(heads: Tensor, words: Tensor | None = None) -> Tensor:
    """The bucket of each arc from `heads` [..., words] into the word ids, by default all."""
    if words is None:
        words = torch.arange(1, heads.shape[-1] + 1, device=heads.device)
    offset = heads - words
    length = offset.abs()
    bucket = length.clamp(max=4) + (length > 4) + (length > 6) + (length > 9) + (length > 15)
    return torch.where(heads == 0, 0, bucket + 8 * (offset > 0))


class LabelScorer(nn.Module):
    """The network's layers that score labels once heads are chosen."""

    label: nn.Linear
    label_distance: nn.Embedding
    may_use_bfloat16 = False

    def label_scores(self, scores: Scores, heads: Tensor) -> Tensor:
        """Scores [batch, words, labels] of the arcs from `heads` [batch, words]."""
        chosen = scores.as_head.gather(1, heads[..., None].expand_as(scores.as_dependent))
        chosen = nn.functional.pad(chosen, (0, 1), value=1.0)
        # As one product with all pairs of features, which is three times as fast as a map a word.
        labels, dependents = self.label_distance.embedding_dim, scores.as_dependent
        # For one sentence, converting the weights would cost more than it saves.
        is_halved = is_fast(heads.device, self.may_use_bfloat16 and len(heads) > 1)
        kind = torch.bfloat16 if is_halved else chosen.dtype
        pairs = (chosen.to(kind)[..., None] * dependents.to(kind)[:, :, None]).flatten(2)
        biaffine = pairs @ self.label.weight.view(labels, -1).to(kind).T
        biaffine = biaffine + chosen @ self.label.bias.view(labels, -1).T
        return biaffine.float() + self.label_distance(_distance_buckets(heads))

    def label_scores_of_all_heads(self, scores: Scores, rows: Tensor, words: Tensor) -> Tensor:
        """Scores [chosen, 1 + words, labels] for the chosen words of the batch's `rows`."""
        heads = nn.functional.pad(scores.as_head[rows], (0, 1), value=1.0)
        maps = self.label(scores.as_dependent[rows, words]).unflatten(1, (-1, heads.shape[2]))
        ids = torch.arange(heads.shape[1], device=heads.device)
        distances = _distance_buckets(ids[None], words[:, None] + 1)
        return (heads @ maps.mT).float() + self.label_distance(distances)

    def on_host(self) -> "LabelScorer":
        """A copy of these layers on the CPU."""
        copy = LabelScorer()
        copy.label = nn.Linear(self.label.in_features, self.label.out_features, device="meta")
        weights = {name: values.cpu() for name, values in self.label.state_dict().items()}
        copy.label.load_state_dict(weights, assign=True)
        copy.label_distance = nn.Embedding.from_pretrained(self.label_distance.weight.cpu())
        return copy


class BiaffineNetwork(LabelScorer):
    def __init__(
        self,
        vocabulary: Vocabulary,
        encoder: EncoderSettings,
        settings: NetworkSettings,
        vector_shape: tuple[int, int] | None = None,
    ) -> None:
        super().__init__()
        self.settings, self.dropout = settings, settings.dropout or 0.0
        self.classes = vocabulary.classes
        self.encoder = SentenceEncoder(vocabulary, encoder, settings, vector_shape)
        self.may_use_bfloat16 = settings.hidden >= NARROWEST
        width, labels = self.encoder.lstm.width, len(vocabulary.labels)
        self.word_heads = [HEADS[name] for name in vocabulary.classes if not HEADS[name].reads_arcs]
        for head in self.word_heads:
            self.add_module(head.layer, nn.Linear(width, len(vocabulary.classes[head.name])))
        self.roles = nn.Linear(width, 2 * (settings.arc + settings.label))
        self.root = nn.Parameter(torch.randn(settings.arc + settings.label) * 0.1)
        # With its bias, a linear map of the dependent dotted with the head is biaffine.
        self.arc = nn.Linear(settings.arc, settings.arc)
        self.label = nn.Linear(settings.label, labels * (settings.label + 1))
        # Small corpora cannot teach an LSTM to count, so distance is scored directly.
        self.arc_distance = nn.Linear(settings.arc, _DISTANCES)
        self.label_distance = nn.Embedding(_DISTANCES, labels)
        self.projected = nn.Linear(settings.arc, 3) if settings.projected_features else None
        for layer in (self.arc, self.label, self.arc_distance, self.label_distance):
            for parameter in layer.parameters():
                nn.init.zeros_(parameter)
        if self.projected is not None:  # start out trusting the projection
            self.projected.bias.data = torch.tensor([4.0, 1.0, 1.0])

    def forward(self, batch: Batch, transformer: WordEncoder | None = None) -> Scores:
        """`transformer` reads the batch's pieces, if it has those in place of vectors."""
        mask, widths = batch.mask, [self.settings.arc, self.settings.label]
        with fast_products(mask.device, self.may_use_bfloat16):
            if transformer and batch.pieces and (features := self.encoder.pretrained):
                vectors = transformer(batch.pieces, *mask.shape) - features.centre
                batch = batch._replace(features=batch.features | {"vectors": vectors})
            layers = self.encoder(batch)
            roles = nn.functional.leaky_relu(self.roles(layers[-1]), 0.1).float()
        dependent, head = shared_dropout(roles, self.dropout, self.training).chunk(2, 2)
        head = torch.cat([self.root.to(head.dtype).expand(len(head), 1, -1), head], 1)
        arc_dependent, label_dependent = dependent.split(widths, 2)
        arc_head, label_head = head.split(widths, 2)

        heads = torch.arange(mask.shape[1] + 1, device=mask.device)
        distances = _distance_buckets(heads[:, None].expand(-1, mask.shape[1])).T  # [n, 1 + n]
        arcs = (self.arc(arc_dependent) @ arc_head.mT).float()
        arcs = arcs + self.arc_distance(arc_dependent).gather(2, distances.expand_as(arcs))
        if self.projected is not None:
            relations = _projected_relations(batch.features["projected"][..., 0] - 1, heads)
            arcs = arcs + (relations * self.projected(arc_dependent)[:, :, None]).sum(3)
        allowed = nn.functional.pad(mask, (1, 0), value=True)[:, None] & (heads != heads[1:, None])
        arcs = arcs.masked_fill(~allowed, IMPOSSIBLE)
        states = layers[0].float()
        columns = {h.name: getattr(self, h.layer)(states).float() for h in self.word_heads}
        return Scores(arcs, columns, label_dependent, label_head)


def _projected_relations(projected: Tensor, heads: Tensor) -> Tensor:
    """[batch, words, 1 + words, 3]: the arc is projected, is so in reverse, or joins siblings."""
    of_head = nn.functional.pad(projected, (1, 0), value=-1)[:, None]
    same = projected[..., None] == heads
    reverse = of_head == heads[1:, None]
    siblings = (of_head == projected[..., None]) & (of_head >= 0)
    return torch.stack([same, reverse, siblings], 3).float()
