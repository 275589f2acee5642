"""Running the frozen encoder over the treebanks, the target and the user's own text."""

import json
import logging
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from xparse.align.similarity import encoder_priors, encoder_skill
from xparse.corpus.parallel.matching import match_side
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_store import sentences_of
from xparse.pipeline.plan import Job, step
from xparse.pipeline.run_data import Target, Text
from xparse.pipeline.steps.treebank_sample import Budget, Treebanks
from xparse.pretrained.stored_vectors import CorpusVectors
from xparse.pretrained.vectors import FrozenEncoder
from xparse.support.spool import Computed
from xparse.training.training_set import TrainingSet

log = logging.getLogger(__name__)

# Fewer words of the user's own say too little of the language, and of its mean vector.
_FEWEST_OWN_WORDS = 500
_TRIED_SOURCES, _TRIED_PASSAGES = 2, 300
_LEAST_SKILL = 0.4  # a little below that at which the aligner begins to trust an encoder


@dataclass(frozen=True)
class EncodedTarget:
    vectors: CorpusVectors | None
    sample: CorpusVectors  # those, or else those of its first passages
    aligner: FrozenEncoder | None


@dataclass(frozen=True)
class EncodedText:
    sentences: Sequence[Sentence]
    vectors: Sequence[np.ndarray]  # less `centre`
    is_enough: bool  # to speak for the language
    centre: np.ndarray  # [layers, width], the mean vector of the text that is to be parsed


@step("Encode the treebanks", cached=True)
def encode_treebanks(
    _: Job, treebanks: Treebanks, budget: Budget, encoder: FrozenEncoder
) -> TrainingSet:
    return TrainingSet.join(treebanks.sets(budget, encoder))


def aligning_skill(encoder: FrozenEncoder, target: Target, sources: Sequence[Text]) -> list[float]:
    """The `encoder_skill` on the first passages, for each of the first sources that has enough."""
    skills, right = [], target.passages[:_TRIED_PASSAGES]
    encoder.vectors(right)  # all its layers, which judging may want
    for source in sources[:_TRIED_SOURCES]:
        left = list(islice(match_side(target.passages, source.sentences), _TRIED_PASSAGES))
        skills.append(encoder_skill(left, right, encoder_priors(left, right, encoder)))
    return [skill for skill in skills if skill is not None]


@step("Encode the target", cached=True, version=2)
def encode_target(
    job: Job, target: Target, sources: Sequence[Text], encoder: FrozenEncoder, is_read: bool
) -> EncodedTarget:
    """An encoder that cannot link the target's words is spared all but a sample, unless a parser
    is to read its vectors regardless."""

    def write(path: Path) -> None:
        is_long = len(target.passages) > 2 * _TRIED_PASSAGES
        skills = aligning_skill(encoder, target, sources) if is_long and not is_read else []
        path.write_text(json.dumps(bool(max(skills, default=1) >= _LEAST_SKILL)))

    encoder.encoder.cutter.report_unknown(passage.words for passage in target.passages)
    if json.loads(job.runtime.cache.entry("encoder-fits", job.key, write).read_text()):
        whole = encoder.vectors(target.passages)
        return EncodedTarget(whole, whole, encoder)
    log.info("The encoder hardly knows the target, so its words are aligned by counts alone")
    return EncodedTarget(None, encoder.vectors(target.passages[:_TRIED_PASSAGES]), None)


@step("Encode the untranslated text", cached=True)
def encode_text(_: Job, text: Text, target: CorpusVectors, encoder: FrozenEncoder) -> EncodedText:
    is_enough = sum(map(len, text.sentences)) >= _FEWEST_OWN_WORDS
    own = encoder.vectors(text.sentences) if text.sentences else None
    centre = (own if own and is_enough else target).mean
    return EncodedText(text.sentences, less(own, centre) if own else [], is_enough, centre)


def less(vectors: CorpusVectors, centre: np.ndarray | None) -> Sequence[np.ndarray]:
    """The vectors less `centre`, in place of their own mean."""
    if centre is None or np.array_equal(centre, vectors.mean):
        return vectors
    shift = vectors.mean - centre
    return Computed(len(vectors), lambda index: vectors[index] + shift)


def with_vectors(
    trees: Sequence[Supervision], encoder: FrozenEncoder | None, centre: np.ndarray | None
) -> TrainingSet:
    """Trees in the target language, as a parser that is exported with `centre` sees them."""
    vectors = encoder.vectors(sentences_of(trees)) if encoder and trees else None
    return TrainingSet(trees, vectors and less(vectors, centre))


def centre_of(sentences: Sequence[Sentence], encoder: FrozenEncoder | None) -> np.ndarray | None:
    return encoder.vectors(sentences).mean if encoder and sentences else None
