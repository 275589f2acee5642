"""`xparse train`: Hydra composes the settings, and each job hands them on as plain dataclasses."""

import logging
import os
import shlex
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import Any, ClassVar

import hydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from hydra.errors import HydraException
from hydra.experimental.callback import Callback
from hydra.types import RunMode
from omegaconf import DictConfig
from omegaconf.errors import OmegaConfBaseException

from xparse.cli.main import messages_on_stderr
from xparse.cli.overrides import protect_path
from xparse.cli.schema import CONFIG_DIR, register_schema, to_settings
from xparse.corpus.fetching.needs import announcement
from xparse.pipeline.results.ranking import rank_runs
from xparse.pipeline.settings import RunSettings, checked, with_value
from xparse.support.errors import InputError
from xparse.support.text_table import text_table
from xparse.training.placement import placement

log = logging.getLogger(__name__)


def main(arguments: list[str]) -> None:
    sweeping = bool({"-m", "--multirun", "hydra.mode=MULTIRUN"} & set(arguments))
    if {"-m", "--multirun"} & set(arguments) and {"-c", "--cfg", "-i", "--info"} & set(arguments):
        raise InputError("--cfg and --info show one job's settings; leave out -m")
    outcome = _Outcome("--plan" in arguments, [each for each in arguments if each != "--plan"])
    arguments = [protect_path(each, sweeping) for each in outcome.overrides]
    if outcome.only_plans and sweeping:
        raise InputError("--plan shows one job's steps; leave out -m")
    register_schema()

    def job(config: DictConfig) -> float | None:
        try:
            return _job(config, outcome)
        except (InputError, OSError, OmegaConfBaseException) as error:
            if sweeping:
                raise
            outcome.error = error  # Hydra would print the whole command line before it
            return None
        finally:
            with suppress(OSError):  # Hydra made the folder; it goes if nothing is in it
                if outcome.error or outcome.only_plans:
                    Path(HydraConfig.get().runtime.output_dir).rmdir()

    try:
        if sweeping:
            _check_jobs(arguments)
        with _command_line(arguments):
            os.environ["HYDRA_FULL_ERROR"] = "1"  # so that Hydra raises, and does not print
            hydra.main(str(CONFIG_DIR), "train", version_base="1.3")(job)()
        if outcome.error:
            raise outcome.error
    except (HydraException, OmegaConfBaseException) as error:
        raise InputError(_one_message(error)) from None
    rows = rank_runs(outcome.searches + SweepFolder.take())
    if rows and outcome.is_first:
        print(text_table(rows))


@dataclass
class _Outcome:
    only_plans: bool
    overrides: list[str]
    error: Exception | None = None
    is_first: bool = True  # of the tasks that a launcher started
    searches: list[Path] = field(default_factory=list)


class SweepFolder(Callback):
    """Notes a sweep's folder in the process that launches it."""

    _folders: ClassVar[list[Path]] = []

    def on_multirun_start(self, config: DictConfig, **_: Any) -> None:
        self._folders.append(Path(config.hydra.sweep.dir))

    @classmethod
    def take(cls) -> list[Path]:
        folders, cls._folders = cls._folders, []
        return folders


def recipe(overrides: list[str]) -> RunSettings:
    """The settings that these stand for, unchecked: a recipe has no target yet."""
    register_schema()
    try:
        with hydra.initialize_config_dir(str(CONFIG_DIR), version_base="1.3"):
            return _composed([protect_path(each, sweeping=False) for each in overrides])
    except (HydraException, OmegaConfBaseException) as error:
        raise InputError(_one_message(error)) from None


def _composed(overrides: list[str]) -> RunSettings:
    config = hydra.compose("train", overrides)
    config.output_dir = "."  # it may refer to the job, which does not exist yet
    return to_settings(config)


def _check_jobs(arguments: list[str]) -> None:
    """A wrong value in a sweep's last job must not wait for the jobs before it."""
    overrides = [argument for argument in arguments if argument not in ("-m", "--multirun")]
    if any(
        override.startswith(("-", "hydra/sweeper")) or "glob(" in override for override in overrides
    ):
        return  # only Hydra's own launch can expand these
    parsed = OverridesParser.create().parse_overrides(overrides)
    with hydra.initialize_config_dir(str(CONFIG_DIR), version_base="1.3"):
        for job in product(*map(_alternatives, parsed)):
            checked(_composed(list(job)))


def _alternatives(override: Override) -> list[str]:
    if not override.is_sweep_override():
        return [override.input_line or ""]
    if not override.is_discrete_sweep():
        raise InputError(f"{override.input_line}: a grid takes a list of values; see search=optuna")
    return [f"{override.get_key_element()}={value}" for value in override.sweep_string_iterator()]


def _one_message(error: BaseException) -> str:
    cause = error.__cause__ or error.__context__
    lines = str(error).partition("Config search path:")[0].splitlines()
    if isinstance(cause, OmegaConfBaseException):
        lines += str(cause).splitlines()[:1]
    noise = ("To append", "See https", "full_key", "object_type", "reference_type")
    return "; ".join(
        line.strip() for line in lines if line.strip() and not line.strip().startswith(noise)
    )


@contextmanager
def _command_line(arguments: list[str]) -> Iterator[None]:
    """Hydra reads `sys.argv`, and it and Lightning leave variables in the environment."""
    argv, environment = sys.argv, dict(os.environ)
    sys.argv = [argv[0], *arguments]
    try:
        yield
    finally:
        sys.argv = argv
        for name in set(os.environ) - set(environment):
            del os.environ[name]


def _job(config: DictConfig, outcome: _Outcome) -> float | None:
    """Runs in this process, or under submitit in another."""
    with messages_on_stderr():
        job = HydraConfig.get()
        settings = checked(replace(to_settings(config), output_dir=job.runtime.output_dir))
        if job.mode is RunMode.MULTIRUN or "WANDB_SWEEP_ID" in os.environ:
            settings = with_value(settings, "logger.upload", bool(settings.logger.upload))
        outcome.is_first = placement(settings.trainer).rank == 0
        from xparse.pipeline.needs import needs_of

        missing = announcement(needs_of(settings))
        if outcome.only_plans:
            print(_plan(settings, missing, outcome.overrides))
            return None
        if missing and outcome.is_first:
            log.info("%s", missing)
        if not settings.search.trials:
            return _run(settings, show_scores=job.mode is RunMode.RUN)
        from xparse.pipeline.search import search

        search(settings, _run)
        outcome.searches.append(Path(settings.output_dir))
        return None


def _plan(settings: RunSettings, missing: str, overrides: list[str]) -> str:
    from xparse.pipeline.costs import plan_table
    from xparse.pipeline.foresight import foreseen_plan
    from xparse.pipeline.run import planned

    if not missing:
        return plan_table(*planned(settings))
    if table := foreseen_plan(settings):
        return f"{missing}\n\n{table}"
    command = shlex.join(["xparse", "data", *overrides])
    return f"{missing}\nThe steps can be listed once this has fetched them:\n  {command}"


def _run(settings: RunSettings, show_scores: bool = False) -> float | None:
    from xparse.pipeline.run import train

    metrics = train(settings)
    if show_scores and metrics:
        for name in ("held_out", "dev", "test"):
            if scores := metrics.get(name):
                shown = [
                    f"{k} {scores[k]:.2f}"
                    for k in ("UAS", "LAS", "UPOS")
                    if scores.get(k) is not None
                ]
                print(f"{name.replace('_', '-')}: {'  '.join(shown)}")
        sys.stdout.flush()
        print("", *metrics.get("verdict", ()), sep="\n", file=sys.stderr)
    return metrics.get("objective")
