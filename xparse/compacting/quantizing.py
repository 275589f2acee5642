"""A graph with its large weights in one byte each, and its products in whole numbers."""

import numpy as np
import onnx
from onnx import helper, numpy_helper

from xparse.compacting.graph import CONTRIBUTED, Graph, ints

# Smaller layers take no room or time, and those that give the scores are among them.
_FEWEST_WEIGHTS = 50_000
# Without VNNI, x86 adds pairs of products in 16 bits, which greater weights would overflow.
_GREATEST_FACTOR, _GREATEST_BYTE = 64, 127


def quantize(model: onnx.ModelProto) -> None:
    graph, add = model.graph, Graph("quantized ")
    tensors = {each.name: each for each in graph.initializer}
    large = {
        name: numpy_helper.to_array(each)
        for name, each in tensors.items()
        if each.data_type == onnx.TensorProto.FLOAT and np.prod(each.dims) >= _FEWEST_WEIGHTS
    }
    rounded: dict[str, tuple[str, str]] = {}
    for node in graph.node:
        kind, (first, second, *_) = node.op_type, (*node.input, "", "")
        if kind == "MatMul" and second in large and large[second].ndim == 2:
            if first not in rounded:
                rounded[first] = _rounded_rows(add, first)
            _product(add, *rounded[first], large[second], node.output[0])
        elif kind == "Gather" and first in large and not any(a.i for a in node.attribute):
            _lookup(add, large[first], second, node.output[0])
        elif kind == "LSTM" and second in large:
            _lstm(add, node, [numpy_helper.to_array(tensors[name]) for name in node.input[1:3]])
        else:
            if kind == "Transpose" and first in large and large[first].ndim == 2:
                large[node.output[0]] = large[first].T
            add.nodes.append(node)
    _replace_nodes(graph, add)
    model.opset_import.append(helper.make_opsetid(CONTRIBUTED, 1))


def _whole(values: np.ndarray, axis: int, greatest: int) -> tuple[np.ndarray, np.ndarray]:
    """Bytes, and their scales, each of which serves all the values along `axis`."""
    scales = np.maximum(abs(values).max(axis, keepdims=True) / greatest, 1e-12).astype(np.float32)
    return np.rint(values / scales).astype(np.int8), scales


def _rounded_rows(add: Graph, values: str) -> tuple[str, str]:
    """Bytes, and each word's own scale. With one scale for a batch, a few huge values in a
    transformer would round all others away."""
    greatest = add("Max", add("ReduceMax", add("Abs", values), ints(-1)), np.float32(1e-12))
    shrunk = add("Mul", values, add("Reciprocal", greatest))
    return add("QuantizeLinear", shrunk, np.float32(1 / _GREATEST_BYTE), np.uint8(128)), greatest


def _product(add: Graph, rows: str, greatest: str, weights: np.ndarray, output: str) -> None:
    whole, scales = _whole(weights, 0, _GREATEST_FACTOR)
    factors = rows, whole, np.float32(1 / _GREATEST_BYTE), scales[0], np.uint8(128)
    add("Mul", add("MatMulIntegerToFloat", *factors, domain=CONTRIBUTED), greatest, output=output)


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
