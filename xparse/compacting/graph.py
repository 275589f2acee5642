"""Writing ONNX graphs node by node."""

from pathlib import Path
from typing import Any

import numpy as np
import onnx
from onnx import helper, numpy_helper

from xparse.support.errors import InputError

# Old enough for the last releases of ONNX Runtime that run on Intel Macs.
OPSET, IR_VERSION = 20, 9
CONTRIBUTED = "com.microsoft"  # the domain of ONNX Runtime's own operators
_MOST_BYTES = 2**31 - 1  # protobuf's limit

Value = str | np.ndarray | np.generic  # a name, or a constant


class Graph:
    def __init__(self, prefix: str = "") -> None:
        self.nodes: list[onnx.NodeProto] = []
        self.constants: list[onnx.TensorProto] = []
        self._inputs: list[onnx.ValueInfoProto] = []
        self._prefix = prefix

    def input(self, name: str, kind: type, *shape: int | str) -> str:
        number = helper.np_dtype_to_tensor_dtype(np.dtype(kind))
        self._inputs.append(helper.make_tensor_value_info(name, number, shape))
        return name

    def named(self, value: Value) -> str:
        if isinstance(value, str):
            return value
        name = f"{self._prefix}constant{len(self.constants)}"
        self.constants.append(numpy_helper.from_array(np.asarray(value), name))
        return name

    def __call__(self, operator: str, *inputs: Value, output: str = "", **attributes: Any) -> str:
        """Add a node, and return the name of its output."""
        output = output or f"{self._prefix}{operator}{len(self.nodes)}"
        names = list(map(self.named, inputs))
        self.nodes.append(helper.make_node(operator, names, [output], **attributes))
        return output

    def model(self, **outputs: str) -> onnx.ModelProto:
        """With these values, all floats, under these names."""
        for name, value in outputs.items():
            self("Identity", value, output=name)
        typed = [helper.make_tensor_value_info(k, onnx.TensorProto.FLOAT, None) for k in outputs]
        graph = helper.make_graph(self.nodes, "xparse", self._inputs, typed, self.constants)
        opsets = [helper.make_opsetid("", OPSET)]
        return helper.make_model(graph, opset_imports=opsets, ir_version=IR_VERSION)


def save_graph(model: onnx.ModelProto, path: Path) -> None:
    if sum(each.ByteSize() for each in model.graph.initializer) > _MOST_BYTES:
        raise InputError("this encoder is over the 2 GB that an ONNX file holds; try --distil")
    path.write_bytes(model.SerializeToString())


def ints(*values: int) -> np.ndarray:
    return np.array(values, np.int64)
