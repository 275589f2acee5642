"""Adapting a parser to corrected trees: tuning on them, then self-training on plain text."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import torch

from xparse.adapt.recipes import Recipe, Recipes
from xparse.adapt.self_training import Replay, self_trained, word_count
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_store import sentences_of
from xparse.model.biaffine import BiaffineNetwork
from xparse.model.growing import with_morphology, with_partner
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
# For a transformer that learns too, whose every step is dear.
_ENCODER_PASSES_BY_WORDS = (500, 2000, 10_000), (10, 8, 6)
_ENCODER_BATCH_WORDS, _ENCODER_TEXT_STEPS, _MOST_ENCODER_LAYERS = 200, 40, 12


@dataclass(frozen=True)
class Adapting:
    recipe: Recipe = Recipes.adapt
    seed: int = 1
    tunes_encoder: bool = True  # that of a base parser, or of a parser that began as one
    pause: Callable[[], object] = lambda: None  # see `Tuning`

    def schedule(self, parser: Parser, words: int) -> Tuning:
        """80 steps for 500 words, and twice that for 2,000, until that makes too few passes."""
        damping = math.sqrt(_trust(words) if words else 1)
        if self.tunes_encoder and parser.is_from_base:
            passes = float(np.interp(words, *_ENCODER_PASSES_BY_WORDS))
            return Tuning(
                min(math.ceil(passes * words / _ENCODER_BATCH_WORDS), _MOST_STEPS),
                self.recipe.lr * damping,
                self.recipe.dropout,
                batch_words=_ENCODER_BATCH_WORDS,
                seed=self.seed,
                layers=parser.encoder.tune if parser.encoder.tune > 0 else _MOST_ENCODER_LAYERS,
                encoder_lr=self.recipe.encoder_lr * damping,
                pause=self.pause,
            )
        passes = _FEWEST_PASSES * words / Tuning.batch_words
        steps = min(max(_FEWEST_STEPS, 3.6 * math.sqrt(words), passes), _MOST_STEPS)
        # A pretrained encoder's vectors have a dropout of their own.
        dropout = 0.2 if parser.encoder.is_pretrained else 0.35
        rate = float(np.interp(words, *_RATE_BY_WORDS)) * damping
        return Tuning(round(steps), rate, dropout, seed=self.seed, pause=self.pause)

    def tuned(self, parser: Parser, trees: Sequence[Supervision]) -> Parser:
        """A new parser that has trained on the trees alone, as have its tagger and its partner."""
        return with_morphology(self._tuned(parser, trees), sentences_of(trees))

    def _tuned(self, parser: Parser, trees: Sequence[Supervision]) -> Parser:
        tuning = self.schedule(parser, word_count(trees))
        parser = replace(parser, words=parser.words.corrected(trees))
        own = tuned(replace(parser, partner=None), _readable(parser, trees, tuning), tuning)
        own = replace(own, tagger=parser.tagger and self._tuned(parser.tagger, trees))
        partner = parser.partner and self._tuned(parser.partner, trees)
        return with_partner(own, partner, parser.partner_weight)

    def adapted(
        self, parser: Parser, trees: Sequence[Supervision], text: Sequence[Sentence]
    ) -> Parser:
        """A new parser. Its tokenizer and its card are left to the caller."""
        return with_morphology(self._adapted(parser, trees, text), sentences_of(trees), text)

    def _adapted(
        self, parser: Parser, trees: Sequence[Supervision], text: Sequence[Sentence]
    ) -> Parser:
        if parser.encoder.reads_tags:
            # The text teaches the tagger; a parser of tags has no words to learn from it.
            tagger = parser.tagger and self._adapted(parser.tagger, trees, text)
            return replace(self._tuned(replace(parser, tagger=None), trees), tagger=tagger)
        first, known = self._tuned(parser, trees), {tuple(tree.sentence.words) for tree in trees}
        if not (text := [sentence for sentence in text if tuple(sentence.words) not in known]):
            return first
        parser, guessed = replace(parser, words=first.words), self._guessed(first, trees, text)
        if self.schedule(parser, 1).layers:  # it goes on from the first, which saves time
            own = self._self_trained(first, trees, guessed, _ENCODER_TEXT_STEPS)
        else:
            own = self._retrained(parser, trees, guessed)
        partner = parser.partner and self._retrained(
            parser.partner, trees, TrainingSet(guessed.examples)
        )
        own = replace(own, words=own.words.taught(text))
        return with_partner(own, partner, parser.partner_weight)

    def _guessed(
        self, first: Parser, trees: Sequence[Supervision], text: Sequence[Sentence]
    ) -> TrainingSet:
        tuning, trust = self.schedule(first, word_count(trees)), _trust(word_count(trees))
        vectors = _readable(first, list(map(Supervision.from_tree, text)), tuning).vectors
        opinions = []
        for opinion in first.score(text, vectors):
            opinions.append(opinion)
            self.pause()
        if not trees:
            opinions = with_names(text, opinions)
        elif not first.is_from_base:
            # A parser of the corrected trees alone is worse, but lacks the projection's habits.
            start, corrected = _untrained(first, self.seed), encoded(first, trees)
            second = tuned(start, corrected, replace(tuning, lr=4e-3)).score(text, vectors)
            exponents = self.recipe.own - self.recipe.teacher * trust, self.recipe.teacher * trust
            opinions = joined_opinions(opinions, second, exponents)
        listed = replace(first.words, odds=None)  # the opinions have heard them
        return TrainingSet(TreeRules(listed=listed).labelled(text, opinions), vectors)

    def _self_trained(
        self,
        parser: Parser,
        trees: Sequence[Supervision],
        guessed: TrainingSet,
        steps: int,
        more_steps: int = 0,
    ) -> Parser:
        words = word_count(trees)
        share = max(
            self.recipe.corrected * _trust(words), words / (words + word_count(guessed.examples))
        )
        recipe = replace(self.recipe, corrected=share, text=1 - share)
        tuning = replace(self.schedule(parser, words), steps=steps)
        replay = Replay(_readable(parser, trees, tuning))
        return self_trained(parser, guessed, replay, recipe, tuning, more_steps)

    def _retrained(
        self, parser: Parser, trees: Sequence[Supervision], guessed: TrainingSet
    ) -> Parser:
        """From the start, on both kinds of trees. The corrected ones have the last word."""
        tuning, trust = self.schedule(parser, word_count(trees)), _trust(word_count(trees))
        parser = self._self_trained(parser, trees, guessed, _TEXT_STEPS, tuning.steps * bool(trees))
        closing = replace(
            tuning, steps=round(_CLOSING_SHARE * tuning.steps), lr=_CLOSING_RATE * trust
        )
        return tuned(parser, encoded(parser, trees), closing)


def _trust(words: int) -> float:
    """Below 1 for so few words that training on them in full would undo more than it teaches."""
    return min(1.0, words / _TRUSTED_WORDS)


def _readable(parser: Parser, trees: Sequence[Supervision], tuning: Tuning) -> TrainingSet:
    return TrainingSet(trees) if tuning.layers else encoded(parser, trees)


def _untrained(parser: Parser, seed: int) -> Parser:
    """The same network, with nothing learned. It has to be given any vectors."""
    vocabulary = replace(parser.vocabulary, features=())
    with torch.random.fork_rng([]):
        torch.manual_seed(seed)
        network = BiaffineNetwork(
            vocabulary, parser.encoder, parser.network.settings, parser.vector_shape
        )
    network.to(parser.device)
    return replace(parser, network=network.eval(), vocabulary=vocabulary, transformer=None)
