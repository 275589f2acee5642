"""Scoring a run's parser, on gold trees and without them."""

from collections.abc import Sequence
from typing import Any

from xparse.corpus.supervision import Supervision
from xparse.evaluate.scores import evaluate
from xparse.model.parser import Parser
from xparse.pipeline.results.held_out import agreement, split_indices
from xparse.pipeline.steps.aligning import Aligned
from xparse.pipeline.steps.training import Trained
from xparse.project.soft import project_soft


def gold_scores(parser: Parser, trees: Sequence[Supervision]) -> dict[str, Any]:
    """From the words alone. A delexicalized parser is given the file's tags if it has no tagger."""
    gold, keep_tags = [example.sentence for example in trees], parser.needs_tags
    parsed = parser.parse(each.unannotated(keep_tags).without_morphology() for each in gold)
    return {**evaluate(gold, parsed), "gold_tags": keep_tags}


def held_out_scores(trained: Trained, aligned: Aligned | None) -> dict[str, float]:
    """Agreement with trees that the model's settings have not shaped, so that runs compare.

    With parallel text they are plain soft projections of the held-out sentences. Without it they
    are the held-out part of the training trees.
    """
    parser, references = trained.parser, trained.held_out
    if trained.is_projected and aligned:
        held = split_indices(aligned.target.sentences)[1]
        references = [project_soft(aligned.sentences[index]) for index in held]
    keep_tags = parser.encoder.reads_tags and not (parser.tagger and trained.is_projected)
    parsed = parser.parse(example.sentence.unannotated(keep_tags) for example in references)
    return agreement(references, parsed)
