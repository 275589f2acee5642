"""Training one parser on supervision of any kind."""

import signal
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import torch
from pytorch_lightning.utilities.exceptions import SIGTERMException

from xparse.corpus.supervision import Distribution, Supervision
from xparse.model.biaffine import BiaffineNetwork
from xparse.model.inputs import encode_targets
from xparse.model.parser import Parser
from xparse.model.vocabulary import Vocabulary
from xparse.support.errors import InputError
from xparse.support.spool import Computed, Spool
from xparse.training.batching import EncodedCorpus
from xparse.training.checkpoints import read_checkpoint
from xparse.training.module import Curves, ParserModule
from xparse.training.runtime import Runtime
from xparse.training.settings import ParserSettings

if TYPE_CHECKING:
    from xparse.pretrained.vectors import FrozenEncoder


@dataclass(frozen=True)
class TrainingSet:
    """Supervision, and beside it a frozen encoder's vectors if one is used."""

    examples: Sequence[Supervision]
    vectors: Sequence[np.ndarray] | None = None

    def __len__(self) -> int:
        return len(self.examples)

    def subset(self, indices: Sequence[int]) -> "TrainingSet":
        return TrainingSet.gather([self], [(0, index) for index in indices])

    @staticmethod
    def join(parts: Sequence["TrainingSet"]) -> "TrainingSet":
        places = [
            (number, index) for number, part in enumerate(parts) for index in range(len(part))
        ]
        return TrainingSet.gather(parts, places)

    @staticmethod
    def gather(parts: Sequence["TrainingSet"], places: Sequence[tuple[int, int]]) -> "TrainingSet":
        examples = Computed(len(places), lambda i: parts[places[i][0]].examples[places[i][1]])
        vectors = [part.vectors or () for part in parts]
        if not any(vectors):
            return TrainingSet(examples)
        return TrainingSet(
            examples, Computed(len(places), lambda i: vectors[places[i][0]][places[i][1]])
        )


def train_parser(
    train: Sequence[Supervision],
    dev: Sequence[Supervision] = (),
    settings: ParserSettings | None = None,
    runtime: Runtime | None = None,
) -> Parser:
    """Train on one language. With `dev`, the weights that score best on it are kept."""
    settings, runtime = settings or ParserSettings(), runtime or Runtime()
    frozen = frozen_encoder(settings, runtime)
    if frozen is None:
        return fit(TrainingSet(train), TrainingSet(dev), settings, runtime)[0]
    vectors = frozen.vectors([example.sentence for part in (train, dev) for example in part])
    both = TrainingSet([*train, *dev], vectors)
    sets = both.subset(range(len(train))), both.subset(range(len(train), len(both)))
    return with_frozen_encoder(fit(*sets, settings, runtime)[0], frozen, vectors.mean)


def frozen_encoder(settings: ParserSettings, runtime: Runtime) -> "FrozenEncoder | None":
    encoder = settings.encoder
    if not encoder.is_frozen:
        return None
    from xparse.pretrained.vectors import FrozenEncoder

    name = encoder.name or ""
    return FrozenEncoder(name, encoder.layers, encoder.pooling, runtime.device, runtime.cache)


def with_frozen_encoder(parser: Parser, frozen: "FrozenEncoder", mean: np.ndarray | None) -> Parser:
    """Give a parser trained on cached vectors the encoder, and the mean, to compute them."""
    features = parser.network.encoder.transformer
    assert features is not None
    features.encoder = frozen.encoder.to(features.centre.device)
    if mean is not None:
        features.centre.copy_(torch.from_numpy(mean))
    return parser


def new_parser(
    train: TrainingSet,
    settings: ParserSettings,
    words: Iterable[str] | None = None,
    inherited: Vocabulary | None = None,
) -> Parser:
    encoder = settings.encoder
    if words is None:
        words = (word for example in train.examples for word in example.sentence.words)
    vocabulary = Vocabulary.build(train.examples, words if encoder.reads_spelling else ())
    if inherited and {*vocabulary.tags} <= {*inherited.tags}:
        vocabulary = replace(vocabulary, tags=inherited.tags)
    if inherited and {*vocabulary.labels} <= {*inherited.labels}:
        vocabulary = replace(vocabulary, labels=inherited.labels)
    shape = train.vectors[0].shape[1:] if encoder.is_frozen and train.vectors else None
    tuned = None
    if encoder.kind == "transformer" and encoder.tune:
        from xparse.pretrained.encoder import WordEncoder

        tuned = WordEncoder.load(encoder.name or "", encoder.layers, encoder.pooling)
        tuned.tune_top(encoder.tune)
        shape = (len(tuned.layers), tuned.width)
    torch.manual_seed(settings.seed)
    network = BiaffineNetwork(vocabulary, encoder, settings.network, shape)
    if features := network.encoder.transformer:
        features.encoder = tuned
    return Parser(network.train(), vocabulary, encoder)


def encode_corpus(
    parser: Parser,
    corpus: TrainingSet,
    given_tags: Callable[[Supervision], Distribution] | None = None,
) -> EncodedCorpus:
    lengths = []

    def encode(example: Supervision) -> dict[str, np.ndarray]:
        lengths.append(len(example))
        inputs = parser.encode(
            example.sentence,
            parser.transformer,
            given_tags(example) if given_tags else example.tags,
        )
        return inputs | encode_targets(example, parser.vocabulary)

    examples = Spool(map(encode, corpus.examples))
    vectors = corpus.vectors if parser.encoder.is_frozen else None
    return EncodedCorpus(examples, lengths, vectors, parser.transformer)


@torch.no_grad()
def _inherit(parser: Parser, start: Parser) -> None:
    """Take over a parser's weights. Inputs that it lacks come last, and start without effect."""
    own = parser.network.state_dict()
    for name, values in start.network.state_dict().items():
        if values.shape == own[name].shape:
            own[name].copy_(values)
        elif name.endswith("weight_ih_l0"):
            own[name].zero_()[:, : values.shape[1]] = values


def _with_dropout(settings: ParserSettings, train: TrainingSet) -> ParserSettings:
    """A corpus that is seen only a few times is not memorized, and much dropout only slows it."""
    if settings.network.dropout is not None:
        return settings
    optim = settings.optim
    sample = train.examples[:: max(1, len(train) // 500)]
    words = sum(map(len, sample)) / len(sample) * len(train)
    steps_a_pass = words / (optim.batch_words * optim.accumulate)
    dropout = 0.3 if optim.steps(steps_a_pass) / steps_a_pass >= 6 else 0.07
    return replace(settings, network=replace(settings.network, dropout=dropout))


def _teaching(corpus: TrainingSet) -> TrainingSet:
    """The sentences that say anything."""
    return corpus.subset(
        [
            index
            for index, example in enumerate(corpus.examples)
            if example.weights.any()
            and (
                example.heads.any()
                or example.tags.probabilities.any()
                or any(example.sentence.labels)
            )
        ]
    )


def fit(
    train: TrainingSet,
    dev: TrainingSet,
    settings: ParserSettings,
    runtime: Runtime,
    stage: str = "parser",
    words: Iterable[str] | None = None,
    start: Parser | None = None,
    given_tags: Callable[[Supervision], Distribution] | None = None,
) -> tuple[Parser, Curves]:
    """Train, going on from the stage's checkpoint if there is one.

    Spelling features are taken from `words`, by default those of the training set. `start`
    lends its weights. `given_tags` makes the input of a parser that reads tags.
    """
    train, dev = _teaching(train), _teaching(dev)
    if not len(train):
        raise InputError("there is nothing to train on: no sentence has a head, label or tag")
    settings = _with_dropout(settings, train)
    parser = new_parser(train, settings, words, start.vocabulary if start else None)
    if start is not None:
        _inherit(parser, start)
    dev_corpus = encode_corpus(parser, dev) if len(dev) else None
    module = ParserModule(
        parser.network, settings, encode_corpus(parser, train, given_tags), dev_corpus, stage
    )
    checkpoint = runtime.checkpoint(stage)
    saved = read_checkpoint(checkpoint) if checkpoint and checkpoint.exists() else None
    if saved and saved["progress"]["finished"]:
        module.on_load_checkpoint(saved)
    else:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="pytorch_lightning|lightning_fabric")
            trainer = runtime.build_trainer(
                stage,
                max_epochs=module.checks,
                accumulate_grad_batches=settings.optim.accumulate,
                gradient_clip_val=settings.optim.clip or None,
            )
            try:
                trainer.fit(module, ckpt_path=checkpoint if saved else None, weights_only=True)
            except SIGTERMException:  # Lightning would exit with 0, as if the run were done
                raise SystemExit(128 + signal.SIGTERM) from None
            except SystemExit:
                if trainer.interrupted and not trainer.received_sigterm:
                    raise KeyboardInterrupt from None
                raise
    parser.network.load_state_dict(module.best_weights, strict=False)
    parser.network.eval()
    return parser.to(runtime.device), module.curves
