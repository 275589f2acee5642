"""A network for another vocabulary, with the weights of each name that it shares."""

from collections.abc import Sequence

import torch
from torch import Tensor

from xparse.corpus.ud import base_relation
from xparse.model.biaffine import BiaffineNetwork
from xparse.model.parts import ParserParts
from xparse.model.settings import NetworkSettings
from xparse.model.vocabulary import Vocabulary

_PRETRAINED = "encoder.transformer.encoder."
# The weights that have a slice for each name: the kind of name, and the axis.
_NAMED = {
    "encoder.spelling.table.weight": ("features", 0),
    "encoder.tags.table": ("tags", 0),
    "tagger.weight": ("tags", 0),
    "tagger.bias": ("tags", 0),
    "label.weight": ("labels", 0),
    "label.bias": ("labels", 0),
    "label_distance.weight": ("labels", 1),
}
# New tags and labels start out this far behind, in log odds, so that no parse changes at first.
_HANDICAP = 2.0


def _names(vocabulary: Vocabulary, kind: str) -> tuple[str, ...]:
    # Feature 0 is the empty slot.
    return ("", *vocabulary.features) if kind == "features" else getattr(vocabulary, kind)


def _by_name(weights: Tensor, axis: int, count: int) -> Tensor:
    """A view [names, ...]."""
    return weights.transpose(0, axis).unflatten(0, (count, -1))


def regrown(
    vocabulary: Vocabulary, settings: NetworkSettings, parsers: Sequence[ParserParts]
) -> BiaffineNetwork:
    """Each of `parsers` overrules those before it. A pretrained encoder is shared, not copied.

    A new spelling feature starts without effect, and a new subtype as its base relation.
    """
    last = parsers[-1]
    with torch.random.fork_rng([]):
        network = BiaffineNetwork(vocabulary, last.encoder, settings, last.vector_shape)
    take_weights(network.to(last.network.root.device), vocabulary, parsers)
    if network.encoder.pretrained:
        network.encoder.pretrained.encoder = last.transformer
    return network.eval()


@torch.no_grad()
def take_weights(
    network: BiaffineNetwork, vocabulary: Vocabulary, parsers: Sequence[ParserParts]
) -> None:
    """Features that the parsers lack come last in the BiLSTM's input, and start without effect."""
    own = network.state_dict()
    for name in _NAMED.keys() & own.keys() & parsers[-1].network.state_dict().keys():
        own[name].zero_()
    own["tagger.bias"].fill_(-_HANDICAP)
    own["label_distance.weight"].fill_(-_HANDICAP)
    for parser in parsers:
        for name, values in parser.network.state_dict().items():
            if name in _NAMED:
                _copy_named(
                    name, own[name], vocabulary, values.to(own[name].device), parser.vocabulary
                )
            elif name.endswith("weight_ih_l0"):
                own[name].zero_()[:, : values.shape[1]] = values
            elif not name.startswith(_PRETRAINED):
                own[name].copy_(values)


def _copy_named(name: str, into: Tensor, new: Vocabulary, values: Tensor, old: Vocabulary) -> None:
    kind, axis = _NAMED[name]
    wanted, place = _names(new, kind), {each: i for i, each in enumerate(_names(old, kind))}
    into, values = _by_name(into, axis, len(wanted)), _by_name(values, axis, len(place))
    shared = [i for i, each in enumerate(wanted) if each in place]
    into[shared] = values[[place[wanted[i]] for i in shared]]
    for i, each in enumerate(wanted if kind == "labels" else ()):
        if each not in place and base_relation(each) in place:
            into[i] = values[place[base_relation(each)]] - _HANDICAP * (axis == 1)
