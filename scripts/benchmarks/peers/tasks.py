"""Runs the peers for the benchmarks, inside their own environment: `tasks.py TASK ARGUMENTS`.

Each task prints one JSON value. Nothing here imports xparse, as some peers are under the GPL.
"""

import json
import os
import sys
import time
from importlib.metadata import distributions
from pathlib import Path
from typing import Any

_VERSIONED = ("supar", "torch", "transformers", "eflomal", "ufal")

# xparse's default widths. Small batches suit so small a treebank better than SuPar's 5,000 words.
_MATCHED = {
    "n_embed": 48, "n_pretrained": 48, "n_feat_embed": 48, "n_char_embed": 32, "n_char_hidden": 48,
    "n_lstm_hidden": 128, "n_lstm_layers": 2, "n_arc_mlp": 128, "n_rel_mlp": 48,
}  # fmt: skip
_BATCH_WORDS, _PATIENCE = 500, 6


def versions() -> dict[str, str]:
    found = {each.name.lower(): each.version for each in distributions() if each.name}
    return {name: found[name] for name in sorted(found) if name.startswith(_VERSIONED)}


def supar_train(
    train: str, dev: str, model: str, size: str, encoder: str
) -> list[dict[str, float]]:
    """Train until the dev LAS stops rising; that and the CPU seconds spent, by epoch.

    `size` is `default`, `matched`, or `transformer`: matched, on the frozen encoder.
    """
    import torch
    from supar import BiaffineDependencyParser

    torch.manual_seed(1)
    settings = {
        "path": model, "train": train, "dev": dev, "test": dev, "build": True, "checkpoint": False,
        "encoder": "lstm", "feat": ["char"], "embed": None, "n_embed": 100, "punct": True,
        "tree": True, "proj": False, "partial": False, "lr": 2e-3, "mu": 0.9, "nu": 0.9,
        "eps": 1e-12, "weight_decay": 0, "decay": 0.75, "decay_steps": 5000, "verbose": False,
    }  # fmt: skip
    settings |= _MATCHED if size != "default" else {}
    if size == "transformer":
        settings |= {"feat": ["bert"], "bert": encoder, "freeze": True, "n_feat_embed": 192}
    parser = BiaffineDependencyParser.build(**settings)
    train_epoch, evaluate = parser._train, parser._evaluate
    curve: list[dict[str, float]] = []

    def timed_epoch(loader: Any) -> None:
        start = time.process_time()
        train_epoch(loader)
        before = curve[-1]["seconds"] if curve else 0
        curve.append({"seconds": before + time.process_time() - start})

    def recorded_evaluation(loader: Any) -> Any:
        loss, metric = evaluate(loader)
        curve[-1].setdefault("LAS", 100 * metric.las)
        print(len(curve), curve[-1], file=sys.stderr, flush=True)
        return loss, metric

    parser._train, parser._evaluate = timed_epoch, recorded_evaluation
    parser.train(**settings, batch_size=_BATCH_WORDS, patience=_PATIENCE)
    return curve


def supar_tune(train: str, model: str, encoder: str, layers: str, batch: str) -> float:
    """The CPU seconds of one pass in bfloat16, in which only so many top layers learn."""
    import torch
    from supar import BiaffineDependencyParser

    torch.manual_seed(1)
    settings = {
        "path": model, "train": train, "dev": train, "test": train, "build": True,
        "checkpoint": False, "encoder": "bert", "bert": encoder, "feat": [], "embed": None,
        "n_arc_mlp": 256, "n_rel_mlp": 64, "punct": True, "tree": True, "proj": False,
        "partial": False, "lr": 1.5e-4, "lr_rate": 13, "warmup": 0.08, "verbose": False,
    }  # fmt: skip
    parser = BiaffineDependencyParser.build(**settings)
    transformer, train_epoch = parser.model.encoder.bert, parser._train
    transformer.requires_grad_(False).encoder.layer[-int(layers) :].requires_grad_(True)

    class PassedError(Exception):
        pass

    def timed_epoch(loader: Any) -> None:
        start = time.process_time()
        with torch.autocast("cpu", torch.bfloat16, cache_enabled=False):
            train_epoch(loader)
        raise PassedError(time.process_time() - start)

    parser._train = timed_epoch
    # SuPar asks transformers for an optimizer that has since moved to torch.
    vars(sys.modules["transformers"])["AdamW"] = torch.optim.AdamW
    try:
        parser.train(**settings, batch_size=int(batch), buckets=8, epochs=1)
    except PassedError as passed:
        return passed.args[0]
    raise RuntimeError("SuPar did not train")


def supar_parse(model: str, source: str, output: str) -> float:
    from supar import Parser

    parser = Parser.load(model)
    parser.predict([["a", "b"]], verbose=False)
    start = time.perf_counter()
    parser.predict(source, pred=output, verbose=False, tree=True, proj=False, batch_size=5000)
    return time.perf_counter() - start


def udpipe_train(
    train: str, model: str, options: str = "", tokenizer: str = "none", columns: str = ""
) -> None:
    """A tagger of UPOS and any further `columns`, and a parser, both with `options`."""
    from ufal import udpipe

    reader, sentences = udpipe.InputFormat.newConlluInputFormat(), udpipe.Sentences()
    reader.setText(Path(train).read_text(encoding="utf-8"))
    while reader.nextSentence(sentence := udpipe.Sentence()):
        sentences.push_back(sentence)
    unused = [
        f"{use}_{column}=0"
        for use in ("use", "provide")
        for column in ("lemma", "xpostag", "feats")
        if column not in columns.split(",")
    ]
    tagger = ";".join(filter(None, [options, *unused]))
    trained = udpipe.Trainer.train(
        "morphodita_parsito", sentences, udpipe.Sentences(), tokenizer, tagger, options
    )
    Path(model).write_bytes(trained)


def udpipe_parse(
    model: str, source: str, output: str, reading: str = "conllu", parser: str = ""
) -> float:
    """`reading` is `tokenize` for raw text."""
    from ufal import udpipe

    loaded = udpipe.Model.load(model)
    pipeline = udpipe.Pipeline(loaded, reading, udpipe.Pipeline.DEFAULT, parser, "conllu")
    start = time.perf_counter()
    parsed = pipeline.process(Path(source).read_text(encoding="utf-8"))
    Path(output).write_text(parsed, encoding="utf-8")
    return time.perf_counter() - start


def udpipe_parse_greedily(model: str, source: str, output: str) -> float:
    return udpipe_parse(model, source, output, parser="beam_search=1")


def best_tree(scores_file: str) -> float:
    """Seconds for one tree, over matrices of shape [count, words, 1 + words]."""
    import numpy as np
    from ufal.chu_liu_edmonds import chu_liu_edmonds

    squares = np.pad(np.load(scores_file).astype(np.float64), ((0, 0), (1, 0), (0, 0)))
    start = time.perf_counter()
    for square in squares:
        chu_liu_edmonds(square)
    return (time.perf_counter() - start) / len(squares)


def eflomal_align(source: str, target: str, forward: str, backward: str) -> float:
    """Both directions, on the 5-letter stems with which eflomal does best on small corpora."""
    import eflomal

    aligner = eflomal.Aligner(source_prefix_len=5, target_prefix_len=5)
    start = time.perf_counter()
    with Path(source).open(encoding="utf-8") as left, Path(target).open(encoding="utf-8") as right:
        aligner.align(left, right, links_filename_fwd=forward, links_filename_rev=backward)
    return time.perf_counter() - start


if __name__ == "__main__":
    os.environ["TORCH_FORCE_NO_WEIGHTS_ONLY_LOAD"] = "1"
    print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
