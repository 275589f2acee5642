"""Training a parser on guessed trees of a plain text, among data that it must not forget."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from xparse.adapt.recipes import Recipe
from xparse.corpus.supervision import Supervision
from xparse.model.parser import Parser
from xparse.training.training_set import TrainingSet
from xparse.training.tuning import Tuning, tuned


@dataclass(frozen=True)
class Replay:
    """The data beside the text. The functions get the number of words that training will see."""

    corrected: TrainingSet | None = None
    fused: Callable[[int], TrainingSet] | None = None
    sources: Callable[[int], TrainingSet] | None = None


def word_count(trees: Sequence[Supervision]) -> int:
    return sum(map(len, trees))


def self_trained(
    parser: Parser,
    text: TrainingSet,
    replay: Replay,
    recipe: Recipe,
    tuning: Tuning,
    more_steps: int = 0,
) -> Parser:
    """A new parser. The text gets the tuning's steps at most; `more_steps` are for the replay."""
    steps = min(tuning.steps, recipe.passes * word_count(text.examples) // tuning.batch_words)
    tuning = replace(tuning, steps=max(1, steps) + more_steps)
    words = tuning.steps * tuning.batch_words
    parts = [
        (replay.corrected, recipe.corrected),
        (text, recipe.text),
        (replay.fused(words) if replay.fused and recipe.fused else None, recipe.fused),
        (replay.sources(words) if replay.sources and recipe.sources else None, recipe.sources),
    ]
    shares = [(part, share) for part, share in parts if part and share]
    return tuned(parser, TrainingSet.blend(shares, words, tuning.seed), tuning)
