"""A parser's transformer as an ONNX graph and a tokenizer, with fewer pieces."""

import logging
import random
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np
import onnx
import torch
from torch import Tensor, nn

from xparse.compact.session import Session
from xparse.compact.transformer import GRAPH, TOKENIZER, PlainTokenizer
from xparse.compacting.graph import IR_VERSION, OPSET, save_graph
from xparse.compacting.pieces import cut_tokenizer, kept_pieces
from xparse.compacting.quantizing import quantize
from xparse.model.encoders.transformer import TransformerFeatures
from xparse.pretrained.encoder import WordEncoder
from xparse.pretrained.pieces import PieceCutter
from xparse.pretrained.probes import probed
from xparse.pretrained.windows import Windows
from xparse.support.errors import InputError

log = logging.getLogger(__name__)

_GREATEST_ERROR = 0.25  # quantized XLM-R has under 0.1
_CHECKED_WINDOWS = 5


class _PieceFeatures(nn.Module):
    """`WordEncoder` and then `TransformerFeatures`, for pieces. Their mean is a word's."""

    def __init__(
        self, encoder: WordEncoder, features: TransformerFeatures, rows: list[int]
    ) -> None:
        super().__init__()
        self.model, self.layers = encoder.tunable(0).model, encoder.layers
        self.model.set_attn_implementation("eager")
        table = self.model.get_input_embeddings()
        table.weight, table.padding_idx = nn.Parameter(table.weight[rows], False), None
        shares = features.mix.detach().softmax(0)
        self.shares, self.reduce = shares.tolist(), features.reduce
        self.centre = shares @ features.centre

    def forward(self, ids: Tensor, mask: Tensor) -> Tensor:
        states = self.model(input_ids=ids, attention_mask=mask, output_hidden_states=True)
        mixed = -self.centre
        for layer, share in zip(self.layers, self.shares, strict=True):
            values = states.hidden_states[layer]
            mixed = mixed + nn.functional.layer_norm(values, values.shape[2:]) * share
        return self.reduce(mixed) * 2


def write_transformer(
    encoder: WordEncoder,
    features: TransformerFeatures,
    words: Collection[str],
    is_quantized: bool,
    folder: Path,
) -> dict[str, Any]:
    """Write the graph and the tokenizer for a language with such `words`; return the settings."""
    if (whole := getattr(encoder.tokenizer, "backend_tokenizer", None)) is None:
        raise InputError("this encoder has no tokenizer.json, and so no compact form; try --distil")
    # What is read in transliteration needs the pieces of that.
    read = {encoder.cutter.as_read(word) for word in words}
    rows = kept_pieces(whole, read, encoder.width)
    log.info("Keeping %s of %s pieces", f"{len(rows):,}", f"{whole.get_vocab_size():,}")
    new_ids = {old: new for new, old in enumerate(rows)}
    saved, unknown = cut_tokenizer(whole, new_ids), new_ids.get(encoder.cutter.unknown)
    (folder / TOKENIZER).write_text(saved, encoding="utf-8")
    old = encoder.windows
    before, after = ([new_ids[each] for each in ids] for ids in (old.before, old.after))
    windows = replace(old, before=before, after=after, padding=new_ids[old.padding])
    cutter = PieceCutter(PlainTokenizer(saved, unknown), encoder.cutter.mends)
    settings = {
        "windows": asdict(windows),
        "unknown": unknown,
        "mends": encoder.cutter.mends,
        "probes": (probes := probed(cutter)),
    }
    module = _PieceFeatures(encoder, features, rows).eval()
    graph = _traced(module, windows.capacity)
    sample = _sample(windows, cutter, sorted(words or probes))
    if is_quantized:
        quantize(graph, sample)
    save_graph(graph, folder / GRAPH)
    if (error := _error(module, folder / GRAPH, sample)) > _GREATEST_ERROR or np.isnan(error):
        advice = "--float32 or --distil" if is_quantized else "--distil"
        raise InputError(f"as ONNX, this encoder's vectors are off by {error:.0%}; try {advice}")
    return settings


@torch.no_grad()
def _error(module: _PieceFeatures, graph: Path, sample: dict[str, np.ndarray]) -> float:
    """Of the graph's output, as a share of how much that varies from piece to piece."""
    ids, mask = sample["ids"][:_CHECKED_WINDOWS], sample["mask"][:_CHECKED_WINDOWS]
    wanted = module(torch.from_numpy(ids), torch.from_numpy(mask)).numpy()[mask]
    found = Session(graph).run(ids=ids, mask=mask)["features"][mask]
    return float(np.linalg.norm(found - wanted) / np.linalg.norm(wanted - wanted.mean(0)))


def _sample(windows: Windows, cutter: PieceCutter, words: list[str]) -> dict[str, np.ndarray]:
    """Words in no order will do, as a channel that is huge is so in any text."""
    drawn = random.Random(0).choices
    sentences = [[*drawn(words, k=size), ",", *drawn(words, k=size), "."] for size in range(1, 13)]
    batch = windows.collate([windows.split(each, cutter) for each in sentences], len(sentences[-1]))
    return {"ids": batch.ids, "mask": batch.mask}


def _traced(module: _PieceFeatures, capacity: int) -> onnx.ModelProto:
    ids = torch.full((3, min(7, capacity)), 4)
    mask = torch.arange(ids.shape[1]) < torch.tensor([[ids.shape[1]], [3], [2]])
    axes = dict.fromkeys((0, 1), torch.export.Dim.AUTO)
    try:
        with _quietly(), torch.no_grad():
            program = torch.onnx.export(
                module,
                (ids, mask),
                dynamo=True,
                dynamic_shapes=(axes, axes),
                input_names=["ids", "mask"],
                output_names=["features"],
                opset_version=OPSET,
                verbose=False,
            )
    except torch.onnx.OnnxExporterError as error:
        cause = str(error.__cause__ or error).strip().partition("\n")[0][:200]
        kind = module.model.config.model_type
        raise InputError(
            f"torch cannot write this {kind} as ONNX ({cause}); try --distil"
        ) from None
    assert program is not None
    model = program.model_proto
    model.ir_version = IR_VERSION
    graph = model.graph
    # These name the folders of whoever exports.
    for each in (graph, *graph.node, *graph.input, *graph.output, *graph.value_info):
        each.ClearField("metadata_props")
    return model


@contextmanager
def _quietly() -> Iterator[None]:
    logging.disable(logging.WARNING)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        logging.disable(logging.NOTSET)
