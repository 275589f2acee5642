"""A Hugging Face encoder that gives one vector for each word and chosen layer."""

import copy
import json
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from xparse.pretrained import loading
from xparse.pretrained.attention import Float32Attention, PaddedAttention
from xparse.pretrained.device import encoding_dtype, has_fast_bfloat16, pieces_a_batch
from xparse.pretrained.halving import NARROWEST, in_bfloat16
from xparse.pretrained.pieces import PieceCutter
from xparse.pretrained.settings import TransformerSettings
from xparse.pretrained.windows import PieceBatch, Pieces, Windows
from xparse.support.batches import length_batches
from xparse.support.errors import InputError

# Depths, as shares of all layers. The middle aligns and transfers best; the top is never run.
_DEFAULT_DEPTHS = (0.25, 0.42, 0.58, 0.75)


def choose_layers(layer_count: int, layers: Sequence[int] | None = None) -> tuple[int, ...]:
    """Layer 0 is the embeddings."""
    if not layers:
        return tuple(sorted({max(1, round(depth * layer_count)) for depth in _DEFAULT_DEPTHS}))
    if min(layers) < 0 or not 0 < max(layers) <= layer_count:
        raise InputError(f"encoder.layers is {list(layers)}, but the encoder has {layer_count}")
    return tuple(sorted(set(layers)))


class WordEncoder(nn.Module):
    """Once a trained parser has it, nothing changes or moves it, so parsers may share one."""

    def __init__(self, model: Any, tokenizer: Any, settings: TransformerSettings) -> None:
        super().__init__()
        self.model, self.tokenizer, self.pooling = model, tokenizer, settings.pooling
        self.layers = tuple(settings.layers or ())
        self.cutter = PieceCutter(tokenizer, settings.mend_pieces)
        self.requires_grad_(False)
        self.width: int = model.config.hidden_size
        before, after = self._special_pieces()
        # RoBERTa-style models spend two positions on padding.
        positions = getattr(model.config, "max_position_embeddings", 514) - 2
        limit = min(positions, tokenizer.model_max_length, 512)
        capacity = limit - len(before) - len(after)
        self.windows = Windows(before, after, tokenizer.pad_token_id or 0, capacity, self.pooling)
        self._twins: list[Any] = []  # in a list, so that its weights are not among the module's

    @classmethod
    def load(cls, settings: TransformerSettings) -> "WordEncoder":
        """Frozen, and without the layers above the highest one used."""
        config = loading.load_config(settings.name)
        layers = choose_layers(config.num_hidden_layers, settings.layers)
        loaded = loading.pretrained(settings.name, config, layers, settings.final_norm)
        return cls(*loaded, replace(settings, layers=layers))

    def save_architecture(self, folder: Path) -> None:
        """Everything but the weights, which the parser stores with its own."""
        folder.mkdir()
        config = json.loads(self.model.config.to_json_string(use_diff=False))
        config.pop("_name_or_path", None)
        (folder / "config.json").write_text(json.dumps(config, indent=1), encoding="utf-8")
        self.tokenizer.save_pretrained(folder)

    @classmethod
    def from_architecture(cls, folder: Path, settings: TransformerSettings) -> "WordEncoder":
        return cls(*loading.without_weights(folder), settings)

    def tunable(self, count: int, dropout: float | None = None) -> "WordEncoder":
        """A copy whose top `count` layers learn, or for a negative count all its weights.

        It shares the others with this one. `dropout` replaces the model's own rates.
        """
        parts, depth = [self.model], self.model.config.num_hidden_layers
        if count >= 0:
            stacks = [m for m in self.model.modules() if isinstance(m, nn.ModuleList)]
            if (stack := next((m for m in stacks if len(m) == depth), None)) is None:
                raise InputError("this encoder's layers cannot be tuned apart; use encoder.tune=-1")
            parts = list(stack)[max(0, depth - count) :]
        shared: dict[int, Any] = {id(each): each for each in (self.tokenizer, self.cutter)}
        shared |= {id(weights): weights for weights in self.parameters()} | {id(self._twins): []}
        for weights in (each for part in parts for each in part.parameters()):
            shared[id(weights)] = nn.Parameter(weights.detach().clone())
        twin = copy.deepcopy(self, shared)
        for part in twin.modules() if dropout is not None else ():
            if isinstance(part, nn.Dropout):
                part.p = dropout or 0.0
        return twin

    def weights_unlike(self, other: "WordEncoder") -> dict[str, Tensor]:
        """Those that a tuned copy of `other` no longer shares with it."""
        pairs = zip(self.named_parameters(), other.parameters(), strict=True)
        return {name: own.detach().cpu() for (name, own), theirs in pairs if own is not theirs}

    def with_weights(self, weights: dict[str, Tensor]) -> "WordEncoder":
        """A copy that shares all its other weights with this one."""
        twin = self.tunable(0)
        placed = {name: values.to(self.model.device) for name, values in weights.items()}
        twin.load_state_dict(placed, strict=False, assign=True)
        return twin

    def _special_pieces(self) -> tuple[list[int], list[int]]:
        encoded = self.tokenizer("a", return_special_tokens_mask=True)
        ids, special = encoded["input_ids"], encoded["special_tokens_mask"]
        return ids[: special.index(0)], ids[len(ids) - special[::-1].index(0) :]

    def split(self, words: Sequence[str]) -> Pieces:
        return self.windows.split(words, self.cutter)

    def collate(self, sentences: Sequence[Pieces], longest: int) -> PieceBatch[Tensor]:
        return PieceBatch(*map(torch.from_numpy, self.windows.collate(sentences, longest)))

    def forward(self, batch: PieceBatch[Tensor], sentences: int, longest: int) -> Tensor:
        """Vectors [sentences, longest, layers, width], scaled to unit variance."""
        states = self._states(input_ids=batch.ids, attention_mask=batch.mask)
        pieces = torch.stack([states[layer] for layer in self.layers], 2).flatten(0, 1)
        pieces = nn.functional.layer_norm(pieces[batch.places].float(), [self.width])
        pooled = pieces.new_zeros(sentences * longest, *pieces.shape[1:])
        pooled.index_add_(0, batch.words, pieces * batch.shares[:, None, None])
        return pooled.unflatten(0, (sentences, longest))

    def _states(self, **inputs: Tensor) -> Sequence[Tensor]:
        device = inputs["input_ids"].device
        is_fixed = torch.is_inference_mode_enabled() and not self.model.training
        is_fast = device.type == "cpu" and self.width >= NARROWEST and has_fast_bfloat16(device)
        if not (is_fixed and is_fast):
            self._twins.clear()  # the weights may be about to change
            with Float32Attention() if is_fast else nullcontext():
                return self.model(**inputs, output_hidden_states=True).hidden_states
        self._twins = self._twins or [in_bfloat16(self.model)]
        with torch.autocast("cpu", torch.bfloat16), PaddedAttention():
            return self._twins[0](**inputs, output_hidden_states=True).hidden_states

    def _load_from_state_dict(self, *arguments: Any, **options: Any) -> None:
        self._twins.clear()
        super()._load_from_state_dict(*arguments, **options)

    @torch.inference_mode()
    def embed(
        self, sentences: Sequence[Sequence[str]], precision: str | None = None
    ) -> list[np.ndarray]:
        """For each sentence, half-precision vectors [words, layers, width]."""
        device = self.eval().model.device
        dtype = encoding_dtype(device, precision)
        vectors = [np.zeros((0, len(self.layers), self.width), np.float16)] * len(sentences)
        filled = [index for index, words in enumerate(sentences) if words]
        pieces = [self.split(sentences[index]) for index in filled]
        sizes = [sentence.count for sentence in pieces]
        waiting = length_batches(sizes, pieces_a_batch(device))[::-1]
        while waiting:
            members = waiting.pop()
            longest = max(len(sentences[filled[member]]) for member in members)
            batch = self.collate([pieces[member] for member in members], longest)
            try:
                batch = PieceBatch(*(values.to(device) for values in batch))
                is_mixed = dtype != torch.float32
                with torch.autocast(device.type, dtype) if is_mixed else nullcontext():
                    padded = self(batch, len(members), longest).half().cpu().numpy()
            except torch.OutOfMemoryError:  # the device may be shared
                if len(members) == 1:
                    raise
                waiting += members[::2], members[1::2]
                continue
            for member, rows in zip(members, padded, strict=True):
                vectors[filled[member]] = rows[: len(sentences[filled[member]])]
        return vectors
