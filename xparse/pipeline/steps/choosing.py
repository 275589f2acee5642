"""Settling what the exported parser reads, starts from and trains on."""

import logging
from dataclasses import dataclass, replace

from xparse.adapt.recipes import Recipe
from xparse.model.base_encoder import BaseEncoder
from xparse.model.encoders.table import EncoderSettings
from xparse.model.parser import Parser
from xparse.pipeline.plan import Job, step
from xparse.pipeline.run_inputs import Run
from xparse.pipeline.settings import RunSettings
from xparse.pipeline.steps.judging import Judgement
from xparse.pretrained.vectors import FrozenEncoder
from xparse.support.errors import InputError
from xparse.training.settings import OptimSettings, ParserSettings

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Choice:
    parser: ParserSettings  # with `auto` decided
    recipe: Recipe
    frozen: FrozenEncoder | None = None  # whose cached vectors it trains on
    base: Parser | None = None  # which it starts from


@step("Choose the recipe")
def choose_recipe(
    _: Job, run: Run, found: FrozenEncoder | None, judged: Judgement | None
) -> Choice:
    settings, encoder, is_good = run.settings, run.settings.encoder, judged and judged.fit.is_good
    if encoder.kind == "auto" and run.tunes_base:
        encoder = EncoderSettings()  # its partner
    elif encoder.kind == "auto":
        if judged is None:
            raise InputError("encoder=auto needs data.treebanks, with which to try the encoder")
        encoder = replace(encoder, kind="transformer") if is_good else EncoderSettings()
        reason = judged.fit.reason
        log.info("encoder=auto chose %s after trying the encoder: %s", encoder.kind, reason)
    if not encoder.is_pretrained:
        name = "taught" if is_good else "listed" if run.data.words else "chars"
        counts = settings.regime == "both" and settings.transfer.word_vectors
        parser = replace(settings.parser, encoder=encoder, word_vectors=counts)
        return Choice(parser, _recipe(settings, name, encoder))
    if isinstance(found, BaseEncoder):
        parser = _from_base(settings, found.parser, run.tuned_layers)
        return Choice(parser, _recipe(settings, "tuned", encoder), base=found.parser)
    encoder = replace(encoder, name=found.name if found else None, candidates=None)
    recipe = _recipe(settings, "frozen" if encoder.is_frozen else "tuned", encoder)
    return Choice(
        replace(settings.parser, encoder=encoder), recipe, found if encoder.is_frozen else None
    )


def _recipe(settings: RunSettings, name: str, encoder: EncoderSettings) -> Recipe:
    recipe: Recipe = getattr(settings.recipes, name)
    is_on = {"rehearsed": settings.transfer.rehearse, "refilled": settings.transfer.refill}
    has_sources = is_on.get(recipe.source_trees) and not encoder.reads_tags
    return recipe if has_sources else replace(recipe, source_trees="none")


def _from_base(settings: RunSettings, base: Parser, layers: int) -> ParserSettings:
    """Its own network, and its own rate unless `optim.lr` is set."""
    own, optim = settings.encoder, settings.optim
    encoder = replace(base.encoder, tune=layers, lr=own.lr, dropout=own.dropout)
    if optim.lr == OptimSettings.lr:
        optim = replace(optim, lr=settings.recipes.known.lr)
    return ParserSettings(encoder, base.network.settings, optim, settings.seed)
