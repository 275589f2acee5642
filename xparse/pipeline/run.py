"""One whole run: from settings to an export, its metrics and its report."""

import logging
import pickle
import shutil
import sys
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

import yaml

from xparse.check.listing import learning_warnings
from xparse.corpus.inputs.paths import files_behind
from xparse.migrations.runs import StoredRun
from xparse.model.export import encoder_of
from xparse.parsing.hub import export_folder, is_on_hub
from xparse.pipeline import run_folder
from xparse.pipeline.costs import announce_time
from xparse.pipeline.coverage import warn_of_own_language
from xparse.pipeline.identity import named_contents, run_identity
from xparse.pipeline.plan import Plan
from xparse.pipeline.regimes.base import plan_base
from xparse.pipeline.regimes.both import plan_both
from xparse.pipeline.regimes.delex import plan_delex
from xparse.pipeline.regimes.projection import plan_projection
from xparse.pipeline.regimes.supervised import plan_supervised
from xparse.pipeline.results.loggers import log_results, open_loggers
from xparse.pipeline.results.writing import TREES, WORD_TEMPLATE
from xparse.pipeline.run_data import RunData
from xparse.pipeline.run_folder import METRICS, flattened
from xparse.pipeline.run_inputs import Run, encoders_of
from xparse.pipeline.settings import CLASS_KEYS, FILE_KEYS, RunSettings, checked, with_value
from xparse.project.methods import project_corpus
from xparse.support.atomic import open_output, refuse_overwriting
from xparse.support.cache import StageCache
from xparse.support.errors import InputError
from xparse.support.forking import spare_cores
from xparse.support.progress import noted_warnings
from xparse.training.children import Command
from xparse.training.placement import placement, warn_of_idle_tasks
from xparse.training.ranks import Ranks, training_ranks
from xparse.training.runtime import Runtime

log = logging.getLogger(__name__)

_WRITTEN = (
    TREES, WORD_TEMPLATE, METRICS, run_folder.IDENTITY, "model", "checkpoints", "metrics.csv",
    "config.yaml", "report.html",
)  # fmt: skip


_REGIMES = {
    "both": plan_both, "projection": plan_projection, "delex": plan_delex,
    "supervised": plan_supervised, "base": plan_base,
}  # fmt: skip


def train(settings: RunSettings) -> dict[str, Any]:
    """Run or resume as `settings` say. Return what `output_dir/metrics.json` holds, or on later
    ranks nothing."""
    settings, cache = checked(settings), StageCache(settings.cache_dir)
    with noted_warnings() as warnings, ExitStack() as held:
        held.callback(cache.release)
        return _run(_fetched(settings), Runtime(settings.trainer, cache=cache), warnings, held)


def planned(settings: RunSettings, reader: type[RunData] = RunData) -> tuple[Plan, Run, Runtime]:
    """The run's steps, for one process. It reads the inputs, and runs no step."""
    settings, folder = _fetched(checked(settings)), Path(settings.output_dir).expanduser()
    runtime = Runtime(settings.trainer, folder, StageCache(settings.cache_dir), ranks=Ranks())
    run = _prepared(settings, runtime, [], reader)[0]
    return _REGIMES[settings.regime](run), run, runtime


def _fetched(settings: RunSettings) -> RunSettings:
    """With the folders of the exports that it names, which may be on the hub."""
    if is_on_hub(name := settings.data.source_parser or ""):
        settings = with_value(settings, "data.source_parser", str(export_folder(name)))
    bases = [export_folder(name).expanduser() for name in settings.data.bases]
    for folder in bases:
        encoder_of(folder)  # which refuses what is no base
    return with_value(settings, "data.base", list(map(str, bases)) or None)


def _prepared(
    settings: RunSettings, runtime: Runtime, warnings: list[str], reader: type[RunData] = RunData
) -> tuple[Run, Callable[[], StoredRun]]:
    """The run, with the settings that it was begun with, and a reader of its folder's record."""
    assert runtime.folder is not None and runtime.ranks is not None
    folder, contents = runtime.folder, named_contents(settings, runtime.cache)
    stored = partial(run_folder.stored_run, folder, flattened(asdict(settings)), contents)
    goes_on = not settings.overwrite and run_folder.has_work(folder)
    for key, value in runtime.ranks.broadcast(lambda: stored().restored if goes_on else {}).items():
        settings = with_value(settings, key, value)
    data = reader(settings.data, settings.data.target_tags or settings.regime == "delex")
    _protect_inputs(settings, data, folder)
    project_corpus([], settings.projection)  # reads the rule and correction files now
    data.read_small_files()
    identity = run_identity(settings, data, contents)
    return Run(settings, data, identity, warnings, *encoders_of(settings, runtime)), stored


def _run(
    settings: RunSettings, runtime: Runtime, warnings: list[str], held: ExitStack
) -> dict[str, Any]:
    """`held` keeps the folder and the loggers for longer than the ranks stay together."""
    runtime.check_devices()
    warn_of_idle_tasks(settings.trainer)
    with training_ranks(
        placement(settings.trainer), runtime.uses_gpus, _other_rank(settings)
    ) as ranks:
        # Only the first rank looks at the folder, which changes, and whose name may hold the time.
        folder = Path(ranks.broadcast(lambda: str(Path(settings.output_dir).expanduser())))
        runtime = replace(runtime, folder=folder, ranks=ranks)
        held.enter_context(spare_cores(runtime.cores, runtime.device == "cpu"))
        run, stored = _prepared(settings, runtime, warnings)
        if changes := run_folder.changes(ranks.broadcast(lambda: run.identity), run.identity):
            raise InputError(f"its settings are not the first rank's ({'; '.join(changes)})")
        if ranks.is_first:
            held.enter_context(run_folder.claimed(folder, run.identity, settings.overwrite, stored))
        if ranks.broadcast(lambda: run_folder.is_finished(folder)):
            if not ranks.is_first:
                return {}
            log.info("%s is already finished; overwrite=true would train it again", folder)
            return run_folder.read_json(folder / METRICS)
        # Planning reads the main inputs, whose fault is then the only message.
        plan = _REGIMES[settings.regime](run)
        _check_treebanks(run)
        log.info("Running on %s", runtime.described())
        if ranks.is_first:
            announce_time(plan, run, runtime)
            with open_output(folder / "config.yaml") as stream:
                yaml.safe_dump(asdict(run.settings), stream, sort_keys=False, allow_unicode=True)
            loggers = held.enter_context(open_loggers(run.settings, folder))
            runtime = replace(runtime, loggers=loggers)
        plan.run(runtime, shared=True)
    if not ranks.is_first:
        return {}
    plan.run(runtime, shared=False)
    metrics, export = plan.results[plan.calls[-1]], folder / "model"
    log_results(runtime.loggers, metrics, None if settings.logger.upload is False else export)
    run_folder.write_json(folder / METRICS, metrics)  # last, as it marks the run finished
    if not settings.keep_checkpoints:
        shutil.rmtree(folder / "checkpoints", ignore_errors=True)
    log.info("The parser is in %s, and the report in %s", export, folder / "report.html")
    return metrics


def _check_treebanks(run: Run) -> None:
    data = run.data
    corrected = [sentence for text in data.annotated("gold") for sentence in text.sentences]
    for warning in learning_warnings(corrected, ()):
        log.warning("%s", warning)
    has_both = data.paths["target"] and data.paths["treebanks"]
    if has_both and run.settings.regime not in ("supervised", "base"):
        words = {text.name: text.word_counts for text in data.treebanks}
        warn_of_own_language(data.target.sentences, words)


def _other_rank(settings: RunSettings) -> Command:
    """Settings go as they are: spelled out as overrides, some would be read back otherwise."""
    if any(settings.value(key)["_target_"].startswith("__main__.") for key in CLASS_KEYS):
        return Command([sys.executable, *sys.orig_argv[1:]])  # only that script has the class
    given = pickle.dumps((settings, log.getEffectiveLevel()))
    return Command([sys.executable, "-P", "-m", "xparse.pipeline.other_rank"], given)


def _protect_inputs(settings: RunSettings, data: RunData, folder: Path) -> None:
    named = [settings.value(key) for key in (*FILE_KEYS, "data.source_parser", "encoder.name")]
    inputs = [
        *(f for paths in data.paths.values() for path in paths for f in files_behind(path)),
        *filter(None, named),
        *settings.data.bases,
    ]
    for name in _WRITTEN:
        refuse_overwriting(folder / name, inputs, "copy it elsewhere, or choose another output_dir")
