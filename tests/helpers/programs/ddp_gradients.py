"""Saves the gradients and metrics of a short DDP run: `ddp_gradients.py OUTPUT`."""

import sys
from dataclasses import replace

import torch
from helpers.builders import tree
from helpers.quick import settings
from pytorch_lightning.callbacks import LambdaCallback

from xparse.corpus.supervision import Supervision
from xparse.training.fit import train_parser
from xparse.training.runtime import Runtime
from xparse.training.settings import TrainerSettings

# Batches of three sentences and of one, so that a rank has less to do, or nothing.
CORPUS = [
    Supervision.from_tree(tree(text))
    for text in (
        "dogs/NOUN/2/nsubj bark/VERB/0/root",
        "go/VERB/0/root",
        "cats/NOUN/2/nsubj eat/VERB/0/root fish/NOUN/2/obj",
        "a/DET/2/det dog/NOUN/3/nsubj saw/VERB/0/root the/DET/6/det big/ADJ/6/amod cats/NOUN/3/obj",
    )
]


def record(devices):
    gradients = []

    def keep(trainer, module, _):
        gradients.append(torch.cat([p.grad.flatten() for p in module.parameters()]))

    chosen = settings(network={"dropout": 0, "word_dropout": 0}, batch_words=9, loss="crf", clip=0)
    trainer = TrainerSettings("cpu", devices, strategy="ddp" if devices > 1 else "auto")
    curves = []
    hooks = LambdaCallback(
        on_before_optimizer_step=keep, on_train_end=lambda _, module: curves.append(module.curves)
    )
    train_parser(CORPUS, CORPUS, replace(chosen, seed=3), Runtime(trainer, callbacks=[hooks]))
    return torch.stack(gradients), torch.tensor([curves[0][name] for name in sorted(curves[0])])


if __name__ == "__main__":
    result = record(2)
    if torch.distributed.get_rank() == 0:
        torch.save(result, sys.argv[1])
    torch.distributed.destroy_process_group()
