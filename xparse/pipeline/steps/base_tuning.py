"""Tuning the base parser on the target's guessed trees, and joining it with the `chars` parser."""

import math
from collections.abc import Sequence
from dataclasses import replace

from xparse.adapt.self_training import word_count
from xparse.corpus.supervision import Supervision
from xparse.model.growing import moved_towards, with_partner, with_words
from xparse.pipeline.plan import Job, step
from xparse.pipeline.run_inputs import Run
from xparse.pipeline.steps.encoding import EncodedText
from xparse.pipeline.steps.fusing import Fusion
from xparse.pipeline.steps.judging import Judgement
from xparse.pipeline.steps.projecting import Projection
from xparse.pipeline.steps.rehearsal import Rehearsal
from xparse.pipeline.steps.source_parsing import SourceParser
from xparse.pipeline.steps.training import Trained, split_guessed
from xparse.training.fit import fit
from xparse.training.settings import ParserSettings
from xparse.training.training_set import TrainingSet
from xparse.transfer.labelling import joined_opinions
from xparse.transfer.names import with_names

_CHECKS = 2


@step("Tune the base parser on the target")
def tune_base(
    job: Job,
    run: Run,
    base: SourceParser,
    judged: Judgement,
    projection: Projection,
    fusion: Fusion,
    rehearsal: Rehearsal | None,
    text: EncodedText,
    chars: Trained | None,
    dev: Sequence[Supervision],
) -> Trained:
    """It makes one pass over a blend of the fused trees, the user's text and source trees."""
    settings, words = run.settings, fusion.rules.listed
    recipe = settings.recipes.unknown.towards(settings.recipes.known, judged.fit.trust)
    start = with_words(base.parser, words) if words else base.parser
    fused, held_out = split_guessed(TrainingSet(fusion.trees), projection, bool(dev))
    can_label = recipe.text and settings.transfer.text_steps and (chars or judged.fit.is_good)
    sentences = text.sentences if can_label else []
    opinions = list(start.score(sentences, text.vectors))
    if chars:
        exponents = recipe.own, recipe.teacher
        opinions = joined_opinions(opinions, chars.parser.score(sentences), exponents)
    own = fusion.rules.labelled(sentences, with_names(sentences, opinions))
    shares = [(fused, recipe.fused), (TrainingSet(own), recipe.text)]
    if rehearsal and settings.transfer.rehearse and recipe.source_trees == "rehearsed":
        shares.append((rehearsal.trees, recipe.sources))

    batch = settings.base.target_batch_words
    passes = recipe.passes * (sum(map(len, fusion.trees.sentences)) + word_count(own)) / batch
    steps = min(settings.base.target_steps, settings.optim.max_steps, math.ceil(passes))
    blend = TrainingSet.blend([each for each in shares if each[1]], steps * batch, settings.seed)
    optim = replace(settings.optim, lr=recipe.lr, batch_words=batch, accumulate=1, checks=_CHECKS)
    dropout = settings.base.encoder_dropout
    wanted = ParserSettings(
        replace(start.encoder, tune=run.tuned_layers, lr=recipe.encoder_lr, dropout=dropout),
        replace(start.network.settings, dropout=recipe.dropout),
        replace(optim, min_steps=steps, max_steps=steps),
        settings.seed,
    )
    parser, curves = fit(blend, TrainingSet(dev), wanted, job.runtime, "tuning", start=start)
    parser = moved_towards(parser, start, recipe.retained) if recipe.retained else parser
    parser = replace(parser, words=start.words.taught(each.sentence for each in blend.examples))
    if chars and recipe.partner:
        parser = with_partner(parser, chars.parser, recipe.partner)
    earlier = chars.curves if chars else {}
    return Trained(parser, earlier | {"tuning": curves}, held_out.examples, is_projected=True)
