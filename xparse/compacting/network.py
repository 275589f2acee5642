"""`BiaffineNetwork.forward` as an ONNX graph.

It is written out, as a traced one would have two LSTMs and their mirroring for each layer.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import onnx
from torch import Tensor, nn

from xparse.compacting.graph import Graph, ints
from xparse.model.biaffine import BiaffineNetwork
from xparse.parsing.vocabulary import FEATURE_SLOTS
from xparse.support.errors import InputError

_WORDS = "batch", "words"
_FLOAT, _INTEGER = onnx.TensorProto.FLOAT, onnx.TensorProto.INT64


def network_graph(network: BiaffineNetwork) -> onnx.ModelProto:
    """Its arcs are not masked. `distances` [words, 1 + words] are the arcs' buckets."""
    add, settings = Graph(), network.settings
    lengths = add.input("lengths", np.int32, "batch")
    distances = add.input("distances", np.int64, "words", "heads")
    parts = network.encoder.parts
    if unknown := [part.name for part in parts if part.name not in _FEATURES]:
        raise InputError(f"a parser that reads {unknown[0]} has no compact form")
    layers = [add("Concat", *(_FEATURES[part.name](add, part) for part in parts), axis=2)]
    for pair in zip(network.encoder.lstm.rightward, network.encoder.lstm.leftward, strict=True):
        layers.append(_bilstm(add, pair, layers[-1], lengths))
    layers = layers[1:] or layers
    roles = add("LeakyRelu", _linear(add, network.roles, layers[-1]), alpha=0.1)
    width = settings.arc + settings.label
    batch = add("Concat", add("Shape", lengths), ints(1, 1), axis=0)
    root = add("Expand", _array(network.root), batch)
    as_head = add("Concat", root, _columns(add, roles, width, 2 * width), axis=1)
    dependent, head = (_columns(add, each, 0, settings.arc) for each in (roles, as_head))
    arcs = add("MatMul", _linear(add, network.arc, dependent), _turned(add, head, 0, 2, 1))
    buckets = add("Expand", distances, batch)
    by_distance = _linear(add, network.arc_distance, dependent)
    arcs = add("Add", arcs, add("GatherElements", by_distance, buckets, axis=2))
    if network.projected is not None:
        weights = _linear(add, network.projected, dependent)
        for index, relation in enumerate(_projected_relations(add)):
            weight = _columns(add, weights, index, index + 1)
            arcs = add("Add", arcs, add("Mul", add("Cast", relation, to=_FLOAT), weight))
    columns = {
        f"column {head.name}": _linear(add, getattr(network, head.layer), layers[0])
        for head in network.word_heads
    }
    return add.model(
        arcs=arcs,
        as_dependent=_columns(add, roles, settings.arc, width),
        as_head=_columns(add, as_head, settings.arc, width),
        **columns,
    )


def label_graph(network: BiaffineNetwork) -> onnx.ModelProto:
    """The `layer` of `LabelScores`."""
    add = Graph()
    dependents = add.input("dependents", np.float32, "words", network.settings.label)
    # The bias is the weight of one more input, which saves a pass over the wide output.
    with_one = add("Pad", dependents, ints(0, 0, 0, 1), np.float32(1))
    weights = np.vstack([_array(network.label.weight).T, _array(network.label.bias)])
    return add.model(maps=add("MatMul", with_one, weights))


def _array(values: Tensor) -> np.ndarray:
    return values.detach().cpu().numpy()


def _linear(add: Graph, layer: nn.Linear, values: str) -> str:
    return add("Add", add("MatMul", values, _array(layer.weight).T), _array(layer.bias))


def _columns(add: Graph, values: str, start: int, end: int) -> str:
    return add("Slice", values, ints(start), ints(end), ints(2))


def _turned(add: Graph, values: str, *axes: int) -> str:
    return add("Transpose", values, perm=axes)


def _bilstm(add: Graph, directions: tuple[Any, Any], states: str, lengths: str) -> str:
    def stacked(name: str) -> np.ndarray:
        """[directions, 4 × hidden, ...], with the gates in ONNX's order."""
        gates = np.split(np.stack([_array(getattr(each, name)) for each in directions]), 4, 1)
        return np.concatenate([gates[index] for index in (0, 3, 1, 2)], 1)

    weights = stacked("weight_ih_l0"), stacked("weight_hh_l0")
    biases = np.hstack([stacked("bias_ih_l0"), stacked("bias_hh_l0")])
    options = {"direction": "bidirectional", "hidden_size": directions[0].hidden_size}
    both = add("LSTM", _turned(add, states, 1, 0, 2), *weights, biases, lengths, **options)
    return add("Reshape", _turned(add, both, 2, 0, 1, 3), ints(0, 0, -1))


def _spelling(add: Graph, part: Any) -> str:
    table = _array(part.table.weight) * FEATURE_SLOTS**0.5
    table[0] = 0  # the empty slot
    # With the slots first, their sum is one of whole rows.
    ids = _turned(add, add.input("spelling", np.int32, *_WORDS, FEATURE_SLOTS), 2, 0, 1)
    summed = add("ReduceSum", add("Gather", table, ids), ints(0), keepdims=0)
    return add("LayerNormalization", summed, np.ones(part.width, np.float32), epsilon=0.1)


def _tags(add: Graph, part: Any) -> str:
    table = _array(part.table)
    return add("MatMul", add.input("tags", np.float32, *_WORDS, len(table)), table)


def _projected(add: Graph, part: Any) -> str:
    given = add.input("projected", np.int64, *_WORDS, 2)
    head, event = (add("Gather", given, np.int64(column), axis=2) for column in (0, 1))
    is_right = add("Greater", head, add("Add", _ids(add, 1), np.int64(1)))
    kind = add("Add", add("Min", head, np.int64(2)), add("Cast", is_right, to=_INTEGER))
    rows = add("Add", add("Mul", event, np.int64(4)), kind)
    return add("Gather", _array(part.table.weight), rows)


def _ids(add: Graph, first: int) -> str:
    """From `first` to the last word's."""
    end = add("Gather", add("Shape", "distances"), np.int64(1))
    return add("Range", np.int64(first), end, np.int64(1))


def _projected_relations(add: Graph) -> tuple[str, str, str]:
    """Each [batch, words, 1 + words]: the arc is projected, is so in reverse, or joins siblings."""
    own = add("Sub", _columns(add, "projected", 0, 1), np.int64(1))
    of_head = _turned(add, add("Pad", own, ints(0, 1, 0, 0, 0, 0), np.int64(-1)), 0, 2, 1)
    return (
        add("Equal", own, _ids(add, 0)),
        add("Equal", of_head, add("Unsqueeze", _ids(add, 1), ints(1))),
        add("And", add("Equal", of_head, own), add("Greater", of_head, np.int64(-1))),
    )


# By the names of `WordFeatures`. The transformer's own graph has done all of its part.
_FEATURES: dict[str, Callable[[Graph, Any], str]] = {
    "spelling": _spelling,
    "tags": _tags,
    "projected": _projected,
    "transformer": lambda add, part: add.input("transformer", np.float32, *_WORDS, part.width),
}
