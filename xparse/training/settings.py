"""How one parser is trained."""

from dataclasses import dataclass, field
from typing import Any

from xparse.model.encoders.table import EncoderSettings
from xparse.model.settings import NetworkSettings
from xparse.support.bounds import Count, Natural, NotNegative, Positive, Rate

_BUILT_IN = "xparse.training.optimizers"


@dataclass(frozen=True)
class OptimSettings:
    """The loss, the optimizer and the length of a training."""

    loss: str = "head"
    lr: Positive = 4e-3
    weight_decay: NotNegative = 0.01
    warmup: Rate = 0.05  # share of the steps
    batch_words: Count = 400  # with padding, over all devices
    accumulate: Count = 1
    clip: NotNegative = 2.0
    # A run takes `epochs` passes, but no fewer and no more steps than these.
    epochs: Count = 15
    min_steps: Natural = 300
    max_steps: Count = 6000
    checks: Count = 10  # validations, each with a checkpoint
    patience: Count = 6  # checks without a better score before stopping
    # Each is a class or function under `_target_`, and its arguments.
    optimizer: dict[str, Any] = field(default_factory=lambda: {"_target_": f"{_BUILT_IN}.adamw"})
    schedule: dict[str, Any] = field(default_factory=lambda: {"_target_": f"{_BUILT_IN}.linear"})

    @property
    def words_a_step(self) -> int:
        return self.batch_words * self.accumulate

    def steps(self, steps_a_pass: float) -> float:
        # A run's settings leave the limit to the regime with -1, and may be used outside a run.
        most = self.max_steps if self.max_steps > 0 else OptimSettings.max_steps
        return min(max(self.epochs * steps_a_pass, self.min_steps), most)


@dataclass(frozen=True)
class TrainerSettings:
    """All but `workers` go to Lightning's `Trainer` under the same names."""

    accelerator: str = "auto"
    devices: Count = 1
    num_nodes: Count = 1
    strategy: str = "auto"
    precision: str = "32-true"
    deterministic: bool = False
    workers: Natural | None = (
        None  # processes that make a rank's batches; 0 forks for no stage either
    )


@dataclass(frozen=True)
class ParserSettings:
    """What one parser reads, its sizes, and how it is trained."""

    encoder: EncoderSettings = field(default_factory=EncoderSettings)
    network: NetworkSettings = field(default_factory=NetworkSettings)
    optim: OptimSettings = field(default_factory=OptimSettings)
    seed: int = 1
    word_vectors: bool = False  # spelling features start from counts of neighbouring words
