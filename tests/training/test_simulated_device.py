"""Whole trainings on a second device that holds real values and refuses what CUDA refuses."""

import json
import subprocess
import sys

import numpy as np
from helpers import PROGRAMS
from helpers.oracles import is_tree
from helpers.quick import run_arguments, weights, write_small_data
from helpers.tiny_encoders import write_encoder

from xparse import Parser


def test_every_encoder_trains_and_adapts_on_another_device(shared, sample, tmp_path):
    data = write_small_data(sample, tmp_path / "data", sentences=6)
    trees, text = tmp_path / "tree.conllu", tmp_path / "text.txt"
    trees.write_text("1\tel\t_\tDET\t_\t_\t2\tdet\t_\t_\n2\tsol\t_\tNOUN\t_\t_\t0\troot\t_\t_\n\n")
    text.write_text("La luna\n")
    encoder = "encoder=transformer", f"encoder.name={write_encoder('xlmr', tmp_path / 'encoder')}"
    short = "optim.max_steps=2", "transfer.steps=1", "transfer.source_steps=1", "model.layers=1"
    trainings = {
        "chars": ["optim.loss=crf", f"data.text={text}", f"data.dev={trees}"],
        "tags": ["regime=delex"],
        "frozen": [*encoder, f"data.text={text}"],
        "tuned": [*encoder, "encoder.tune=-1", f"data.dev={trees}"],
    }
    commands = {
        name: run_arguments(sample, tmp_path / name, *data, *short, *more, f"cache_dir={tmp_path}")
        for name, more in trainings.items()
    }
    for name in ("chars", "frozen"):
        given = tmp_path / name / "model", trees, "--text", text, "--device", "sim:0"
        output = "-o", tmp_path / f"adapt {name}" / "model"
        commands[f"adapt {name}"] = list(map(str, ["adapt", *given, *output]))
    script, file = PROGRAMS / "on_simulated_device.py", tmp_path / "results.json"
    done = subprocess.run(
        [sys.executable, script, shared / "tools", json.dumps(commands), file],
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    results = json.loads(file.read_text())

    assert done.stderr.count("Running on sim:0") == len(trainings)
    for name in commands:
        assert results[name]["status"] == 0, done.stderr
        assert "BiaffineNetwork training on sim" in results[name]["seen"], name
        assert all(each.endswith("on sim") for each in results[name]["seen"]), name
        parser = Parser.load(tmp_path / name / "model")
        assert all(values.isfinite().all() for values in parser.network.parameters())
        assert parser.network.arc.weight.any()  # it starts at zero
        assert is_tree(parser.parse("El perro duerme.")[0].heads)
    assert "WordEncoder reading on sim" in results["frozen"]["seen"]
    assert "WordEncoder training on sim" in results["tuned"]["seen"]
    assert weights(tmp_path / "adapt chars") != weights(tmp_path / "chars")

    few, many, on_cpu = (results["fusion"][name] for name in ("few", "many", "cpu"))
    assert 0 < few[0] == many[0]  # waits for the device
    np.testing.assert_allclose(few[1], on_cpu[1], atol=1e-5)
