"""`regime=supervised`: training on the target's own treebank."""

from xparse.pipeline.plan import Plan
from xparse.pipeline.regimes.both import plan_links
from xparse.pipeline.results.writing import export
from xparse.pipeline.run_inputs import Run
from xparse.pipeline.steps.choosing import choose_recipe
from xparse.pipeline.steps.finishing import adapt
from xparse.pipeline.steps.gold import read_gold
from xparse.pipeline.steps.training import train_on_gold


def plan_supervised(run: Run) -> Plan:
    plan, settings = Plan(), run.settings
    run.data.annotated("target")  # a fault in it is then the command's only message
    has_features = settings.model.projected_features and run.data.has_sources
    aligned = plan_links(plan, run, judges=False).aligned if has_features else None
    choice = plan.add(choose_recipe, run, run.encoder, None)
    gold = plan.add(read_gold, run, aligned)
    trained = plan.add(train_on_gold, gold.train, gold.dev, choice, True)
    trained = plan.add(adapt, run, trained, gold.corrected, True)
    plan.add(export, run, trained, aligned)
    return plan
