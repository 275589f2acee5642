"""Words in context: input features, then a BiLSTM."""

from typing import TYPE_CHECKING

import torch
from torch import Tensor, nn

from xparse.model.inputs import EVENTS, Batch
from xparse.model.settings import EncoderSettings, NetworkSettings
from xparse.model.vocabulary import FEATURE_SLOTS, Vocabulary

if TYPE_CHECKING:
    from xparse.pretrained.encoder import WordEncoder


def shared_dropout(values: Tensor, rate: float, training: bool, across: int = 1) -> Tensor:
    """Dropout on [batch, words, width] with one mask across the words (1) or the width (2)."""
    if not training or not rate:
        return values
    shape = list(values.shape)
    shape[across] = 1
    return values * values.new_empty(shape).bernoulli_(1 - rate).div_(1 - rate)


class SpellingFeatures(nn.Module):
    def __init__(self, vocabulary: Vocabulary, settings: NetworkSettings) -> None:
        super().__init__()
        self.width, self.word_dropout = settings.embedding, settings.word_dropout
        self.table = nn.EmbeddingBag(
            len(vocabulary.features) + 1, self.width, mode="sum", padding_idx=0
        )
        nn.init.normal_(self.table.weight[1:], std=0.03)

    def forward(self, batch: Batch) -> Tensor:
        ids = batch["spelling"]  # [batch, words, slots]
        if self.training:
            ids = ids * (torch.rand(ids.shape, device=ids.device) >= self.word_dropout)
        summed = self.table(ids.flatten(0, 1)).unflatten(0, ids.shape[:2])
        return nn.functional.layer_norm(summed * FEATURE_SLOTS**0.5, [self.width], eps=0.1)


class TagFeatures(nn.Module):
    def __init__(self, vocabulary: Vocabulary, settings: NetworkSettings) -> None:
        super().__init__()
        self.width = settings.embedding // 2
        self.table = nn.Parameter(torch.randn(len(vocabulary.tags), self.width))

    def forward(self, batch: Batch) -> Tensor:
        return batch["given_tags"] @ self.table


class TransformerFeatures(nn.Module):
    """A learned mix of layers (Peters et al. 2018), of cached vectors or of a live encoder."""

    centre: Tensor

    def __init__(self, layers: int, width: int, settings: NetworkSettings) -> None:
        super().__init__()
        self.width = 2 * settings.embedding
        # Noise on these vectors is what carries a parser over to a distant language.
        self.dropout = 0.0 if settings.dropout == 0 else 0.25
        self.encoder: WordEncoder | None = None
        self.mix = nn.Parameter(torch.zeros(layers))
        self.reduce = nn.Linear(width, self.width)
        # The target language's mean vector, which cached vectors have had taken off already.
        self.register_buffer("centre", torch.zeros(layers, width))

    def forward(self, batch: Batch) -> Tensor:
        vectors = batch.get("vectors")  # [batch, words, layers, width]
        if vectors is None:
            assert self.encoder is not None
            vectors = self.encoder(batch, *batch["mask"].shape) - self.centre
        mixed = (vectors * self.mix.softmax(0)[:, None]).sum(2)
        return self.reduce(shared_dropout(mixed, self.dropout, self.training)) * 2


class ProjectedFeatures(nn.Module):
    """Whether a word's projected head is missing, the root, left or right, and its event."""

    def __init__(self) -> None:
        super().__init__()
        self.width = 16
        self.table = nn.Embedding(4 * len(EVENTS), self.width)

    def forward(self, batch: Batch) -> Tensor:
        head, event = batch["projected"].unbind(2)
        is_right = head - 2 > torch.arange(head.shape[1], device=head.device)
        return self.table(4 * event + head.clamp(max=2) + is_right)


class BiLstm(nn.Module):
    """Two one-way LSTMs a layer on padded input: on a CPU, several times as fast as packing."""

    def __init__(self, width: int, settings: NetworkSettings) -> None:
        super().__init__()
        self.dropout = settings.dropout or 0.0
        widths = [width] + [2 * settings.hidden] * (settings.layers - 1)
        self.rightward, self.leftward = (
            nn.ModuleList(nn.LSTM(size, settings.hidden, batch_first=True) for size in widths)
            for _ in range(2)
        )

    def forward(self, states: Tensor, mask: Tensor) -> list[Tensor]:
        """Each layer's output [batch, words, 2 × hidden]."""
        count, n = mask.shape
        place = torch.arange(n, device=mask.device)
        mirrored = torch.where(mask, mask.sum(1, keepdim=True) - 1 - place, place)
        mirrored = (mirrored + n * torch.arange(count, device=mask.device)[:, None]).flatten()

        def mirror(values: Tensor) -> Tensor:
            return values.flatten(0, 1).index_select(0, mirrored).unflatten(0, (count, n))

        outputs = []
        for rightward, leftward in zip(self.rightward, self.leftward, strict=True):
            states = torch.cat([_run(rightward, states), mirror(_run(leftward, mirror(states)))], 2)
            states = shared_dropout(states, self.dropout, self.training)
            outputs.append(states)
        return outputs


def _run(lstm: nn.Module, states: Tensor) -> Tensor:
    if states.device.type != "cpu":
        return lstm(states)[0]
    # oneDNN has no half-precision LSTM on most processors.
    with torch.autocast("cpu", enabled=False):
        return lstm(states.float())[0]


class SentenceEncoder(nn.Module):
    def __init__(
        self,
        vocabulary: Vocabulary,
        encoder: EncoderSettings,
        settings: NetworkSettings,
        vector_shape: tuple[int, int] | None,
    ) -> None:
        super().__init__()
        self.dropout = settings.dropout or 0.0
        self.transformer = vector_shape and TransformerFeatures(*vector_shape, settings)
        self.spelling = SpellingFeatures(vocabulary, settings) if encoder.reads_spelling else None
        self.tags = TagFeatures(vocabulary, settings) if encoder.kind == "tags" else None
        self.projected = ProjectedFeatures() if settings.projected_features else None
        parts = (self.transformer, self.spelling, self.tags, self.projected)
        self._parts = [part for part in parts if part is not None]
        self.lstm = BiLstm(sum(part.width for part in self._parts), settings)

    def forward(self, batch: Batch) -> list[Tensor]:
        # With two views of a word, each is sometimes hidden, so that neither is relied on alone.
        hidden = self.dropout / 2 if len(self._parts) > 1 else 0.0
        parts = [shared_dropout(part(batch), hidden, self.training, 2) for part in self._parts]
        words = shared_dropout(torch.cat(parts, 2), self.dropout, self.training)
        return self.lstm(words, batch["mask"])
