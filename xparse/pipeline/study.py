"""An Optuna study in a folder, from which any number of workers take trials."""

import logging
from pathlib import Path
from typing import Any

import optuna
from filelock import FileLock, Timeout
from optuna.storages.journal import JournalFileBackend, JournalFileOpenLock, JournalStorage
from optuna.trial import TrialState

log = logging.getLogger(__name__)

# A trial that kills its process, as by taking all memory, cannot be marked failed by it.
_MOST_FRUITLESS_STARTS = 3


class Study:
    def __init__(self, folder: Path, space: dict[str, Any], trials: int, seed: int) -> None:
        self.folder, self.space, self.trials, self.seed = folder, space, trials, seed
        folder.mkdir(parents=True, exist_ok=True)
        optuna.logging.set_verbosity(optuna.logging.WARNING)
        self._asking = FileLock(folder / ".ask.lock")
        self._taken: FileLock | None = None
        # The usual lock is a symbolic link, which an ordinary Windows account may not make.
        journal = str(folder / "optuna.journal")
        backend = JournalFileBackend(journal, JournalFileOpenLock(journal))
        with self._asking:
            self._study = optuna.create_study(
                storage=JournalStorage(backend),
                study_name="xparse",
                direction="maximize",
                load_if_exists=True,
            )

    def take(self) -> tuple[int, dict[str, Any]] | None:
        """The number and values of a trial whose worker died, or else of a new one."""
        self.release()
        study = self._study
        with self._asking:
            for trial in study.get_trials(states=[TrialState.RUNNING]):
                if self._hold(trial.number):
                    if self._note_start(trial.number) <= _MOST_FRUITLESS_STARTS:
                        return trial.number, trial.params
                    log.warning("Trial %d failed: it keeps dying at the same place", trial.number)
                    self.tell(trial.number, None)
            if sum(trial.state != TrialState.FAIL for trial in study.trials) >= self.trials:
                return None
            seed = self.seed + len(study.trials)
            study.sampler = optuna.samplers.TPESampler(seed=seed, constant_liar=True)
            trial = study.ask(self.space)
            self._hold(trial.number)
            self._note_start(trial.number)
            return trial.number, trial.params

    def tell(self, number: int, objective: float | None) -> None:
        """None marks the trial failed. Any of its ranks may do that."""
        state = TrialState.FAIL if objective is None else TrialState.COMPLETE
        with self._asking:
            self._study.tell(number, objective, state, skip_if_finished=True)
        self.release()

    def release(self) -> None:
        if self._taken:
            self._taken.release()
        self._taken = None

    def _hold(self, number: int) -> bool:
        lock = FileLock(self.folder / f".trial-{number}.lock")
        try:
            lock.acquire(timeout=0)
        except Timeout:
            return False
        self._taken = lock
        return True

    def _note_start(self, number: int) -> int:
        """How often the trial has now been started from its present checkpoints."""
        checkpoints = self.folder.glob(f"{number}/checkpoints/*.ckpt")
        progress = str(max((file.stat().st_mtime_ns for file in checkpoints), default=0))
        with (self.folder / f".trial-{number}.starts").open("a+", encoding="utf-8") as stream:
            stream.write(f"{progress}\n")
            stream.seek(0)
            return stream.read().split().count(progress)
