"""`regime=delex`: training on the source sentences whose tags are most like the target's."""

from collections.abc import Sequence

from xparse.corpus.supervision import Supervision
from xparse.pipeline.plan import Plan
from xparse.pipeline.regimes.both import plan_links
from xparse.pipeline.results.writing import export
from xparse.pipeline.run_inputs import Run
from xparse.pipeline.steps.choosing import choose_recipe
from xparse.pipeline.steps.delexicalized import tag_target, train_on_selected, train_tagger
from xparse.pipeline.steps.finishing import adapt
from xparse.pipeline.steps.gold import read_gold
from xparse.pipeline.steps.projecting import project
from xparse.pipeline.steps.ranking import own_tags, rank, survey_treebanks, tag_sample
from xparse.pipeline.steps.tagging import guess_tags, learn_grammar
from xparse.pipeline.steps.transfer import sample_treebanks
from xparse.pipeline.steps.treebank_sample import Budget
from xparse.support.errors import InputError


def plan_delex(run: Run) -> Plan:
    plan = Plan()
    add, settings, data, treebanks = plan.add, run.settings, run.data, run.treebanks
    if treebanks is None:
        raise InputError("regime=delex needs data.treebanks, or data.sources with trees")
    choice = add(choose_recipe, run, run.encoder, None)
    budget = Budget(settings.optim.max_steps * settings.optim.words_a_step, "optim.max_steps")
    target = data.target if data.paths["target"] else None
    needs_tagger, aligned = settings.encoder.reads_tags and target, None
    tagged: Sequence[Supervision] = []
    profiles, ranking, ranks = None, None, settings.selection.ranks_languages
    if needs_tagger or settings.selection.needs_tags:
        if target and target.has_tags:
            tagged = add(tag_target, target.sentences, None)
            profiles = add(own_tags, target.sentences) if ranks else None
        elif target and data.has_sources:
            aligned = plan_links(plan, run, judges=False).aligned
            projection = add(project, aligned, settings.projection, 1.0)
            grammar = add(learn_grammar, treebanks) if settings.transfer.grammar else None
            profiles = add(tag_sample, aligned, grammar) if ranks else None
            guessed = add(guess_tags, projection, grammar, None)
            tagged = add(tag_target, projection.trees.sentences, guessed)
        else:
            raise InputError(
                "regime=delex needs the target's tags, and there is no way to get them: give a"
                " data.target with UPOS tags, or data.sources to project tags from"
            )

    if profiles:
        survey = add(survey_treebanks, treebanks, None)
        ranking = add(rank, treebanks, survey, profiles, None, settings.selection)
        treebanks = ranking.treebanks
    sample = add(sample_treebanks, treebanks, budget, choice.frozen, 0)
    gold, passages = add(read_gold, run, None), target.passages if target else []
    given = settings.selection, choice, passages, aligned is not None
    trained = add(train_on_selected, sample, tagged, gold.dev, *given)
    if needs_tagger:
        trained = add(train_tagger, trained, tagged, settings.parser)
    add(
        export,
        run,
        add(adapt, run, trained, gold.corrected, True),
        aligned,
        None,
        (),
        None,
        ranking,
    )
    return plan
