"""A run's settings. The Hydra configs fill these classes, which reject unknown keys."""

from collections.abc import Callable, Collection
from dataclasses import asdict, dataclass, field, fields, replace
from functools import reduce
from pathlib import Path
from typing import Any

import torch
from pydantic import TypeAdapter, ValidationError

from xparse.adapt.recipes import Recipes
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.sentence import MAX_WORDS
from xparse.model.encoders.table import ENCODERS, POOLINGS, EncoderSettings
from xparse.model.settings import NetworkSettings
from xparse.project.methods import ProjectionSettings
from xparse.select.perplexity import METHODS as SELECTION_METHODS
from xparse.select.perplexity import SelectionSettings
from xparse.support.bounds import Count, Natural, NotNegative, Positive, Rate
from xparse.support.cache import content_key
from xparse.support.errors import InputError
from xparse.support.stored_files import file_digest
from xparse.training.optimizers import build_optimizer, build_schedule
from xparse.training.settings import OptimSettings, ParserSettings, TrainerSettings

REGIMES = ("both", "projection", "delex", "supervised", "base")
DEFAULT_ENCODER = "FacebookAI/xlm-roberta-base"
# The keys of `data` that each take files, folders and treebank names.
ROLES = ("target", "sources", "treebanks", "dev", "test", "gold", "alignments", "text")
# Settings that name a class, and take whatever arguments it does.
CLASS_KEYS = ("optim.optimizer", "optim.schedule")
# The other settings that may name a file.
FILE_KEYS = (
    "data.tag_map",
    "data.words",
    "data.word_classes",
    "align.morphemes",
    "projection.rules",
    "projection.corrections",
)
_BY_REGIME = -1
# Fused trees have too many mistakes to repay longer training.
_STEPS_OF_BOTH = 1500


def specs(value: Any) -> list[str]:
    """The names in a setting that takes one or a list."""
    if isinstance(value, list | tuple):
        return list(map(str, value))
    return [] if value is None else [str(value)]


@dataclass(frozen=True)
class DataSettings:
    """The fields typed `Any` take a file, a folder, `ud:NAME`, `bible:NAME` or a list of these."""

    target: Any = None
    sources: Any = None
    treebanks: Any = None
    dev: Any = None
    test: Any = None
    gold: Any = None  # corrected trees, to which the trained parser is adapted
    alignments: Any = None  # Pharaoh files, one for each source
    source_parser: str | None = None  # an export that parses the sources without trees
    tag_map: str | None = None
    target_tags: bool = False  # use the target's own tags under projection and both
    format: str = "auto"
    encoding: str | None = None
    max_words: Count = MAX_WORDS
    skip_long: bool = False
    text: Any = None  # untranslated text of the kind that is to be parsed
    words: str | None = None  # a table of words and their possible tags, or a dictionary
    word_classes: str | None = None  # a table of the dictionary's classes and their tags
    side: str | None = None  # the target's language, column or tier, in a file with several
    letters: str = ""  # marks that are letters in the target language
    orthography: str = "learned"  # `generic` looks for no such marks, and for no language
    join_lines: bool = False  # of hard-wrapped text
    base: Any = None  # an export of `regime=base`, or a list of them

    @property
    def bases(self) -> list[str]:
        return specs(self.base)

    @property
    def reading(self) -> ReadOptions:
        # Another aligner's links count the words between spaces.
        limits = self.max_words, self.skip_long, bool(self.alignments)
        return ReadOptions(
            self.format, self.encoding, *limits, self.side, self.letters, self.join_lines
        )


@dataclass(frozen=True)
class BaseSettings:
    """How a base parser is trained: under `regime=base`, or for `encoder=auto`."""

    steps: Natural = 1000  # at most; with 0, `auto` takes the encoder as it is, frozen
    batch_words: Count = 400
    tune: int = 6
    lr: Positive = 2e-3
    encoder_lr: Positive = 1.5e-4
    encoder_dropout: Rate = 0.0  # it is slow on a CPU, and one pass needs none
    width: Count = 384
    target_steps: Count = 200  # at most, of tuning it on the target under `regime=both`
    target_batch_words: Count = 300


@dataclass(frozen=True)
class AlignSettings:
    encoder: str | None = "same"  # the parser's transformer if it has one; a name; or none
    morphemes: str | None = None  # analyses by which the target aligns on head morphemes


@dataclass(frozen=True)
class TransferSettings:
    """How `both` fuses a parser trained on the source treebanks with the projection."""

    reorder: bool = True
    grammar: bool = True
    projective: bool = True
    compounds: bool = True
    votes: NotNegative = 1.5  # the projection's exponent beside the parser's 1
    rehearse: bool = True
    steps: Count = 1200
    source_steps: Count = 9000  # at most, for each parser of sources that have no trees
    sharpness: Positive = 2.0  # the exponent of link posteriors
    refill: bool = True
    word_vectors: bool = True
    text_steps: Natural = 300  # of self-training on data.text
    batch_words: Count | None = None  # of the helper parsers; by default optim.batch_words
    same_sizes: bool = True  # the helper parsers have the sizes under `model`
    balance: str = "language"  # or `file`: what gets an equal share of a sample of the treebanks


@dataclass(frozen=True)
class LoggerSettings:
    kind: str = "csv"
    project: str = "xparse"
    entity: str | None = None
    group: str | None = None
    offline: bool = False
    upload: bool | None = None  # the export; by default yes, but not from a sweep or a search


@dataclass(frozen=True)
class SearchSettings:
    """An Optuna search. `space` maps a key to a list of choices, or to `low`, `high` and `log`."""

    trials: Natural = 0
    space: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class RunSettings:
    """All that `xparse train` takes, with a field for each top-level key."""

    regime: str = "both"
    seed: Natural = 1
    output_dir: str = "outputs/run"
    cache_dir: str | None = None
    overwrite: bool = False
    keep_checkpoints: bool = False  # once the run is finished
    data: DataSettings = field(default_factory=DataSettings)
    encoder: EncoderSettings = field(default_factory=lambda: EncoderSettings("auto"))
    model: NetworkSettings = field(default_factory=NetworkSettings)
    optim: OptimSettings = field(default_factory=lambda: OptimSettings(max_steps=_BY_REGIME))
    base: BaseSettings = field(default_factory=BaseSettings)
    align: AlignSettings = field(default_factory=AlignSettings)
    projection: ProjectionSettings = field(default_factory=ProjectionSettings)
    selection: SelectionSettings = field(default_factory=SelectionSettings)
    transfer: TransferSettings = field(default_factory=TransferSettings)
    recipes: Recipes = field(default_factory=Recipes)
    trainer: TrainerSettings = field(default_factory=TrainerSettings)
    logger: LoggerSettings = field(default_factory=LoggerSettings)
    search: SearchSettings = field(default_factory=SearchSettings)

    @property
    def parser(self) -> ParserSettings:
        return ParserSettings(self.encoder, self.model, self.optim, self.seed)

    @property
    def encoder_names(self) -> list[str]:
        return self.encoder.candidates or specs(self.encoder.name)

    @property
    def base_parser(self) -> ParserSettings:
        """A transformer under a biaffine scorer, with no spelling and no BiLSTM."""
        base, sixth = self.base, max(1, self.base.width // 6)
        encoder = replace(self.encoder, kind="transformer", chars=False, tune=base.tune)
        encoder = replace(
            encoder, lr=base.encoder_lr, dropout=base.encoder_dropout, name=None, candidates=None
        )
        network = NetworkSettings(3 * sixth, layers=0, arc=4 * sixth, label=sixth, dropout=0.1)
        optim = OptimSettings(
            lr=base.lr,
            warmup=0.08,
            batch_words=base.batch_words,
            epochs=3,
            checks=5,
            max_steps=max(1, min(base.steps, self.transfer.source_steps)),
        )
        return ParserSettings(encoder, network, optim)

    def value(self, key: str) -> Any:
        return reduce(getattr, key.split("."), self)

    def file_contents(
        self, keys: Collection[str] = FILE_KEYS, hashed: Callable[[Path], str] = file_digest
    ) -> dict[str, str]:
        """For each of the keys that names a file or folder, what stands for it wherever it lies."""
        paths = {key: Path(self.value(key)).expanduser() for key in keys if self.value(key)}
        return {
            key: f"{path.name} {content_key(path, hashed=hashed)[:12]}"
            for key, path in paths.items()
            if path.exists()
        }


def with_value(settings: Any, key: str, value: Any) -> Any:
    name, _, rest = key.partition(".")
    return replace(
        settings, **{name: with_value(getattr(settings, name), rest, value) if rest else value}
    )


_CHOICES: dict[str, Collection[str]] = {
    "regime": REGIMES,
    "encoder.kind": (*ENCODERS, "auto"),
    "encoder.pooling": POOLINGS,
    "data.orthography": ("learned", "generic"),
    "transfer.balance": ("language", "file"),
    **{
        f"recipes.{r.name}.source_trees": ("rehearsed", "refilled", "none") for r in fields(Recipes)
    },
    "optim.loss": ("head", "crf"),
    "selection.method": SELECTION_METHODS,
    "logger.kind": ("csv", "wandb", "none"),
    "trainer.accelerator": ("auto", "cpu", "gpu", "cuda"),
    "trainer.strategy": ("auto", "ddp", "ddp_find_unused_parameters_true"),
    "trainer.precision": ("32-true", "bf16-mixed", "16-mixed"),
}
_BOUNDS = TypeAdapter(RunSettings)


def _check_bounds(settings: RunSettings) -> None:
    """Types are left alone, as a program may well give a `Path` for a `str`."""
    try:
        _BOUNDS.validate_python(asdict(settings))
    except ValidationError as error:
        for fault in error.errors():
            if fault["type"].startswith(("greater_than", "less_than")):
                key = ".".join(part for part in fault["loc"] if isinstance(part, str))
                wanted = fault["msg"].replace("Input should", "must")
                raise InputError(f"{key}={settings.value(key)}: {wanted}") from None


def _try_optimizer(optim: OptimSettings) -> None:
    """A mistyped class or argument must not wait for the stages before training."""
    groups = [{"params": [torch.zeros(1, 1, requires_grad=True)]}]
    optimizer = build_optimizer(optim.optimizer, groups, optim.lr, optim.weight_decay)
    build_schedule(optim.schedule, optimizer, optim.max_steps, optim.warmup)


def _as_base(settings: RunSettings) -> RunSettings:
    """Under `regime=base`, the keys that are left at their defaults take the base's values."""
    usual, base = RunSettings(), settings.base_parser
    name = settings.encoder.name or DEFAULT_ENCODER
    parts = {
        "encoder": replace(base.encoder, name=name),
        "model": base.network,
        "optim": base.optim,
    }
    for section, values in parts.items():
        for name, value in vars(values).items():
            if settings.value(key := f"{section}.{name}") == usual.value(key):
                settings = with_value(settings, key, value)
    return settings


def checked(settings: RunSettings) -> RunSettings:
    """The settings with their open choices made. A faulty value is an error that names its key.

    `encoder=auto` with a name stays open: the data decides it.
    """
    if settings.regime == "base":
        settings = _as_base(settings)
    if settings.optim.max_steps == _BY_REGIME:
        most = _STEPS_OF_BOTH if settings.regime == "both" else OptimSettings.max_steps
        settings = replace(settings, optim=replace(settings.optim, max_steps=most))
    has_base, is_judged = bool(settings.data.base), settings.regime in ("both", "projection")
    if settings.encoder.kind == "auto":
        kind = "tags" if settings.regime == "delex" else "chars"
        if has_base or settings.encoder_names:
            kind = "auto" if is_judged else "transformer"
        settings = with_value(settings, "encoder.kind", kind)

    def require(key: str, holds: bool, wanted: str) -> None:
        if not holds:
            raise InputError(f"{key}={settings.value(key)}: {wanted}")

    for key, choices in _CHOICES.items():
        require(key, settings.value(key) in choices, f"choose from {', '.join(choices)}")
    _check_bounds(settings)
    selection, encoder, data = settings.selection, settings.encoder, settings.data
    if selection.candidates:
        wanted = "needs regime=delex, and data.dev as the sample to choose on"
        require("selection.candidates", settings.regime == "delex" and bool(data.dev), wanted)
    if encoder.kind == "auto" or encoder.is_pretrained:
        require(
            "encoder.name",
            bool(settings.encoder_names) or has_base,
            "name a Hugging Face hub id or folder",
        )
    else:
        require(
            "encoder.name",
            not settings.encoder_names,
            "has no effect without encoder=transformer or auto",
        )
    if len(data.bases or settings.encoder_names) > 1:
        wanted = "several can be compared only on parallel text, under regime=both or projection"
        require("data.base" if has_base else "encoder.candidates", is_judged, wanted)
    if settings.model.projected_features and settings.regime != "supervised":
        wanted = "needs data.gold, as only corrected trees show when to doubt a projection"
        require("model.projected_features", bool(data.gold) and settings.regime != "delex", wanted)
    _try_optimizer(settings.optim)
    if settings.regime == "base":
        require("data.treebanks", bool(data.treebanks), "regime=base needs treebanks to learn from")
        require("encoder.kind", encoder.is_pretrained, "regime=base tunes a transformer")
        require("data.base", not has_base, "regime=base starts from encoder.name")
    elif not data.target and not (settings.regime == "delex" and data.treebanks):
        raise InputError("data.target is missing: name the text in the language to be parsed")
    return settings
