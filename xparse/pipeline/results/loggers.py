"""Where a run's metrics go: a CSV file, or Weights & Biases."""

import os
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

from pytorch_lightning.loggers import Logger, WandbLogger

from xparse.pipeline.run_folder import flattened
from xparse.pipeline.settings import RunSettings


class CsvLogger(Logger):
    """Appends `name,step,value` rows. Lightning's own CSV logger erases its file on resuming."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.path = path

    @property
    def name(self) -> str:
        return "csv"

    @property
    def version(self) -> int:
        return 0

    def log_hyperparams(self, *_: Any, **__: Any) -> None:
        """They are in config.yaml."""

    def log_metrics(self, metrics: Mapping[str, float], step: int | None = None) -> None:
        with self.path.open("a", encoding="utf-8") as stream:
            stream.write("" if stream.tell() else "name,step,value\n")
            shown = "" if step is None else step
            stream.writelines(f"{name},{shown},{value:.6g}\n" for name, value in metrics.items())


@contextmanager
def open_loggers(settings: RunSettings, folder: Path) -> Iterator[list[Logger]]:
    chosen = settings.logger
    loggers: list[Logger] = [] if chosen.kind == "none" else [CsvLogger(folder / "metrics.csv")]
    if chosen.kind != "wandb":
        yield loggers
        return
    import wandb

    id_file = folder / "wandb-id"
    if not id_file.exists():  # kept, so that a resumed run goes on in the same wandb run
        id_file.write_text(os.environ.get("WANDB_RUN_ID") or uuid.uuid4().hex[:12])
    run = wandb.init(
        id=id_file.read_text(),
        resume="allow",
        project=chosen.project,
        entity=chosen.entity,
        group=chosen.group,
        name="/".join(folder.resolve().parts[-2:]),
        dir=folder,
        mode="offline" if chosen.offline else None,
        config=flattened(asdict(settings)),
    )
    exit_code = 1
    try:
        yield [*loggers, WandbLogger(experiment=run)]
        exit_code = 0
    finally:
        run.finish(exit_code)  # or the next job of a multirun would join this run


def log_results(loggers: list[Logger], metrics: Mapping[str, Any], export: Path) -> None:
    numbers = {
        name.replace(".", "/"): value
        for name, value in flattened(metrics).items()
        if isinstance(value, int | float)
    }
    for logger in loggers:
        if isinstance(logger, WandbLogger):
            run = logger.experiment
            run.log(numbers)
            run.log_artifact(str(export), name=f"parser-{run.id}", type="model")
        else:
            # Names with a user's file name in them stay in metrics.json, out of spreadsheets.
            logger.log_metrics({k: v for k, v in numbers.items() if "/sources/" not in k})
