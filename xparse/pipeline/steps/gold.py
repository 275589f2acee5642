"""The gold trees that the user has passed for training, stopping or adapting."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from xparse.corpus.supervision import Supervision
from xparse.pipeline.plan import Job, step
from xparse.pipeline.run_inputs import Run
from xparse.pipeline.steps.aligning import Aligned
from xparse.project.quirk.corrections import Corrections
from xparse.project.quirk.projection import with_projected_features
from xparse.support.spool import Spool


@dataclass(frozen=True)
class Gold:
    train: Sequence[Supervision]  # data.target under `supervised`, and else empty
    dev: Sequence[Supervision]
    corrected: Sequence[Supervision]


@step("Read the gold trees")
def read_gold(_: Job, run: Run, aligned: Aligned | None) -> Gold:
    train = gold_trees(run, "target", aligned) if run.settings.regime == "supervised" else []
    return Gold(train, gold_trees(run, "dev", aligned), gold_trees(run, "gold", aligned))


def gold_trees(run: Run, role: str, aligned: Aligned | None) -> Sequence[Supervision]:
    """The trees of a data file. If the parser reads projections, those in the target get theirs."""
    trees, path = run.data.supervision(role), run.settings.projection.corrections
    if not (trees and aligned and run.settings.model.projected_features):
        return trees
    corrections = Corrections.load(path) if path else None
    place = {tuple(each.words): index for index, each in enumerate(aligned.target.sentences)}

    def featured(example: Supervision) -> Supervision:
        if (index := place.get(tuple(example.sentence.words))) is None:
            return example
        misc = with_projected_features(aligned.sentences[index], corrections).misc
        return replace(example, sentence=replace(example.sentence, misc=misc))

    return Spool(map(featured, trees))
