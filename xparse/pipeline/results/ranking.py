"""The table that ranks the runs of a sweep."""

from collections.abc import Iterable
from pathlib import Path

from xparse.pipeline.run_folder import IDENTITY, METRICS, is_finished, read_json


def rank_runs(roots: Iterable[Path]) -> list[dict[str, object]]:
    """Best objective first, with the settings in which the runs differ. Test scores never rank."""
    folders = sorted({file.parent for root in roots for file in root.rglob(IDENTITY)})
    settings = [read_json(folder / IDENTITY)["settings"] for folder in folders]
    keys = dict.fromkeys(key for run in settings for key in run)
    varied = [key for key in keys if any(run.get(key) != settings[0].get(key) for run in settings)]
    rows = []
    for folder, run in zip(folders, settings, strict=True):
        metrics = read_json(folder / METRICS) if is_finished(folder) else {}
        rows.append(
            {
                "run": str(folder),
                "finished": bool(metrics),
                "objective": metrics.get("objective"),
                "test LAS": metrics.get("test", {}).get("LAS"),
                **{key: run.get(key) for key in varied},
            }
        )
    return sorted(rows, key=lambda row: (row["objective"] is None, -(row["objective"] or 0)))


def format_ranking(rows: list[dict[str, object]]) -> str:
    def cell(value: object) -> str:
        text = f"{value:.4g}" if isinstance(value, float) else "-" if value is None else str(value)
        return text if text.isprintable() else ascii(text)

    table = [list(rows[0]), *([cell(value) for value in row.values()] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in table)
