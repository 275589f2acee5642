"""UDPipe 1's tokenizer alone, in the peers' environment: `udpipe_tokenizer.py TASK ARGUMENTS`.

It stands apart from `tasks`, so that no change there makes its slow training run again.
"""

import json
import sys
from pathlib import Path

from ufal import udpipe


def train(trees: str, model: str) -> None:
    """With the default options."""
    conllu, read = udpipe.InputFormat.newConlluInputFormat(), udpipe.Sentences()
    conllu.setText(Path(trees).read_text(encoding="utf-8"))
    while conllu.nextSentence(tree := udpipe.Sentence()):
        read.push_back(tree)
    method, held_out = "morphodita_parsito", udpipe.Sentences()
    Path(model).write_bytes(udpipe.Trainer.train(method, read, held_out, "", "none", "none"))


def cut(model: str, raw: str, output: str) -> None:
    loaded, none = udpipe.Model.load(model), udpipe.Pipeline.NONE
    pipeline = udpipe.Pipeline(loaded, "tokenize", none, none, "conllu")
    Path(output).write_text(pipeline.process(Path(raw).read_text(encoding="utf-8")), "utf-8")


if __name__ == "__main__":
    print(json.dumps({"train": train, "cut": cut}[sys.argv[1]](*sys.argv[2:])))
