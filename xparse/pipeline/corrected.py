"""Training with a linguist's corrected trees beside the projected ones."""

from collections.abc import Sequence
from dataclasses import replace

from xparse.corpus.supervision import Supervision
from xparse.pipeline.steps.projecting import Projection
from xparse.project.quirk.corrections import Corrections
from xparse.project.quirk.projection import with_projected_features
from xparse.support.spool import Spool
from xparse.training.training_set import TrainingSet

_GOLD_SHARE, _MOST_COPIES = 0.5, 25


def with_corrected(projected: TrainingSet, gold: TrainingSet) -> TrainingSet:
    """Corrected trees replace their projections, and are repeated so as not to be outvoted."""
    corrected = {tuple(example.sentence.words) for example in gold.examples}
    rest = [
        i
        for i, example in enumerate(projected.examples)
        if tuple(example.sentence.words) not in corrected
    ]
    copies = round(len(rest) / len(gold) * _GOLD_SHARE / (1 - _GOLD_SHARE))
    return TrainingSet.join([projected.subset(rest), *[gold] * min(max(copies, 1), _MOST_COPIES)])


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
