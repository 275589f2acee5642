"""The table that ranks the runs of a sweep."""

import logging
from collections.abc import Iterable
from pathlib import Path

from xparse.pipeline.run_folder import IDENTITY, METRICS, is_finished, read_json

log = logging.getLogger(__name__)


def rank_runs(roots: Iterable[Path]) -> list[dict[str, object]]:
    """Best objective first, with the settings in which the runs differ. Test scores never rank."""
    folders = sorted({file.parent for root in roots for file in root.rglob(IDENTITY)})
    settings = [read_json(folder / IDENTITY)["settings"] for folder in folders]
    keys = dict.fromkeys(key for run in settings for key in run)
    varied = [key for key in keys if any(run.get(key) != settings[0].get(key) for run in settings)]
    rows, regimes = [], set()
    for folder, run in zip(folders, settings, strict=True):
        metrics = read_json(folder / METRICS) if is_finished(folder) else {}
        if "held_out" in metrics:
            regimes.add(run.get("regime"))
        rows.append(
            {
                "run": str(folder),
                "finished": bool(metrics),
                "objective": metrics.get("objective"),
                "test LAS": metrics.get("test", {}).get("LAS"),
                **{key: run.get(key) for key in varied},
            }
        )
    if len(regimes) > 1:
        log.warning(
            "These runs differ in regime, and held-out trees favour the regime that made them."
            " To compare regimes, give data.dev."
        )
    return sorted(rows, key=lambda row: (row["objective"] is None, -(row["objective"] or 0)))
