"""Trying the encoder on the target, and what follows for the rest of the run."""

import json
import logging
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from itertools import islice
from pathlib import Path

import numpy as np

from xparse.adapt.recipes import Recipe
from xparse.corpus.supervision import Supervision
from xparse.model.encoders.table import EncoderSettings
from xparse.pipeline.plan import Job, step
from xparse.pipeline.run_inputs import Run
from xparse.pipeline.steps.encoding import EncodedText
from xparse.pipeline.steps.projecting import Projection
from xparse.pipeline.steps.source_parsing import SourceParser
from xparse.pretrained.vectors import FrozenEncoder
from xparse.support.errors import InputError
from xparse.training.settings import ParserSettings
from xparse.transfer.encoder_fit import EncoderFit, encoder_fit

log = logging.getLogger(__name__)

_SAMPLE_SENTENCES, _VOTING_SENTENCES = 500, 20_000


@dataclass(frozen=True)
class Judgement:
    fit: EncoderFit
    zero_shot: list[Supervision]  # a sample of the target, as the multilingual parser sees it


@step("Judge the encoder", cached=True)
def judge_encoder(
    job: Job,
    multilingual: SourceParser,
    projection: Projection,
    target: Sequence[np.ndarray],
    text: EncodedText,
) -> Judgement:
    """On the user's own text if there is enough, and else on the parallel text."""
    sentences, vectors = text.sentences, text.vectors
    if not text.is_enough:
        sentences, vectors = projection.trees.sentences, projection.by_tree(target)
    chosen = np.unique(np.linspace(0, len(sentences) - 1, _SAMPLE_SENTENCES).astype(int)).tolist()
    sample = (sentences[i] for i in chosen), (vectors[i] for i in chosen)
    parses = list(multilingual.parser.analyse(*sample))

    def write(path: Path) -> None:
        voting, tagged = islice(projection.trees, _VOTING_SENTENCES), [p.sentence for p in parses]
        path.write_text(json.dumps(asdict(encoder_fit(voting, tagged, text.is_enough))))

    # Through the cache, so that all ranks come to the same decision.
    entry = job.runtime.cache.entry("encoder-fits", job.key, write)
    return Judgement(EncoderFit(**json.loads(entry.read_text())), parses)


@dataclass(frozen=True)
class Choice:
    parser: ParserSettings  # of the exported one, with `auto` decided
    frozen: FrozenEncoder | None  # whose cached vectors that trains on
    recipe: Recipe


@step("Choose the recipe")
def choose_recipe(_: Job, run: Run, judged: Judgement | None) -> Choice:
    settings, encoder, is_good = run.settings, run.settings.encoder, judged and judged.fit.is_good
    if encoder.kind == "auto":
        if judged is None:
            raise InputError("encoder=auto needs data.treebanks, with which to try the encoder")
        encoder = replace(encoder, kind="transformer") if is_good else EncoderSettings()
        reason = judged.fit.reason
        log.info("encoder=auto chose %s after trying the encoder: %s", encoder.kind, reason)
    name = "taught" if is_good else "listed" if run.data.words else "chars"
    if encoder.is_pretrained:
        name = "frozen" if encoder.is_frozen else "tuned"
    recipe: Recipe = getattr(settings.recipes, name)
    is_on = {"rehearsed": settings.transfer.rehearse, "refilled": settings.transfer.refill}
    if encoder.reads_tags or not is_on.get(recipe.source_trees):
        recipe = replace(recipe, source_trees="none")
    counts = (
        settings.regime == "both" and settings.transfer.word_vectors and not encoder.is_pretrained
    )
    parser = replace(settings.parser, encoder=encoder, word_vectors=counts)
    return Choice(parser, run.encoder if encoder.is_frozen else None, recipe)
