"""One ONNX graph, run on the CPU."""

import os
from pathlib import Path

import numpy as np

from xparse.support.compiled import core_count
from xparse.support.errors import InputError

_FATAL_ONLY = 4  # anything less is raised as well
_SLOWER_FUSIONS = ["SkipLayerNormFusion"]  # many times as slow as the two nodes that it joins


class Session:
    def __init__(self, path: Path) -> None:
        # Its official builds report their use over the network, unless told not to.
        os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
        import onnxruntime

        onnxruntime.disable_telemetry_events()
        options = onnxruntime.SessionOptions()
        options.log_severity_level = _FATAL_ONLY
        # By default it counts physical cores, and ignores any limit on this process.
        if (cores := core_count()) < (os.cpu_count() or 1):
            options.intra_op_num_threads = cores
        # Several graphs take turns, and one's idle threads must not spin while another works.
        options.add_session_config_entry("session.force_spinning_stop", "1")
        # On x86 without VNNI, products of whole bytes would otherwise overflow.
        options.add_session_config_entry("session.x64quantprecision", "1")
        options.enable_mem_pattern = False  # hardly two batches have the same shape
        try:
            self._session = onnxruntime.InferenceSession(
                path, options, ["CPUExecutionProvider"], disabled_optimizers=_SLOWER_FUSIONS
            )
        except Exception as error:  # its errors have no other base in common
            cause = str(error).strip().partition("\n")[0][:200]
            version = onnxruntime.__version__
            raise InputError(f"cannot be run by onnxruntime {version}: {cause}", path) from None
        self.path = path
        self.inputs = [each.name for each in self._session.get_inputs()]
        self._outputs = [each.name for each in self._session.get_outputs()]

    def __reduce__(self) -> tuple[type, tuple[Path]]:
        return Session, (self.path,)

    def run(self, **inputs: np.ndarray) -> dict[str, np.ndarray]:
        return dict(zip(self._outputs, self._session.run(None, inputs), strict=True))
