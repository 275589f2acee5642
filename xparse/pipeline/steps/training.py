"""Training the parser that is to be exported, on gold or on guessed trees of the target."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from xparse.adapt.recipes import Recipe
from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_store import sentences_of
from xparse.model.growing import with_morphology
from xparse.model.parser import Parser
from xparse.pipeline.plan import Job, step
from xparse.pipeline.results.held_out import split_indices
from xparse.pipeline.run_data import Text
from xparse.pipeline.steps.choosing import Choice
from xparse.pipeline.steps.encoding import EncodedText, centre_of, with_vectors
from xparse.pipeline.steps.fusing import Fusion
from xparse.pipeline.steps.projecting import Projection
from xparse.pipeline.steps.rehearsal import Rehearsal
from xparse.support.spool import Computed
from xparse.training.building import with_centre, with_frozen_encoder
from xparse.training.fit import fit
from xparse.training.module import Curves
from xparse.training.settings import ParserSettings
from xparse.training.training_set import TrainingSet

_SMALL_AND_LARGE_TARGET = 20_000, 100_000  # words
_LEXICON_SENTENCES = 20_000


@dataclass(frozen=True)
class Trained:
    parser: Parser
    curves: dict[str, Curves]  # by stage
    held_out: Sequence[Supervision]  # what decided when to stop, unless data.dev did
    is_projected: bool = False  # whether it learned anything from the translations
    taught: TrainingSet | None = None  # the guessed trees that were not held out
    notes: dict[str, object] = field(default_factory=dict)


@step("Train the parser")
def train_on_gold(
    job: Job,
    trees: Sequence[Supervision],
    dev: Sequence[Supervision],
    choice: Choice,
    may_hold_out: bool,
) -> Trained:
    settings, frozen = choice.parser, choice.frozen
    centre = centre_of(sentences_of(trees), frozen)
    train, stop_on = with_vectors(trees, frozen, centre), with_vectors(dev, frozen, centre)
    if holds_out := may_hold_out and not dev:
        train, stop_on = map(train.subset, split_indices(sentences_of(trees)))
    parser, curves = fit(train, stop_on, settings, job.runtime, start=choice.base)
    held_out, parser = (
        stop_on.examples if holds_out else [],
        with_frozen_encoder(parser, frozen, centre),
    )
    parser = with_morphology(parser, sentences_of(train.examples))
    if parser.transformer:
        parser.transformer.cutter.report_unknown(each.words for each in sentences_of(trees))
    return Trained(parser, {"parser": curves}, held_out)


@step("Train the parser")
def train_on_projected(
    job: Job,
    trees: Sequence[Supervision],
    projection: Projection,
    dev: Sequence[Supervision],
    choice: Choice,
    own_text: Text,
    target: Sequence[np.ndarray] | None,
    text: EncodedText | None,
    fusion: Fusion | None = None,
    rehearsal: Rehearsal | None = None,
) -> Trained:
    """`trees` are the projected or the fused ones. `target` and `text` are encoded."""
    settings, frozen, start = choice.parser, choice.frozen, choice.base
    centre = text.centre if text and frozen else None
    taught = TrainingSet(trees, projection.by_tree(target) if target and frozen else None)
    taught, held_out = split_guessed(taught, projection, bool(dev))
    stop_on = with_vectors(dev, frozen, centre) or held_out
    train, words = taught, [word for tree in taught.examples for word in tree.sentence.words]
    if rehearsal and choice.recipe.source_trees == "refilled":
        lexicon = islice(taught.examples, _LEXICON_SENTENCES)
        train = TrainingSet.join([taught, rehearsal.refilled(lexicon, len(words), settings.seed)])
    elif rehearsal and fusion and choice.recipe.source_trees == "rehearsed":
        train, settings = _rehearsed(taught, len(words), rehearsal, choice.recipe, settings)
        if settings.encoder.is_pretrained and text and not start:
            # It was trained on centred vectors, so a tuned encoder's have to start out centred too.
            start = with_centre(fusion.parser, text.centre)
    words += [word for sentence in own_text.sentences for word in sentence.words]
    parser, curves = fit(train, stop_on, settings, job.runtime, words=words, start=start)
    earlier = {"transfer": its} if fusion and (its := fusion.parser.card.get("curves")) else {}
    parser = with_frozen_encoder(parser, frozen, centre)
    return Trained(parser, earlier | {"parser": curves}, held_out.examples, True, taught)


def split_guessed(
    trees: TrainingSet, projection: Projection, has_dev: bool
) -> tuple[TrainingSet, TrainingSet]:
    """Those to train on, and those held out, which are none if the user has given a dev set.

    Any features that the target's file has may be gold, so they are left out.
    """
    given = trees.examples
    trees = replace(trees, examples=Computed(len(given), lambda i: _unannotated(given[i])))
    if has_dev:
        return trees, TrainingSet([])
    kept, held = split_indices(sentences_of(trees.examples), len(projection.aligned.sentences))
    return trees.subset(kept), trees.subset(held)


def _unannotated(tree: Supervision) -> Supervision:
    return replace(tree, sentence=tree.sentence.without_morphology())


def _rehearsed(
    target: TrainingSet, words: int, sources: Rehearsal, recipe: Recipe, settings: ParserSettings
) -> tuple[TrainingSet, ParserSettings]:
    """Gold source trees among the target's keep the parser from settling on their mistakes."""
    shares = recipe.small_target, recipe.large_target
    share, optim = float(np.interp(words, _SMALL_AND_LARGE_TARGET, shares)), settings.optim
    copies = max(1, round(sources.words / words * share / (1 - share)))
    steps = 2 * optim.epochs * words // optim.words_a_step
    optim = replace(optim, max_steps=min(optim.max_steps, max(optim.min_steps, steps, 1)))
    return TrainingSet.join([sources.trees, *[target] * copies]), replace(settings, optim=optim)
