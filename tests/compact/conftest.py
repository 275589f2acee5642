from dataclasses import replace

import pytest
import torch
from helpers.quick import settings

from xparse.stages import read_supervision, train_parser


@pytest.fixture(scope="session")
def english(sample):
    return list(read_supervision(sample / "sources" / "en.conllu"))[:60]


@pytest.fixture(scope="session")
def chars(english):
    """With lemmas and features."""
    trees = [
        replace(
            each,
            sentence=replace(
                each.sentence,
                lemmas=[word.lower().removesuffix("s") or word for word in each.sentence.forms],
                feats=["Number=Plur" if w.endswith("s") else "_" for w in each.sentence.forms],
            ),
        )
        for each in english[:40]
    ]
    sizes = {"embedding": 16, "hidden": 16, "arc": 16}
    return train_parser(trees, settings=settings(network=sizes, max_steps=50, lr=0.02, checks=1))


@pytest.fixture(scope="session")
def shaken(english):
    """Makes a parser in which every weight matters, as few do after a short training."""

    def make(encoder=None, **network):
        parser = train_parser(
            english[:9], settings=settings(encoder, network, max_steps=1, checks=1)
        )
        torch.manual_seed(0)
        for weights in parser.network.state_dict().values():
            weights += 0.3 * torch.randn_like(weights)
        return parser

    return make
