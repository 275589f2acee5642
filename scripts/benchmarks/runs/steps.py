"""A run up to one of its steps, for benchmarks of what comes before the exported parser."""

from dataclasses import replace
from typing import Any

from xparse.pipeline.plan import Step
from xparse.pipeline.run import planned
from xparse.stages import RunSettings


def result_of(step: Step[..., Any], settings: RunSettings) -> Any:
    plan, _, runtime = planned(settings)
    del plan.calls[1 + [call.step for call in plan.calls].index(step) :]
    plan.run(replace(runtime, folder=None), shared=True)
    return plan.results[plan.calls[-1]]
