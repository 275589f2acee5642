"""Trying the encoder on the target, and what follows for the rest of the run."""

import json
import logging
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from xparse.align.similarity import encoder_priors, encoder_skill
from xparse.corpus.parallel.matching import match_side
from xparse.corpus.supervision import Supervision
from xparse.pipeline.plan import Job, step
from xparse.pipeline.run_data import Target, Text
from xparse.pipeline.steps.encoding import EncodedText
from xparse.pipeline.steps.projecting import Projection
from xparse.pipeline.steps.source_parsing import SourceParser
from xparse.pretrained.vectors import FrozenEncoder
from xparse.transfer.encoder_fit import EncoderFit, encoder_fit

log = logging.getLogger(__name__)

_SAMPLE_SENTENCES, _VOTING_SENTENCES = 500, 20_000
_COMPARED_SOURCES, _COMPARED_PAIRS = 2, 1000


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
        skills = np.zeros(len(encoders))
        for source in sources[:_COMPARED_SOURCES]:
            pairs = zip(match_side(target.passages, source.sentences), target.passages, strict=True)
            sample = list(islice(filter(all, pairs), _COMPARED_PAIRS))
            left, right = [pair[0] for pair in sample], [pair[1] for pair in sample]
            skills += [
                encoder_skill(left, right, encoder_priors(left, right, e)) or 0 for e in encoders
            ]
        path.write_text(json.dumps((skills / min(len(sources), _COMPARED_SOURCES)).tolist()))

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
