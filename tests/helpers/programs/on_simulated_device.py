"""Runs command lines on a simulated device: `on_simulated_device.py TOOLS COMMANDS OUTPUT`.

Registering a device cannot be undone, so this is a process of its own.
"""

import json
import sys
from pathlib import Path

import torch
from pytorch_lightning.accelerators import CPUAccelerator
from pytorch_lightning.strategies import SingleDeviceStrategy

sys.path.insert(0, sys.argv[1])

from simulated_device import COUNTS, DEVICE

from xparse import Parser, Sentence
from xparse.cli.main import run
from xparse.model.biaffine import BiaffineNetwork
from xparse.pretrained.encoder import WordEncoder
from xparse.training.runtime import Runtime
from xparse.transfer.labelling import TreeRules


class Simulated(CPUAccelerator):
    def setup_device(self, device):
        assert device == DEVICE


def note_devices(module):
    """Which devices the module computes on, and whether it is training meanwhile."""
    forward = module.forward

    def noting(self, batch, *arguments):
        mode = "training" if self.training else "reading"
        tensors = filter(torch.is_tensor, torch.utils._pytree.tree_leaves(batch))
        seen.update(f"{module.__name__} {mode} on {each.device.type}" for each in tensors)
        return forward(self, batch, *arguments)

    module.forward = noting


def fusion_waits(parser, count):
    text, before = [Sentence.from_words(["el", "perro", "come"])] * count, COUNTS["waits"]
    trees = TreeRules().labelled(text, list(parser.score(text)))
    return COUNTS["waits"] - before, trees[0].labels.probabilities.tolist()


Runtime.device = str(DEVICE)
Runtime._devices = lambda _: {"strategy": SingleDeviceStrategy(DEVICE, accelerator=Simulated())}
note_devices(BiaffineNetwork)
note_devices(WordEncoder)
results, seen = {}, set()
commands = json.loads(sys.argv[2])
for name, arguments in commands.items():
    seen.clear()
    results[name] = {"status": run(arguments), "seen": sorted(seen)}
export = commands["adapt chars"][1]
results["fusion"] = {
    "few": fusion_waits(Parser.load(export, str(DEVICE)), 2),
    "many": fusion_waits(Parser.load(export, str(DEVICE)), 50),
    "cpu": fusion_waits(Parser.load(export, torch.device("cpu")), 2),
}
Path(sys.argv[3]).write_text(json.dumps(results))
