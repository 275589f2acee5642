"""`regime=projection`: training on the projected trees alone."""

from xparse.pipeline.plan import Plan
from xparse.pipeline.regimes.both import plan_judging, plan_links, plan_morphology
from xparse.pipeline.results.writing import export
from xparse.pipeline.run_inputs import Run
from xparse.pipeline.steps.choosing import choose_recipe
from xparse.pipeline.steps.finishing import adapt
from xparse.pipeline.steps.gold import read_gold
from xparse.pipeline.steps.inflecting import add_morphology
from xparse.pipeline.steps.projecting import apply_word_list, project
from xparse.pipeline.steps.training import train_on_gold, train_on_projected


def plan_projection(run: Run) -> Plan:
    plan, settings, data = Plan(), run.settings, run.data
    add, links = plan.add, plan_links(plan, run)
    projection = add(project, links.aligned, settings.projection, 1.0)
    text, judged = plan_judging(plan, run, links, projection)
    choice = add(choose_recipe, run, links.encoder, judged)
    trees, gold = add(apply_word_list, projection, data.words), add(read_gold, run, links.aligned)
    if settings.model.projected_features:  # from guessed trees it would only learn to copy them
        trained = add(train_on_gold, gold.corrected, gold.dev, choice, False)
        trained = add(adapt, run, trained, [], False)
    else:
        given = projection, gold.dev, choice, data.own_text, links.vectors, text
        morphology = plan_morphology(plan, run, links, projection, trees, None)
        trained = add(add_morphology, add(train_on_projected, trees, *given), *morphology)
        trained = add(adapt, run, trained, gold.corrected, True)
    add(export, run, trained, links.aligned, projection, trees, judged)
    return plan
