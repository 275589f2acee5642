"""One whole run: from settings to an export, its metrics and its report."""

import json
import logging
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import yaml

from xparse.corpus.supervision_file import write_supervision
from xparse.model.export import update_card
from xparse.pipeline import run_folder
from xparse.pipeline.context import RunContext, Trained
from xparse.pipeline.regimes import train_regime
from xparse.pipeline.results.loggers import log_results, open_loggers
from xparse.pipeline.results.scoring import gold_scores, held_out_scores
from xparse.pipeline.results.summary import projection_metrics, with_projection
from xparse.pipeline.run_data import RunData
from xparse.pipeline.run_folder import METRICS, flattened
from xparse.pipeline.settings import CLASS_KEYS, ROLES, RunSettings, checked
from xparse.project.methods import project_corpus
from xparse.report.contents import HELD_OUT, RunReport
from xparse.report.page import write_report
from xparse.support.atomic import open_output
from xparse.support.cache import StageCache
from xparse.training.runtime import Runtime, is_first_process

log = logging.getLogger(__name__)

# A run may go on under other values of these: they say where it happens, not what it learns.
_CIRCUMSTANCES = ("output_dir", "cache_dir", "overwrite", "trainer.", "logger.", "search.")
_MAIN_SCORES = ("UAS", "LAS", "UPOS", "CLAS")


def train(settings: RunSettings) -> dict[str, Any]:
    """Run or resume, and return what `output_dir/metrics.json` holds."""
    settings = checked(settings)
    folder, data = Path(settings.output_dir).expanduser(), RunData(settings.data)
    identity = _identity(settings, data)
    runtime = Runtime(settings.trainer, folder, StageCache(settings.cache_dir))
    runtime.check_devices()
    project_corpus([], settings.projection)  # reads the rule and correction files now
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
            metrics = _finish(trained, run, folder, identity)
            log_results(loggers, metrics, folder / "model")
        run_folder.write_json(folder / METRICS, metrics)  # last, as it marks the run finished
    log.info("The parser is in %s, and the report in %s", folder / "model", folder / "report.html")
    return metrics


def _identity(settings: RunSettings, data: RunData) -> dict[str, Any]:
    """The settings that shape the result. Files count by content, so they may be moved."""
    flat = flattened(asdict(settings))
    identity = {key: value for key, value in flat.items() if not key.startswith(_CIRCUMSTANCES)}
    del identity["data.test"]
    for role in set(ROLES) - {"test"}:
        identity[f"data.{role}"] = data.key(role)[:12] if data.paths[role] else None
    # As text, so that an argument which only one of two runs has is a difference too.
    classes = {key: json.dumps(settings.value(key), sort_keys=True) for key in CLASS_KEYS}
    identity = {key: value for key, value in identity.items() if not key.startswith(CLASS_KEYS)}
    return identity | classes | settings.file_contents()


def _finish(
    trained: Trained, run: RunContext, folder: Path, identity: dict[str, Any]
) -> dict[str, Any]:
    parser, data = trained.parser, run.data
    metrics: dict[str, Any] = dict(trained.notes)
    if data.paths["dev"]:
        metrics["dev"] = gold_scores(parser, run, "dev")
    elif scores := held_out_scores(trained, run):
        metrics["held_out"] = scores
    decisive = metrics.get("dev") or metrics.get("held_out") or {}
    metrics["objective"] = decisive.get("LAS") or decisive.get("UAS")
    shown = {
        k: Path(v).name if isinstance(v, str) and Path(v).is_absolute() else v
        for k, v in identity.items()
    }
    parser.card = {
        "data": {
            role: [path.name for path in data.paths[role]] for role in ROLES if data.paths[role]
        },
        "settings": {
            key: value for key, value in shown.items() if key.removeprefix("data.") not in ROLES
        },
        "scores": _main_scores(metrics),
    }
    parser.save(folder / "model")
    if data.paths["test"]:
        metrics["test"] = gold_scores(parser, run, "test")
        parser.card["scores"] = _main_scores(metrics)
        update_card(parser, folder / "model")
    report = RunReport(
        title=folder.resolve().name,
        settings={
            key: str(value)
            for key, value in (parser.card["settings"] | parser.card["data"]).items()
            if value is not None
        },
        curves=run.curves,
        scores=parser.card["scores"],
    )
    if trained.trees is not None:
        write_supervision(trained.trees, folder / "projected.conllu")
        report = with_projection(report, run.projection, trained.trees)
        metrics["projection"] = projection_metrics(report)
    write_report(report, folder / "report.html")
    return metrics


def _main_scores(metrics: dict[str, Any]) -> dict[str, dict[str, float]]:
    titles = {"held_out": HELD_OUT, "dev": "dev", "test": "test"}
    return {
        title: {
            key: round(metrics[name][key], 2)
            for key in _MAIN_SCORES
            if metrics[name].get(key) is not None
        }
        for name, title in titles.items()
        if name in metrics
    }
