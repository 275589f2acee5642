"""Where a run's metrics go: a CSV file, or Weights & Biases."""

import os
import uuid
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

from pytorch_lightning.loggers import Logger

from xparse.pipeline.run_folder import flattened
from xparse.pipeline.settings import RunSettings


class _MetricsLogger(Logger):
    @property
    def name(self) -> str:
        return type(self).__name__

    @property
    def version(self) -> int:
        return 0

    def log_hyperparams(self, *_: Any, **__: Any) -> None:
        """The run has recorded them."""


class WandbLogger(_MetricsLogger):
    """Each stage counts its steps from 0, so each stage's curves have an axis of their own."""

    def __init__(self, run: Any) -> None:
        super().__init__()
        self.run, self._stages = run, set[str]()

    def log_metrics(self, metrics: Mapping[str, float], step: int | None = None) -> None:
        if step is not None:
            stages = {name.rpartition("/")[0] for name in metrics}
            for stage in stages - self._stages:
                self.run.define_metric(f"{stage}/step", hidden=True)
                self.run.define_metric(f"{stage}/*", step_metric=f"{stage}/step")
            self._stages |= stages
            axes = ["trainer/global_step", *(f"{stage}/step" for stage in stages)]
            metrics = {**metrics, **dict.fromkeys(axes, step)}
        self.run.log(metrics)

    def upload(self, export: Path) -> None:
        """From where it lies. By default wandb would keep two more copies of it on this disk."""
        import wandb

        artifact = wandb.Artifact(f"parser-{self.run.id}", "model")
        artifact.add_dir(str(export), skip_cache=True, policy="immutable")
        self.run.log_artifact(artifact)


class CsvLogger(_MetricsLogger):
    """Appends `name,step,value` rows. Lightning's own CSV logger erases its file on resuming."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.path = path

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
        yield [*loggers, WandbLogger(run)]
        exit_code = 0
    finally:
        run.finish(exit_code)  # or the next job of a multirun would join this run


def log_results(loggers: Sequence[Logger], metrics: Mapping[str, Any], export: Path | None) -> None:
    """`export` is to be uploaded."""
    numbers = {
        name.replace(".", "/"): value
        for name, value in flattened(metrics).items()
        if isinstance(value, int | float)
    }
    for logger in loggers:
        if isinstance(logger, WandbLogger):
            logger.log_metrics(numbers)
            if export:
                logger.upload(export)
        else:
            # Names with a user's file name in them stay in metrics.json, out of spreadsheets.
            logger.log_metrics({k: v for k, v in numbers.items() if "/sources/" not in k})
