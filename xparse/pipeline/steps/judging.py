"""Trying the encoder on the target, and what follows for the rest of the run."""

import json
import logging
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import islice
from pathlib import Path
from statistics import mean

import numpy as np

from xparse.corpus.supervision import Supervision
from xparse.pipeline.plan import Job, step
from xparse.pipeline.run_data import Target, Text
from xparse.pipeline.steps.encoding import EncodedTarget, EncodedText, aligning_skill
from xparse.pipeline.steps.projecting import Projection
from xparse.pipeline.steps.source_parsing import SourceParser
from xparse.pretrained.vectors import FrozenEncoder
from xparse.support.batches import spread_indices
from xparse.transfer.encoder_fit import EncoderFit, encoder_fit

log = logging.getLogger(__name__)

_SAMPLE_SENTENCES, _VOTING_SENTENCES = 500, 20_000


@dataclass(frozen=True)
class Judgement:
    fit: EncoderFit
    zero_shot: list[Supervision]  # a sample of the target, as the multilingual parser sees it


@step("Compare the encoders", cached=True, decides=True)
def choose_encoder(
    job: Job, encoders: Sequence[FrozenEncoder], target: Target, sources: Sequence[Text]
) -> FrozenEncoder:
    """The one that finds most of the links of which the statistical aligner is sure."""

    def write(path: Path) -> None:
        found = (aligning_skill(encoder, target, sources) for encoder in encoders)
        path.write_text(json.dumps([mean(skills or [0]) for skills in found]))

    skills = json.loads(job.runtime.cache.entry("encoder-fits", job.key, write).read_text())
    for encoder, skill in zip(encoders, skills, strict=True):
        log.info("%s finds %.0f%% of the sure links", encoder.name, 100 * skill)
    best = encoders[int(np.argmax(skills))]
    log.info("Going on with %s", best.name)
    return best


@step("Judge the encoder", cached=True)
def judge_encoder(
    job: Job,
    multilingual: SourceParser,
    projection: Projection,
    target: EncodedTarget,
    text: EncodedText,
) -> Judgement:
    """On the user's own text if there is enough, and else on the parallel text."""
    sentences = text.sentences if text.is_enough else projection.trees.sentences
    chosen = spread_indices(len(sentences), _SAMPLE_SENTENCES)
    sample = [sentences[index] for index in chosen]
    if text.is_enough or target.vectors:
        whole = text.vectors if text.is_enough else projection.by_tree(target.vectors or ())
        vectors: Sequence[np.ndarray] = [whole[index] for index in chosen]
    else:
        assert multilingual.encoder is not None
        vectors = multilingual.encoder.vectors(sample)
    parses = list(multilingual.parser.analyse(sample, vectors))

    def write(path: Path) -> None:
        voting, tagged = islice(projection.trees, _VOTING_SENTENCES), [p.sentence for p in parses]
        path.write_text(json.dumps(asdict(encoder_fit(voting, tagged, text.is_enough))))

    # Through the cache, so that all ranks come to the same decision.
    entry = job.runtime.cache.entry("encoder-fits", job.key, write)
    fit = EncoderFit(**json.loads(entry.read_text()) | {"can_align": bool(target.vectors)})
    return Judgement(fit, parses)
