"""A network for another vocabulary, with the weights of each name that it shares."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

import torch
from torch import Tensor

from xparse.corpus.sentence import Sentence
from xparse.corpus.tables.word_list import WordList
from xparse.model.biaffine import BiaffineNetwork
from xparse.model.parser import Parser
from xparse.model.settings import NetworkSettings
from xparse.parsing.heads.table import HEADS
from xparse.parsing.vocabulary import Vocabulary

# The inputs' weights that have a row for each name, and the kind of name.
_EMBEDDINGS = {"encoder.spelling.table.weight": "features", "encoder.tags.table": "tags"}
# New classes start out this far behind, in log odds, so that no parse changes at first.
_HANDICAP = 2.0


def with_words(parser: Parser, words: WordList) -> Parser:
    """A parser that obeys the list as well as any that it has, and knows its tags and relations."""
    vocabulary = parser.vocabulary.with_classes({"tags": words.tags, "labels": words.relations})
    tagger = parser.tagger and with_words(parser.tagger, words)
    grown = replace(with_vocabulary(parser, vocabulary), words=parser.words | words, tagger=tagger)
    return with_partner(grown, parser.partner, parser.partner_weight)


def with_list(parser: Parser, words: WordList) -> Parser:
    """As `with_words`, for a parser that a user gets: it also learns a dictionary's lemmas."""
    pairs = words.dictionary.lemma_pairs() if words.dictionary else ()
    return replace(with_words(parser, words), lemmatizer=parser.lemmatizer.taught(dictionary=pairs))


def with_morphology(
    parser: Parser, trees: Sequence[Sentence], text: Iterable[Sentence] = ()
) -> Parser:
    """A parser that has learned the lemmas and features of these trees of its language."""
    words = Counter(word for sentence in text for word in sentence.words)
    lemmatizer = parser.lemmatizer.taught(trees, words)
    return replace(parser, inflections=parser.inflections.taught(trees), lemmatizer=lemmatizer)


def with_partner(parser: Parser, partner: Parser | None, weight: float) -> Parser:
    """The two as one parser, each with the classes of both."""
    if partner is None:
        return parser
    own = parser.vocabulary.with_classes(partner.vocabulary.classes)
    other = with_vocabulary(partner, partner.vocabulary.with_classes(own.classes))
    return replace(with_vocabulary(parser, own), partner=other, partner_weight=weight)


def moved_towards(parser: Parser, start: Parser, share: float) -> Parser:
    """A copy whose weights lie so far on the way back to those of the parser that it began as."""
    own, old = (with_vocabulary(each, parser.vocabulary) for each in (parser, start))
    before = old.network.state_dict()
    weights = {name: v.lerp(before[name], share) for name, v in own.network.state_dict().items()}
    own.network.load_state_dict(weights)
    if parser.transformer is None or start.transformer is None:
        return own
    before, tuned = (
        start.transformer.state_dict(),
        parser.transformer.weights_unlike(start.transformer),
    )
    weights = {name: values.lerp(before[name].cpu(), share) for name, values in tuned.items()}
    return replace(own, transformer=start.transformer.with_weights(weights))


def with_vocabulary(
    parser: Parser, vocabulary: Vocabulary, *newer: Parser, settings: NetworkSettings | None = None
) -> Parser:
    """A copy with a network of its own. The weights of `newer` overrule the parser's.

    A new spelling feature starts without effect, and a new class as its parent. The copy has no
    partner, whose classes might no longer be its own.
    """
    with torch.random.fork_rng([]):
        network = BiaffineNetwork(
            vocabulary, parser.encoder, settings or parser.network.settings, parser.vector_shape
        )
    take_weights(network.to(parser.device), vocabulary, [parser, *newer])
    return replace(parser, network=network.eval(), vocabulary=vocabulary, partner=None)


@torch.no_grad()
def take_weights(
    network: BiaffineNetwork, vocabulary: Vocabulary, parsers: Sequence[Parser]
) -> None:
    """Features that the parsers lack come last in the BiLSTM's input, and start without effect."""
    own, known = network.state_dict(), parsers[-1].network.state_dict()
    named = {name: (kind, 0) for name, kind in _EMBEDDINGS.items() if name in known}
    named |= {w: (k, a) for k in vocabulary.classes for w, a in HEADS[k].class_weights().items()}
    biases = {[*HEADS[kind].class_weights()][-1] for kind in vocabulary.classes}
    for name in named:
        own[name].fill_(-_HANDICAP if name in biases else 0)
    for parser in parsers:
        for name, values in parser.network.state_dict().items():
            if name in named:
                given = values.to(own[name].device), parser.vocabulary
                _copy_named(*named[name], own[name], vocabulary, *given, name in biases)
            elif name.endswith("weight_ih_l0"):
                own[name].zero_()[:, : values.shape[1]] = values
            else:
                own[name].copy_(values)


def _copy_named(
    kind: str,
    axis: int,
    into: Tensor,
    new: Vocabulary,
    old_values: Tensor,
    old: Vocabulary,
    is_bias: bool,
) -> None:
    # Feature 0 is the empty slot.
    wanted, had = (each.classes.get(kind) or ("", *each.features) for each in (new, old))
    place = {each: index for index, each in enumerate(had)}
    into = into.transpose(0, axis).unflatten(0, (len(wanted), -1))  # a view [names, ...]
    values = old_values.transpose(0, axis).unflatten(0, (len(had), -1))
    shared = [i for i, each in enumerate(wanted) if each in place]
    into[shared] = values[[place[wanted[i]] for i in shared]]
    for i, each in enumerate(wanted if kind in HEADS else ()):
        if each not in place and (parent := HEADS[kind].parent(each)) in place:
            into[i] = values[place[parent]] - _HANDICAP * is_bias
