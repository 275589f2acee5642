"""Corrected trees with their projections as input features."""

from collections.abc import Sequence
from dataclasses import replace

from xparse.corpus.supervision import Supervision
from xparse.pipeline.steps.projecting import Projection
from xparse.project.quirk.corrections import Corrections
from xparse.project.quirk.projection import with_projected_features
from xparse.support.spool import Spool


def with_features(trees: Sequence[Supervision], projection: Projection) -> Sequence[Supervision]:
    """Give each tree whose words are in the parallel text its projection as input features."""
    path = projection.settings.projection.corrections
    corrections = Corrections.load(path) if path else None
    place = {tuple(sentence.words): index for index, sentence in enumerate(projection.sentences)}

    def featured(example: Supervision) -> Supervision:
        index = place.get(tuple(example.sentence.words))
        if index is None:
            return example
        misc = with_projected_features(projection.aligned[index], corrections).misc
        return replace(example, sentence=replace(example.sentence, misc=misc))

    return Spool(map(featured, trees))
