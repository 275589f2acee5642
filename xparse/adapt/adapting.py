"""Adapting a parser to corrected trees: tuning on them, then self-training on plain text."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import torch

from xparse.adapt.recipes import Recipe
from xparse.adapt.self_training import Replay, self_trained, word_count
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.model.biaffine import BiaffineNetwork
from xparse.model.parser import Parser
from xparse.training.training_set import TrainingSet, encoded
from xparse.training.tuning import Tuning, tuned
from xparse.transfer.labelling import TreeRules, joined_opinions
from xparse.transfer.names import with_names

_FEWEST_STEPS, _FEWEST_PASSES, _MOST_STEPS = 30, 28, 6000
_TEXT_STEPS = 200
# A whole treebank has more to teach than the first parser has to lose.
_RATE_BY_WORDS = (2500, 10_000), (3e-3, 4e-3)
_TRUSTED_WORDS = 500
_CLOSING_SHARE, _CLOSING_RATE = 0.4, 1e-3


def _trust(words: int) -> float:
    """Below 1 for so few words that training on them in full would undo more than it teaches."""
    return min(1.0, words / _TRUSTED_WORDS)


def schedule(parser: Parser, words: int, seed: int = 1) -> Tuning:
    """80 steps for 500 words, and twice that for 2,000, until that makes too few passes."""
    passes = _FEWEST_PASSES * words / Tuning.batch_words
    steps = min(max(_FEWEST_STEPS, 3.6 * math.sqrt(words), passes), _MOST_STEPS)
    # A pretrained encoder's vectors have a dropout of their own.
    dropout = 0.2 if parser.encoder.is_pretrained else 0.35
    rate = float(np.interp(words, *_RATE_BY_WORDS)) * math.sqrt(_trust(words) if words else 1)
    return Tuning(round(steps), rate, dropout, seed=seed)


def adapted(
    parser: Parser,
    trees: Sequence[Supervision],
    text: Sequence[Sentence],
    recipe: Recipe,
    seed: int,
) -> Parser:
    """A new parser. Its tokenizer and its card are left to the caller."""
    if parser.tagger:
        # The text teaches the tagger; a parser of tags has no words to learn from it.
        parser = replace(parser, tagger=adapted(parser.tagger, trees, text, recipe, seed))
    corrected, tuning = encoded(parser, trees), schedule(parser, word_count(trees), seed)
    trust = _trust(word_count(trees))
    first = tuned(parser, corrected, tuning)
    known = {tuple(tree.sentence.words) for tree in trees}
    text = [sentence for sentence in text if tuple(sentence.words) not in known]
    if not text or parser.encoder.reads_tags:
        return first
    vectors = encoded(parser, list(map(Supervision.from_tree, text))).vectors
    opinions = list(first.score(text, vectors))
    if trees:
        # A parser of the corrected trees alone is worse, but has none of the projection's habits.
        second = tuned(untrained(first, seed), corrected, replace(tuning, lr=4e-3))
        exponents = recipe.own - recipe.teacher * trust, recipe.teacher * trust
        opinions = joined_opinions(opinions, second.score(text, vectors), exponents)
    else:
        opinions = with_names(text, opinions)
    guessed = TreeRules(listed=parser.words).labelled(text, opinions)
    own_share = word_count(trees) / (word_count(trees) + word_count(guessed))
    share = max(recipe.corrected * trust, own_share)
    recipe = replace(recipe, corrected=share, text=1 - share, lr=tuning.lr, dropout=tuning.dropout)
    given = TrainingSet(guessed, vectors), Replay(corrected), recipe
    parser = self_trained(parser, *given, _TEXT_STEPS, seed, tuning.steps * bool(trees))
    # The corrected trees have the last word.
    closing = replace(tuning, steps=round(_CLOSING_SHARE * tuning.steps), lr=_CLOSING_RATE * trust)
    return tuned(parser, corrected, closing)


def untrained(parser: Parser, seed: int) -> Parser:
    """The same network, with nothing learned. It has to be given any vectors."""
    vocabulary = replace(parser.vocabulary, features=())
    with torch.random.fork_rng([]):
        torch.manual_seed(seed)
        network = BiaffineNetwork(
            vocabulary, parser.encoder, parser.network.settings, parser.vector_shape
        )
    network.to(parser.device)
    return replace(parser, network=network.eval(), vocabulary=vocabulary, transformer=None)
