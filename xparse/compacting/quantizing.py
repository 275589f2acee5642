"""A graph with its large weights in one byte each, and its products in whole numbers."""

from collections import defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import onnx
from onnx import helper, numpy_helper

from xparse.compact.session import Session
from xparse.compacting.graph import CONTRIBUTED, Graph, ints, save_graph

# Smaller layers take no room or time, and those that give the scores are among them.
_FEWEST_WEIGHTS = 50_000
# Without VNNI, x86 adds pairs of products in 16 bits, which greater weights would overflow.
# A transformer needs the whole byte, and there takes the slower way that `Session` asks for.
_GREATEST_FACTOR, _GREATEST_BYTE = 64, 127


def quantize(model: onnx.ModelProto, sample: dict[str, np.ndarray] | None = None) -> None:
    """With a `sample` of the graph's inputs, its products are balanced first."""
    graph, add = model.graph, Graph("quantized ")
    tensors = {each.name: each for each in graph.initializer}
    large = {
        name: numpy_helper.to_array(each)
        for name, each in tensors.items()
        if each.data_type == onnx.TensorProto.FLOAT and np.prod(each.dims) >= _FEWEST_WEIGHTS
    }
    products: dict[str, dict[str, np.ndarray]] = defaultdict(dict)  # weights by input and output
    for node in graph.node:
        if node.op_type == "Transpose" and node.input[0] in large:
            large[node.output[0]] = large[node.input[0]].T
        elif node.op_type == "MatMul" and node.input[1] in large:
            products[node.input[0]][node.output[0]] = large[node.input[1]]
    seen = _values(model, list(products), sample) if sample and products else {}
    for node in graph.node:
        kind, (first, second) = node.op_type, [*node.input, "", ""][:2]
        if kind == "MatMul" and second in large:
            if first in products:
                _products(add, first, products.pop(first), seen.get(first))
        elif kind == "Gather" and first in large and not any(a.i for a in node.attribute):
            _lookup(add, large[first], second, node.output[0])
        elif kind == "LSTM" and second in large:
            _lstm(add, node, [numpy_helper.to_array(tensors[name]) for name in node.input[1:3]])
        else:
            add.nodes.append(node)
    _replace_nodes(graph, add)
    model.opset_import.append(helper.make_opsetid(CONTRIBUTED, 1))


def _values(
    model: onnx.ModelProto, names: list[str], inputs: dict[str, np.ndarray]
) -> dict[str, np.ndarray]:
    """What these inner values of the graph are, each as [rows, channels]."""
    outputs = model.graph.output
    outputs.extend(map(helper.make_empty_tensor_value_info, names))
    with TemporaryDirectory() as folder:
        save_graph(model, path := Path(folder, "graph.onnx"))
        found = Session(path).run(**inputs)
    del outputs[-len(names) :]
    return {name: found[name].reshape(-1, found[name].shape[-1]) for name in names}


def _whole(values: np.ndarray, axis: int, greatest: int) -> tuple[np.ndarray, np.ndarray]:
    """Bytes, and their scales, each of which serves all the values along `axis`."""
    scales = np.maximum(abs(values).max(axis, keepdims=True) / greatest, 1e-12).astype(np.float32)
    return np.rint(values / scales).astype(np.int8), scales


def _products(
    add: Graph, values: str, weights: dict[str, np.ndarray], seen: np.ndarray | None
) -> None:
    """Of `values` with each of `weights`, under its name.

    A transformer has a few huge channels and a few huge words, beside which all else would round
    to nothing. So the weights take over a part of each channel's size, as it was `seen`, and each
    word has a scale of its own.
    """
    if seen is not None:
        theirs = abs(np.hstack(list(weights.values()))).max(1)
        sizes = np.sqrt(abs(seen).max(0).clip(min=1e-4) / theirs.clip(min=1e-4))
        values = add("Mul", values, 1 / sizes)
        weights = {name: each * sizes[:, None] for name, each in weights.items()}
    greatest = add("Max", add("ReduceMax", add("Abs", values), ints(-1)), np.float32(1e-12))
    shrunk = add("Mul", values, add("Reciprocal", greatest))
    step, zero = np.float32(1 / _GREATEST_BYTE), np.uint8(128)
    rows = add("QuantizeLinear", shrunk, step, zero)
    for name, each in weights.items():
        whole, scales = _whole(each, 0, _GREATEST_FACTOR if seen is None else _GREATEST_BYTE)
        product = add(
            "MatMulIntegerToFloat", rows, whole, step, scales[0], zero, domain=CONTRIBUTED
        )
        add("Mul", product, greatest, output=name)


def _lookup(add: Graph, table: np.ndarray, ids: str, output: str) -> None:
    whole, scales = _whole(table, 1, _GREATEST_BYTE)
    rows = add("Cast", add("Gather", whole, ids), to=onnx.TensorProto.FLOAT)
    add("Mul", rows, add("Gather", scales, ids), output=output)


def _lstm(add: Graph, node: onnx.NodeProto, weights: list[np.ndarray]) -> None:
    matrices, scaling = [], []
    for each in weights:
        whole, scales = _whole(each.swapaxes(1, 2), 1, _GREATEST_FACTOR)
        matrices.append(whole)
        scaling += [scales[:, 0], np.zeros(scales[:, 0].shape, np.int8)]
    options = {each.name: helper.get_attribute_value(each) for each in node.attribute}
    inputs = node.input[0], *matrices, *node.input[3:5], "", "", "", *scaling
    add("DynamicQuantizeLSTM", *inputs, output=node.output[0], domain=CONTRIBUTED, **options)


def _replace_nodes(graph: onnx.GraphProto, new: Graph) -> None:
    """Without the nodes and weights that no output needs any more."""
    needed, nodes = {each.name for each in graph.output}, []
    for node in reversed(new.nodes):
        if needed.intersection(node.output):
            needed.update(node.input)
            nodes.append(node)
    constants = [each for each in (*graph.initializer, *new.constants) if each.name in needed]
    kept = helper.make_graph(nodes[::-1], graph.name, graph.input, graph.output, constants)
    kept.value_info.extend(each for each in graph.value_info if each.name in needed)
    graph.CopyFrom(kept)
