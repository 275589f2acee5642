"""One whole run: from settings to an export, its metrics and its report."""

import json
import logging
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import yaml

from xparse.corpus.inputs.paths import files_behind
from xparse.pipeline import run_folder
from xparse.pipeline.context import RunContext
from xparse.pipeline.finishing import finished
from xparse.pipeline.regimes import train_regime
from xparse.pipeline.results.loggers import log_results, open_loggers
from xparse.pipeline.results.writing import TREES, WORD_TEMPLATE, write_results
from xparse.pipeline.run_data import RunData
from xparse.pipeline.run_folder import METRICS, flattened
from xparse.pipeline.settings import (
    CLASS_KEYS,
    FILE_KEYS,
    ROLES,
    DataSettings,
    RunSettings,
    checked,
    with_value,
)
from xparse.project.methods import project_corpus
from xparse.support.atomic import open_output, refuse_overwriting
from xparse.support.cache import StageCache
from xparse.support.progress import noted_warnings
from xparse.training.runtime import Runtime, is_first_process

log = logging.getLogger(__name__)

# A run may go on under other values of these: they say where it happens, not what it learns.
_CIRCUMSTANCES = ("output_dir", "cache_dir", "overwrite", "trainer.", "logger.", "search.")
# A run begun before these keys existed goes on as it began: without what they turn on, and with the
# defaults that have changed since.
_BEFORE_REFILLING = {
    "transfer.refill": False,
    "transfer.word_vectors": False,
    "transfer.sharpness": 1.0,
}
_WRITTEN = (
    TREES, WORD_TEMPLATE, METRICS, run_folder.IDENTITY, "model", "checkpoints", "metrics.csv",
    "config.yaml", "report.html",
)  # fmt: skip
_CHANGED_DEFAULTS = {"transfer.source_steps": 2000, "optim.max_steps": 6000}


def train(settings: RunSettings) -> dict[str, Any]:
    """Run or resume, and return what `output_dir/metrics.json` holds."""
    with noted_warnings() as warnings:
        return _run(settings, warnings)


def _run(settings: RunSettings, warnings: list[str]) -> dict[str, Any]:
    folder = Path(settings.output_dir).expanduser()
    before = _begun_with(settings, folder)
    is_old = bool(before) and "transfer.refill" not in before
    settings = _as_first_released(checked(settings), before) if is_old else checked(settings)
    data = RunData(settings.data, is_old)
    _protect_inputs(settings, data, folder)
    identity = _identity(settings, data, before)
    runtime = Runtime(settings.trainer, folder, StageCache(settings.cache_dir))
    runtime.check_devices()
    project_corpus([], settings.projection)  # reads the rule and correction files now
    data.read_small_files()
    if not is_first_process():
        if settings.overwrite or not run_folder.is_finished(folder):
            train_regime(RunContext(settings, data, runtime))
        return {}
    with run_folder.claimed(folder, identity, settings.overwrite):
        if run_folder.is_finished(folder):
            log.info("%s is already finished; overwrite=true would train it again", folder)
            return run_folder.read_json(folder / METRICS)
        with open_output(folder / "config.yaml") as stream:
            yaml.safe_dump(asdict(settings), stream, sort_keys=False, allow_unicode=True)
        with open_loggers(settings, folder) as loggers:
            run = RunContext(settings, data, replace(runtime, loggers=loggers))
            trained = train_regime(run)
            # The other ranks are done, so what follows must not wait for them.
            trained = replace(trained, parser=finished(trained, run))
            metrics = write_results(trained, run, folder, identity, warnings)
            log_results(loggers, metrics, folder / "model")
        run_folder.write_json(folder / METRICS, metrics)  # last, as it marks the run finished
    log.info("The parser is in %s, and the report in %s", folder / "model", folder / "report.html")
    return metrics


def _begun_with(settings: RunSettings, folder: Path) -> dict[str, Any]:
    """The stored settings of the run that this one goes on with, if there is one."""
    goes_on = not settings.overwrite and run_folder.has_work(folder)
    return run_folder.stored_settings(folder) if goes_on else {}


def _as_first_released(settings: RunSettings, before: dict[str, Any]) -> RunSettings:
    defaults = checked(RunSettings(settings.regime, data=DataSettings("text")))
    changed = {key: old for key, old in _CHANGED_DEFAULTS.items() if before.get(key) == old}
    for key, old in (_BEFORE_REFILLING | changed).items():
        if settings.value(key) == defaults.value(key):
            settings = with_value(settings, key, old)
    return settings


def _protect_inputs(settings: RunSettings, data: RunData, folder: Path) -> None:
    named = [settings.value(key) for key in (*FILE_KEYS, "data.source_parser", "encoder.name")]
    inputs = [
        *(f for paths in data.paths.values() for path in paths for f in files_behind(path)),
        *filter(None, named),
    ]
    for name in _WRITTEN:
        refuse_overwriting(folder / name, inputs, "copy it elsewhere, or choose another output_dir")


def _identity(settings: RunSettings, data: RunData, before: dict[str, Any]) -> dict[str, Any]:
    """The settings that shape the result. Files count by content, so they may be moved."""
    flat = flattened(asdict(settings))
    identity = {key: value for key, value in flat.items() if not key.startswith(_CIRCUMSTANCES)}
    del identity["data.test"]
    for role in set(ROLES) - {"test"}:
        identity[f"data.{role}"] = data.key(role)[:12] if data.paths[role] else None
    # As text, so that an argument which only one of two runs has is a difference too.
    classes = {key: json.dumps(settings.value(key), sort_keys=True) for key in CLASS_KEYS}
    identity = {key: value for key, value in identity.items() if not key.startswith(CLASS_KEYS)}
    # The first release knew a folder by its path alone.
    contents = {k: v for k, v in settings.file_contents().items() if before.get(k) != identity[k]}
    return identity | classes | contents
