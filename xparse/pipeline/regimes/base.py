"""`regime=base`: tuning an encoder on many treebanks, for other runs to start from."""

from xparse.pipeline.plan import Plan
from xparse.pipeline.results.writing import export
from xparse.pipeline.run_inputs import Run
from xparse.pipeline.steps.base import train_base
from xparse.pipeline.steps.gold import read_gold


def plan_base(run: Run) -> Plan:
    plan, treebanks = Plan(), run.treebanks
    assert treebanks is not None
    gold = plan.add(read_gold, run, None)
    trained = plan.add(train_base, treebanks, gold.dev, run.settings.parser)
    plan.add(export, run, trained, None)
    return plan
