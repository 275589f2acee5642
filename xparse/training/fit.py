"""Training one parser on supervision of any kind."""

import logging
import signal
import warnings
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from pytorch_lightning.utilities.exceptions import SIGTERMException

from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_store import sentences_of
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.model.growing import with_morphology
from xparse.model.parser import Parser
from xparse.parsing.heads.table import HEADS
from xparse.support.errors import InputError
from xparse.training.building import frozen_encoder, new_parser, with_frozen_encoder
from xparse.training.checkpoints import read_checkpoint
from xparse.training.module import Curves, ParserModule
from xparse.training.runtime import Runtime
from xparse.training.settings import ParserSettings
from xparse.training.training_set import GivenTags, Inventory, TrainingSet

log = logging.getLogger(__name__)

_TOKENIZER_SENTENCES = 5000


def train_parser(
    train: Sequence[Supervision],
    dev: Sequence[Supervision] = (),
    settings: ParserSettings | None = None,
    runtime: Runtime | None = None,
) -> Parser:
    """Train on one language. With `dev`, the weights that score best on it are kept."""
    settings, runtime = settings or ParserSettings(), runtime or Runtime()
    log.info("Running on %s", runtime.described())
    if settings.encoder.is_frozen:
        frozen = frozen_encoder(settings.encoder, runtime)
        vectors = frozen.vectors([example.sentence for part in (train, dev) for example in part])
        both = TrainingSet([*train, *dev], vectors)
        sets = both.subset(range(len(train))), both.subset(range(len(train), len(both)))
        parser = with_frozen_encoder(fit(*sets, settings, runtime)[0], frozen, vectors.mean)
    else:
        parser = fit(TrainingSet(train), TrainingSet(dev), settings, runtime)[0]
    sample = (example.sentence.words for example in islice(train, _TOKENIZER_SENTENCES))
    parser = with_morphology(parser, sentences_of(train))
    return replace(parser, tokenizer=Tokenizer.from_words(sample))


def fit(
    train: TrainingSet,
    dev: TrainingSet,
    settings: ParserSettings,
    runtime: Runtime,
    stage: str = "parser",
    words: Sequence[str] | None = None,
    start: Parser | None = None,
    given_tags: GivenTags | None = None,
) -> tuple[Parser, Curves]:
    """Train, going on from the stage's checkpoint if there is one.

    Spelling features are taken from `words`, by default those of the training set. `start`
    lends its weights. `given_tags` makes the input of a parser that reads tags.
    """
    taught, checked = Inventory.of(train), Inventory.of(dev)
    if not taught.lengths:
        raise InputError("there is nothing to train on: no sentence has a head, label or tag")
    checkpoint = runtime.checkpoint(stage)
    saved = read_checkpoint(checkpoint) if checkpoint and checkpoint.exists() else None
    if saved:  # one of an earlier release goes on with the heads that it has
        layers = {name.split(".")[1] for name in saved["state_dict"]}
        taught.classes = {k: v for k, v in taught.classes.items() if HEADS[k].layer in layers}
    parser = new_parser(taught, settings, words, start)
    corpora = (
        taught.encoded(parser, given_tags),
        checked.encoded(parser) if checked.lengths else None,
    )
    module = ParserModule(parser, settings, *corpora, stage, runtime.workers)
    shapes = {name: values.shape for name, values in module.state_dict().items()}
    if saved and any(shapes.get(k, v.shape) != v.shape for k, v in saved["state_dict"].items()):
        # As when a later xparse reads the same files better, and so finds other words.
        log.warning("%s is of another network, so its stage starts again", checkpoint)
        saved = None
    if saved and saved["progress"]["finished"]:
        module.on_load_checkpoint(saved)
    else:
        if runtime.ranks:  # or the first step would time out while a rank is still preparing
            runtime.ranks.barrier()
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
    module.load_state_dict(module.best_weights, strict=False)
    module.eval().to(runtime.device)
    if parser.transformer:
        parser.transformer.requires_grad_(False)
    return parser, module.curves
