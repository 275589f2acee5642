"""A hyperparameter search through Optuna's ask and tell.

Hydra's own Optuna sweeper pins Optuna below 3. The study is a journal file in the output folder,
so the same command resumes it, and several copies of the command share it.
"""

import logging
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from xparse.pipeline.settings import RunSettings, checked, with_value
from xparse.support.errors import InputError

log = logging.getLogger(__name__)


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


def search(settings: RunSettings, run: Callable[[RunSettings], float | None]) -> None:
    """Run trials in `output_dir/NUMBER` until `search.trials` of them exist."""
    try:
        import optuna
    except ImportError:
        raise InputError("a search needs Optuna: install xparse with the extra `sweeps`") from None
    from optuna.storages.journal import JournalFileBackend, JournalStorage
    from optuna.trial import TrialState

    space = {key: _distribution(settings, key, v) for key, v in _entries(settings.search.space)}
    if not space:
        raise InputError("search.space is empty; start from search=optuna")
    folder = Path(settings.output_dir)
    folder.mkdir(parents=True, exist_ok=True)
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    storage = JournalStorage(JournalFileBackend(str(folder / "optuna.journal")))
    asking = FileLock(folder / ".ask.lock")
    with asking:
        study = optuna.create_study(
            storage=storage, study_name="xparse", direction="maximize", load_if_exists=True
        )

    def next_trial() -> tuple[Any, Any] | None:
        """A trial whose worker died, or else a new one; with the lock that says it is taken."""
        if (count := len(study.trials)) < settings.search.trials:
            waiting = [*study.get_trials(states=[TrialState.RUNNING]), None]
        else:
            waiting = study.get_trials(states=[TrialState.RUNNING])
        for trial in waiting:
            if trial is None:
                study.sampler = optuna.samplers.TPESampler(
                    seed=settings.seed + count, constant_liar=True
                )
                trial = study.ask(space)
            lock = FileLock(folder / f".trial-{trial.number}.lock")
            try:
                lock.acquire(timeout=0)
            except Timeout:
                continue
            return trial, lock
        return None

    while True:
        with asking:
            taken = next_trial()
        if taken is None:
            return
        trial, lock = taken
        chosen = replace(
            settings, output_dir=str(folder / str(trial.number)), search=type(settings.search)()
        )
        for key, value in trial.params.items():
            chosen = with_value(chosen, key, value)
        log.info("Trial %d: %s", trial.number, trial.params)
        try:
            objective = run(chosen)
            if objective is None:
                raise InputError("a search needs an objective: give data.dev, or more sentences")
            study.tell(trial.number, objective)
        finally:
            lock.release()
