"""The Lightning module.

A Lightning epoch here is the stretch between two checks, however large the corpus is. Its batches
and its random numbers follow from the seed and its number, so a resumed run repeats nothing and
ends as an unbroken one would.
"""

import logging
import math
from itertools import islice
from typing import Any

import torch
from pytorch_lightning import LightningModule
from torch import Tensor
from torch.utils.data import DataLoader

from xparse.model.inputs import Batch
from xparse.model.losses import parser_loss
from xparse.model.parser import Parser
from xparse.parsing.heads.table import HEADS
from xparse.support.batches import length_batches
from xparse.support.progress import note_progress
from xparse.training.batching import BatchShares, EncodedCorpus, shuffled_batches
from xparse.training.optimizers import build_optimizer, build_schedule, can_fuse, parameter_groups
from xparse.training.settings import ParserSettings

log = logging.getLogger(__name__)

Curves = dict[str, list[tuple[float, float]]]
_MOST_STEPS_BETWEEN_CHECKS = 1000
_FEWEST_CHECKED_AT_ONCE = 1000  # words


class ParserModule(LightningModule):
    def __init__(
        self,
        parser: Parser,
        settings: ParserSettings,
        train: EncodedCorpus,
        dev: EncodedCorpus | None,
        stage: str = "parser",
        workers: int = 0,
    ) -> None:
        super().__init__()
        self.network, self.transformer = parser.network, parser.transformer
        self.settings, self.stage = settings, stage
        self.train_corpus, self.dev_corpus, self.workers = train, dev, workers
        optim = settings.optim
        self.steps_a_pass = len(length_batches(train.lengths, optim.batch_words)) / optim.accumulate
        steps = optim.steps(self.steps_a_pass)
        wanted_checks = max(optim.checks, steps / _MOST_STEPS_BETWEEN_CHECKS)
        self.steps_a_check = math.ceil(steps / wanted_checks)
        self.checks = math.ceil(steps / self.steps_a_check)
        self.strict_loading = False  # checkpoints lack the frozen weights
        self.curves: Curves = {}
        self.best_weights: dict[str, Tensor] = {}
        self.best_score, self.checks_since_best = -1.0, 0
        self._totals: dict[str, Tensor] = {}

    def _loader(self, corpus: EncodedCorpus, batches: list[list[int]]) -> DataLoader[Any]:
        shares = BatchShares(corpus, batches, self.global_rank, self.trainer.world_size)
        return shares.loader(pinned=self.device.type == "cuda", workers=self.workers)

    def train_dataloader(self) -> DataLoader[Any]:
        optim = self.settings.optim
        count = self.steps_a_check * optim.accumulate
        start = self.global_step // self.steps_a_check * count
        batches = shuffled_batches(self.train_corpus.sizes, optim.batch_words, self.settings.seed)
        return self._loader(self.train_corpus, list(islice(batches, start, start + count)))

    def val_dataloader(self) -> Any:
        if self.dev_corpus is None:
            return []
        budget = max(_FEWEST_CHECKED_AT_ONCE, self.settings.optim.batch_words)
        return self._loader(self.dev_corpus, length_batches(self.dev_corpus.sizes, budget))

    def configure_optimizers(self) -> Any:
        optim = self.settings.optim
        optimizer = build_optimizer(
            optim.optimizer,
            parameter_groups(self.network, self.transformer, self.settings.encoder.lr),
            optim.lr,
            optim.weight_decay,
            # Lightning cannot clip the gradients of a fused optimizer under mixed precision.
            fused=self.trainer.precision == "32-true" and can_fuse(self.device),
        )
        steps = self.checks * self.steps_a_check
        schedule = build_schedule(optim.schedule, optimizer, steps, optim.warmup)
        return [optimizer], [{"scheduler": schedule, "interval": "step"}]

    def on_train_start(self) -> None:
        if self.trainer.is_global_zero:
            sentences, steps = len(self.train_corpus.lengths), self.checks * self.steps_a_check
            log.info(
                "%s: training on %d sentences, from step %d of %d",
                self.stage,
                sentences,
                self.global_step,
                steps,
            )

    def on_train_epoch_start(self) -> None:
        torch.manual_seed(hash((self.settings.seed, self.global_step, self.global_rank)) % 2**32)
        self.train()
        self._totals = {}

    def _add(self, **values: Tensor) -> None:
        # Summed on the device and read at the check, so that no step waits for the host.
        for name, value in values.items():
            self._totals[name] = self._totals.get(name, 0) + value.detach()

    def training_step(self, batch: Batch, _: int) -> Tensor:
        assert batch.targets is not None and batch.scale is not None
        note_progress(f"Training {self.stage}", self.global_step, self.checks * self.steps_a_check)
        scores = self.network(batch, self.transformer)
        loss = parser_loss(self.network, scores, batch, self.settings.optim.loss)
        self._add(loss=loss, words=batch.targets.weights.sum())
        return loss * batch.scale

    def validation_step(self, batch: Batch, _: int) -> None:
        """Agreement with the dev set: the probability that it gives each word's likeliest arc."""
        assert batch.targets is not None
        scores, (arcs, _best, weights, columns) = (
            self.network(batch, self.transformer),
            batch.targets,
        )
        heads = scores.arcs.argmax(2)

        def credit(name: str) -> Tensor:
            chosen = HEADS[name].scores(self.network, scores, heads).argmax(2, keepdim=True)
            return columns[name].gather(2, chosen)[..., 0]

        attached = arcs.gather(2, heads[..., None])[..., 0] * weights
        self._add(
            UAS=attached.sum(),
            LAS=(attached * (credit("labels") + 1 - columns["labels"].sum(2))).sum(),
            UPOS=(credit("tags") * weights).sum(),
            heads=(arcs.sum(2) * weights).sum(),
            tags=(columns["tags"].sum(2) * weights).sum(),
        )

    def on_train_epoch_end(self) -> None:
        names = sorted(self._totals)
        summed = torch.stack([self._totals[name].float() for name in names])
        total = dict(
            zip(names, self.trainer.strategy.reduce(summed, reduce_op="sum").tolist(), strict=True)
        )
        metrics = {"train_loss": total["loss"] / max(total["words"], 1e-9)}
        for name, known in (("UAS", "heads"), ("LAS", "heads"), ("UPOS", "tags")):
            if total.get(known):
                metrics[f"dev_{name}"] = 100 * total[name] / total[known]
        passes = round(self.global_step / self.steps_a_pass, 2)
        for name, value in metrics.items():
            self.curves.setdefault(name, []).append((passes, value))
        self._keep_if_best(metrics.get("dev_LAS", metrics.get("dev_UPOS")))
        if self.trainer.is_global_zero:
            shown = "  ".join(f"{name} {value:.2f}" for name, value in metrics.items())
            log.info("%s: epoch %.1f  %s", self.stage, passes, shown)
            for logger in self.loggers:
                logger.log_metrics(
                    {f"{self.stage}/{k}": v for k, v in metrics.items()}, self.global_step
                )

    def _keep_if_best(self, score: float | None) -> None:
        self.checks_since_best += 1
        if score is None or score >= self.best_score:
            self.best_score, self.checks_since_best = score or 0.0, 0
            self.best_weights = {
                name: parameter.detach().cpu().clone()
                for name, parameter in self.named_parameters()
                if parameter.requires_grad
            }
        self.trainer.should_stop |= self.is_out_of_patience

    @property
    def is_out_of_patience(self) -> bool:
        return self.checks_since_best >= self.settings.optim.patience

    def on_save_checkpoint(self, checkpoint: dict[str, Any]) -> None:
        for name, weights in self.named_parameters(remove_duplicate=False):
            if not weights.requires_grad:
                del checkpoint["state_dict"][name]
        checkpoint["progress"] = {
            "curves": self.curves,
            "best_weights": self.best_weights,
            "best_score": self.best_score,
            "checks_since_best": self.checks_since_best,
            "finished": self.is_out_of_patience or self.current_epoch + 1 >= self.checks,
        }

    def on_load_checkpoint(self, checkpoint: dict[str, Any]) -> None:
        progress = checkpoint["progress"]
        self.curves, self.best_weights = progress["curves"], progress["best_weights"]
        self.best_score, self.checks_since_best = (
            progress["best_score"],
            progress["checks_since_best"],
        )
