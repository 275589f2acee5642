"""One whole run: from settings to an export, its metrics and its report."""

import logging
import pickle
import sys
from contextlib import ExitStack
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import yaml

from xparse.corpus.inputs.paths import files_behind
from xparse.model.hub import export_folder, is_on_hub
from xparse.pipeline import run_folder
from xparse.pipeline.context import RunContext
from xparse.pipeline.finishing import finished
from xparse.pipeline.identity import as_begun, is_of_first_release, run_identity
from xparse.pipeline.regimes import train_regime
from xparse.pipeline.results.loggers import log_results, open_loggers
from xparse.pipeline.results.writing import TREES, WORD_TEMPLATE, write_results
from xparse.pipeline.run_data import RunData
from xparse.pipeline.run_folder import METRICS
from xparse.pipeline.settings import CLASS_KEYS, FILE_KEYS, RunSettings, checked
from xparse.project.methods import project_corpus
from xparse.support.atomic import open_output, refuse_overwriting
from xparse.support.cache import StageCache
from xparse.support.errors import InputError
from xparse.support.forking import spare_cores
from xparse.support.progress import noted_warnings
from xparse.training.children import Command
from xparse.training.placement import placement, warn_of_idle_tasks
from xparse.training.runtime import Runtime
from xparse.training.team import training_team

log = logging.getLogger(__name__)

_WRITTEN = (
    TREES, WORD_TEMPLATE, METRICS, run_folder.IDENTITY, "model", "checkpoints", "metrics.csv",
    "config.yaml", "report.html",
)  # fmt: skip


def train(settings: RunSettings) -> dict[str, Any]:
    """Run or resume, and return what `output_dir/metrics.json` holds; on later ranks, nothing."""
    settings, cache = checked(settings), StageCache(settings.cache_dir)
    if is_on_hub(name := settings.data.source_parser or ""):
        data = replace(settings.data, source_parser=str(export_folder(name)))
        settings = replace(settings, data=data)
    with noted_warnings() as warnings, ExitStack() as held:
        held.callback(cache.release)
        return _run(settings, Runtime(settings.trainer, cache=cache), warnings, held)


def _run(
    settings: RunSettings, runtime: Runtime, warnings: list[str], held: ExitStack
) -> dict[str, Any]:
    """`held` keeps the folder and the loggers for longer than the ranks stay together."""
    runtime.check_devices()
    warn_of_idle_tasks(settings.trainer)
    place = placement(settings.trainer)
    with training_team(place, runtime.uses_gpus, _other_rank(settings)) as team:
        # Only the first rank looks at the folder, which changes, and whose name may hold the time.
        folder = Path(team.told(lambda: str(Path(settings.output_dir).expanduser())))
        before = team.told(lambda: _begun_with(settings, folder))
        settings, is_old = as_begun(settings, before), is_of_first_release(before)
        runtime = replace(runtime, folder=folder, team=team, as_first_released=is_old)
        held.enter_context(spare_cores(runtime.cores, runtime.device == "cpu"))
        data = RunData(settings.data, is_old)
        _protect_inputs(settings, data, folder)
        identity = run_identity(settings, data, before, runtime.cache)
        if changes := run_folder.changes(team.told(lambda: identity), identity):
            raise InputError(f"its settings are not the first rank's ({'; '.join(changes)})")
        project_corpus([], settings.projection)  # reads the rule and correction files now
        data.read_small_files()
        if team.is_first:
            held.enter_context(run_folder.claimed(folder, identity, settings.overwrite))
        if team.told(lambda: run_folder.is_finished(folder)):
            if not team.is_first:
                return {}
            log.info("%s is already finished; overwrite=true would train it again", folder)
            return run_folder.read_json(folder / METRICS)
        # A fault in the main input is then the command's only message.
        _ = data.annotated("target") if settings.regime == "supervised" else data.sources
        log.info("Running on %s", runtime.described())
        if team.is_first:
            with open_output(folder / "config.yaml") as stream:
                yaml.safe_dump(asdict(settings), stream, sort_keys=False, allow_unicode=True)
            runtime = replace(runtime, loggers=held.enter_context(open_loggers(settings, folder)))
        run = RunContext(settings, data, runtime)
        trained = train_regime(run)
    if not team.is_first:
        return {}
    trained = replace(trained, parser=finished(trained, run))
    metrics = write_results(trained, run, folder, identity, warnings)
    log_results(
        runtime.loggers, metrics, None if settings.logger.upload is False else folder / "model"
    )
    run_folder.write_json(folder / METRICS, metrics)  # last, as it marks the run finished
    log.info("The parser is in %s, and the report in %s", folder / "model", folder / "report.html")
    return metrics


def _other_rank(settings: RunSettings) -> Command:
    """Settings go as they are: spelled out as overrides, some would be read back otherwise."""
    if any(settings.value(key)["_target_"].startswith("__main__.") for key in CLASS_KEYS):
        return Command([sys.executable, *sys.orig_argv[1:]])  # only that script has the class
    given = pickle.dumps((settings, log.getEffectiveLevel()))
    return Command([sys.executable, "-P", "-m", "xparse.pipeline.other_rank"], given)


def _begun_with(settings: RunSettings, folder: Path) -> dict[str, Any]:
    """The stored settings of the run that this one goes on with, if there is one."""
    goes_on = not settings.overwrite and run_folder.has_work(folder)
    return run_folder.stored_settings(folder) if goes_on else {}


def _protect_inputs(settings: RunSettings, data: RunData, folder: Path) -> None:
    named = [settings.value(key) for key in (*FILE_KEYS, "data.source_parser", "encoder.name")]
    inputs = [
        *(f for paths in data.paths.values() for path in paths for f in files_behind(path)),
        *filter(None, named),
    ]
    for name in _WRITTEN:
        refuse_overwriting(folder / name, inputs, "copy it elsewhere, or choose another output_dir")
