"""Scoring a run's parser, on gold files and without them."""

from collections.abc import Sequence
from typing import Any

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.evaluate.scores import evaluate
from xparse.model.parser import Parser
from xparse.project.soft import project_soft
from xparse.training.corrected import with_features
from xparse.training.held_out import agreement, split_indices
from xparse.training.projecting import Projection
from xparse.training.regimes import Trained


def _parsed(
    parser: Parser, examples: Sequence[Supervision], projection: Projection, keep_tags: bool
) -> list[Sentence]:
    if parser.network.settings.projected_features and projection.data.has_sources:
        examples = with_features(examples, projection)
    return parser.parse(example.sentence.unannotated(keep_tags) for example in examples)


def gold_scores(parser: Parser, projection: Projection, role: str) -> dict[str, Any]:
    """From the words alone. A delexicalized parser is given the file's tags if it has no tagger."""
    gold = projection.data.supervision(role)
    keep_tags = parser.encoder.kind == "tags" and parser.tagger is None
    scores = evaluate(
        (example.sentence for example in gold), _parsed(parser, gold, projection, keep_tags)
    )
    return {**scores, "gold_tags": keep_tags}


def held_out_scores(trained: Trained, projection: Projection) -> dict[str, float]:
    """Agreement with trees that no setting of the run has shaped, so that runs compare.

    With parallel text they are plain soft projections of the held-out sentences. Without it they
    are the held-out part of the training trees.
    """
    parser, references = trained.parser, trained.held_out
    if projection.has_run:
        held = split_indices(projection.sentences)[1]
        references = [project_soft(projection.plainly_aligned[index]) for index in held]
    keep_tags = parser.encoder.kind == "tags" and not (parser.tagger and projection.has_run)
    return agreement(references, _parsed(parser, references, projection, keep_tags))
