"""Scoring a run's parser, on gold files and without them."""

from typing import Any

from xparse.evaluate.scores import evaluate
from xparse.model.parser import Parser
from xparse.pipeline.context import RunContext, Trained
from xparse.pipeline.results.held_out import agreement, split_indices
from xparse.project.soft import project_soft


def gold_scores(parser: Parser, run: RunContext, role: str) -> dict[str, Any]:
    """From the words alone. A delexicalized parser is given the file's tags if it has no tagger."""
    gold = [example.sentence for example in run.annotated(role)]
    keep_tags = parser.needs_tags
    parsed = parser.parse(sentence.unannotated(keep_tags) for sentence in gold)
    return {**evaluate(gold, parsed), "gold_tags": keep_tags}


def held_out_scores(trained: Trained, run: RunContext) -> dict[str, float]:
    """Agreement with trees that the model's settings have not shaped, so that runs compare.

    With parallel text they are plain soft projections of the held-out sentences. Without it they
    are the held-out part of the training trees.
    """
    parser, references, projection = trained.parser, trained.held_out, run.projection
    if trained.is_projected:
        held = split_indices(projection.sentences)[1]
        references = [project_soft(projection.aligned[index]) for index in held]
    keep_tags = parser.encoder.reads_tags and not (parser.tagger and trained.is_projected)
    parsed = parser.parse(example.sentence.unannotated(keep_tags) for example in references)
    return agreement(references, parsed)


def witness_scores(trained: Trained, run: RunContext) -> dict[str, float]:
    """Agreement with the multilingual source parser, where the encoder knows the target.

    Held-out projections favour a parser that has learned the parallel text's words and mistakes.
    This second yardstick has neither, and reads the user's own text if there is any.
    """
    if not (trained.encoder_fit and trained.encoder_fit.is_good):
        return {}
    references = run.witness.parses
    return agreement(references, trained.parser.parse(each.sentence.forms for each in references))
