"""A hyperparameter search through Optuna's ask and tell.

Hydra's own Optuna sweeper pins Optuna below 3. The study is a journal file in the output folder,
so the same command resumes it, and several copies of the command share it.
"""

import gc
import logging
import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from xparse.pipeline.settings import RunSettings, SearchSettings, checked, with_value
from xparse.pipeline.steps.helper_parsers import SIZES
from xparse.support.errors import InputError
from xparse.training.placement import placement
from xparse.training.ranks import RankError, launched_ranks

log = logging.getLogger(__name__)

# So many failures in a row are no fault of the values that were drawn.
_MOST_FAILURES_IN_A_ROW = 3


def _entries(space: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Keys may be dotted, as in YAML, or nested, as the command line makes them."""
    for key, entry in space.items():
        if isinstance(entry, dict) and "low" not in entry:
            yield from _entries(entry, f"{prefix}{key}.")
        else:
            yield prefix + key, entry


def _distribution(settings: RunSettings, key: str, entry: Any) -> Any:
    from optuna import distributions

    try:
        is_whole = isinstance(settings.value(key), int)
        if isinstance(entry, list):
            for choice in entry:
                checked(with_value(settings, key, choice))
            return distributions.CategoricalDistribution(entry)
        kind = distributions.IntDistribution if is_whole else distributions.FloatDistribution
        return kind(**entry)
    except AttributeError:
        raise InputError(f"search.space names {key}, which is not a setting") from None
    except (TypeError, ValueError) as error:
        raise InputError(f"search.space entry {key}: {error}") from None


def _trial_settings(settings: RunSettings, folder: str, values: dict[str, Any]) -> RunSettings:
    """What a trial varies leaves the helper parsers alone, so that all trials share a yardstick."""
    transfer, logger = settings.transfer, settings.logger
    if values.keys() & {"optim.batch_words", "optim.accumulate"} and not transfer.batch_words:
        transfer = replace(transfer, batch_words=settings.optim.batch_words)
    if values.keys() & {f"model.{size}" for size in SIZES}:
        transfer = replace(transfer, same_sizes=False)
    logger = replace(logger, upload=bool(logger.upload))
    chosen = replace(
        settings, output_dir=folder, search=SearchSettings(), transfer=transfer, logger=logger
    )
    for key, value in values.items():
        chosen = with_value(chosen, key, value)
    return chosen


def search(settings: RunSettings, run: Callable[[RunSettings], float | None]) -> None:
    """Run trials in `output_dir/NUMBER` until `search.trials` of them have a result."""
    try:
        from xparse.pipeline.study import Study
    except ImportError:
        raise InputError("a search needs Optuna: install xparse with the extra `sweeps`") from None
    space = {key: _distribution(settings, key, v) for key, v in _entries(settings.search.space)}
    if not space:
        raise InputError("search.space is empty; start from search=optuna")
    # Tasks that train together take one trial together, which the first of them draws.
    with launched_ranks(placement(settings.trainer)) as ranks:
        folder, failures = Path(ranks.broadcast(lambda: settings.output_dir)), 0
        study = Study(folder, space, settings.search.trials, settings.seed)
        try:
            while trial := ranks.broadcast(study.take):
                number, values = trial
                if ranks.is_first:
                    log.info("Trial %d: %s", number, values)
                try:
                    objective = run(_trial_settings(settings, str(folder / str(number)), values))
                except Exception as error:
                    # The first rank may be stuck on a GPU, waiting for the one that failed.
                    if ranks.is_first or not isinstance(error, RankError):
                        study.tell(number, None)
                    failures += 1
                    trace = not isinstance(error, InputError | OSError)
                    log.warning("Trial %d failed: %s", number, error, exc_info=trace)
                    if ranks.is_first and failures == _MOST_FAILURES_IN_A_ROW:
                        cause = f"{failures} trials in a row failed, the last with: {error}"
                        raise InputError(cause, folder) from None
                else:
                    failures = 0
                    if ranks.is_first:
                        study.tell(number, objective if math.isfinite(objective or 0) else None)
                    if ranks.is_first and objective is None:
                        raise InputError(
                            "a search needs an objective: give data.dev, or more sentences"
                        )
                gc.collect()  # a failed trial's tensors and connections are held in cycles
        finally:
            study.release()
