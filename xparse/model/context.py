"""Words in context: an encoder's features, then a BiLSTM."""

import torch
from torch import Tensor, nn

from xparse.model.dropout import shared_dropout
from xparse.model.encoders.projected import ProjectedFeatures
from xparse.model.encoders.table import EncoderSettings
from xparse.model.encoders.transformer import TransformerFeatures
from xparse.model.inputs import Batch
from xparse.model.settings import NetworkSettings
from xparse.parsing.vocabulary import Vocabulary
from xparse.pretrained.device import has_fast_bfloat16


class BiLstm(nn.Module):
    """Two one-way LSTMs a layer on padded input: on a CPU, several times as fast as packing."""

    def __init__(self, width: int, settings: NetworkSettings) -> None:
        super().__init__()
        self.dropout = settings.dropout or 0.0
        widths = ([width] + [2 * settings.hidden] * settings.layers)[:-1]
        self.width = 2 * settings.hidden if widths else width
        self.rightward, self.leftward = (
            nn.ModuleList(nn.LSTM(size, settings.hidden, batch_first=True) for size in widths)
            for _ in range(2)
        )

    def forward(self, states: Tensor, mask: Tensor) -> list[Tensor]:
        """Each layer's output [batch, words, width]; with no layers, the input."""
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
        return outputs or [states]


def _run(lstm: nn.Module, states: Tensor) -> Tensor:
    if states.device.type != "cpu":
        return lstm(states)[0]
    if torch.is_autocast_enabled("cpu") and has_fast_bfloat16(states.device):
        with torch.autocast("cpu", torch.bfloat16):
            return lstm(states.bfloat16())[0]
    # oneDNN has no half-precision LSTM on other processors.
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
        kinds = encoder.features + ((ProjectedFeatures,) if settings.projected_features else ())
        self.parts = [kind(vocabulary, settings, vector_shape) for kind in kinds]
        for part in self.parts:
            self.add_module(part.name, part)
        self.lstm = BiLstm(sum(part.width for part in self.parts), settings)

    @property
    def pretrained(self) -> TransformerFeatures | None:
        return next((part for part in self.parts if isinstance(part, TransformerFeatures)), None)

    def forward(self, batch: Batch) -> list[Tensor]:
        # With two views of a word, each is sometimes hidden, so that neither is relied on alone.
        hidden = self.dropout / 2 if len(self.parts) > 1 else 0.0
        parts = [shared_dropout(part(batch), hidden, self.training, 2) for part in self.parts]
        words = shared_dropout(torch.cat(parts, 2), self.dropout, self.training)
        return self.lstm(words, batch.mask)
