"""The last of the training: the user's word list, corrected trees and text."""

from collections.abc import Sequence
from dataclasses import replace

from xparse.adapt.adapting import Adapting
from xparse.adapt.data import AdaptationData
from xparse.corpus.supervision import Supervision
from xparse.model.growing import with_list
from xparse.pipeline.plan import Job, step
from xparse.pipeline.run_inputs import Run
from xparse.pipeline.steps.training import Trained


@step("Adapt to the word list and any corrected trees", shared=False)
def adapt(
    _: Job, run: Run, trained: Trained, gold: Sequence[Supervision], self_trains: bool
) -> Trained:
    data, settings, tokenizer = run.data, run.settings, run.data.tokenizer
    if settings.regime == "supervised":
        tokenizer = tokenizer.with_trees([s for t in data.annotated("target") for s in t.sentences])
    parser = replace(trained.parser, tokenizer=tokenizer)
    text = data.own_text.sentences if self_trains and settings.transfer.text_steps else []
    taught = trained.taught.examples if trained.taught else []
    words = data.words.taught(each.sentence for each in taught)
    if gold or text:
        files = [path.name for role in ("gold", "text") for path in data.paths[role]]
        given = AdaptationData(list(gold), text, words, tokenizer, files)
        return replace(
            trained, parser=given.adapted(parser, Adapting(settings.recipes.adapt, settings.seed))
        )
    return replace(trained, parser=with_list(parser, words) if words else parser)
