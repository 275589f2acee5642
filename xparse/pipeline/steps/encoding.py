"""Running the frozen encoder over the treebanks, the target and the user's own text."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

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

# Fewer words of the user's own say too little of the language, and of its mean vector.
_FEWEST_OWN_WORDS = 500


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


@step("Encode the target", cached=True)
def encode_target(_: Job, target: Target, encoder: FrozenEncoder) -> CorpusVectors:
    encoder.encoder.cutter.report_unknown(passage.words for passage in target.passages)
    return encoder.vectors(target.passages)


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
