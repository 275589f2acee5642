"""xparse's side of peers/tasks.py, timed in the same way: `own_timings.py TASK ARGUMENTS`."""

import json
import sys
import time
from pathlib import Path
from typing import Any


def parse(model: str, source: str, output: str) -> float:
    """File to file, once the model and its compiled kernels are loaded."""
    from xparse import Parser
    from xparse.corpus.reader import read_sentences

    parser = Parser.load(model, "cpu")
    parser.parse([["a", "b"]])
    start = time.perf_counter()
    with Path(output).open("w", encoding="utf-8") as stream:
        trees = parser.parse_stream(read_sentences(source, trees=False))
        stream.writelines(tree.to_conllu() for tree in trees)
    return time.perf_counter() - start


def encode(name: str, source: str) -> float:
    from xparse.corpus.reader import read_sentences
    from xparse.pretrained.vectors import FrozenEncoder

    encoder = FrozenEncoder(name, device="cpu").encoder
    encoder.embed([["a", "b"]])
    sentences = [sentence.words for sentence in read_sentences(source)]
    start = time.perf_counter()
    encoder.embed(sentences)
    return time.perf_counter() - start


def train(train_file: str, dev_file: str) -> list[dict[str, float]]:
    """With the default settings: the dev LAS and the CPU seconds spent, at each check."""
    from pytorch_lightning.callbacks import LambdaCallback

    from xparse.corpus.supervision_file import read_supervision
    from xparse.training.fit import train_parser
    from xparse.training.runtime import Runtime

    start, seconds, scores = time.process_time(), [], []

    def keep_scores(_: Any, module: Any) -> None:
        scores.extend(score for _, score in module.curves["dev_LAS"])

    clock = LambdaCallback(
        on_train_epoch_end=lambda *_: seconds.append(time.process_time() - start),
        on_train_end=keep_scores,
    )
    corpora = [list(read_supervision(file)) for file in (train_file, dev_file)]
    train_parser(corpora[0], corpora[1], runtime=Runtime(callbacks=[clock]))
    return [{"seconds": spent, "LAS": las} for spent, las in zip(seconds, scores, strict=True)]


def best_tree(scores_file: str) -> float:
    import numpy as np

    from xparse.trees import spanning

    matrices = np.load(scores_file)
    spanning.best_tree(matrices[0])  # loads the compiled kernel
    start = time.perf_counter()
    for scores in matrices:
        spanning.best_tree(scores)
    return (time.perf_counter() - start) / len(matrices)


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
