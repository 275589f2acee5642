"""What the run's encoder makes of the target, before any setting of the final parser matters."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from functools import cached_property
from itertools import islice
from pathlib import Path

import numpy as np

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.pipeline.steps.projecting import Projection
from xparse.project.sources import sentence_places
from xparse.support.cache import digest
from xparse.support.spool import Computed
from xparse.transfer.encoder_fit import EncoderFit, encoder_fit

# Fewer words of the user's own say too little of the language, and of its mean vector.
_FEWEST_OWN_WORDS = 500
_SAMPLE_SENTENCES = 500
_VOTING_SENTENCES = 20_000


class Witness:
    """The multilingual source parser, which has seen no word of the target, on a sample of it."""

    def __init__(self, projection: Projection) -> None:
        self.projection = projection

    @cached_property
    def has_own_text(self) -> bool:
        return sum(map(len, self.projection.data.own_text)) >= _FEWEST_OWN_WORDS

    @cached_property
    def parallel_vectors(self) -> Sequence[np.ndarray]:
        """For each projected tree, the vectors that its passage was aligned with."""
        projection = self.projection
        assert projection.frozen is not None
        vectors, kept = projection.frozen.vectors(projection.passages), projection.counts["kept"]
        passages = projection.passages
        places, spans = sentence_places(passages), [passage.spans() for passage in passages]

        def of_tree(index: int) -> np.ndarray:
            passage, part = places[kept[index]]
            return vectors[passage][slice(*spans[passage][part])]

        return Computed(len(kept), of_tree)

    @cached_property
    def centre(self) -> np.ndarray:
        """The mean vector [layers, width] of the text that is to be parsed."""
        projection = self.projection
        assert projection.frozen is not None
        text = projection.data.own_text if self.has_own_text else projection.passages
        return projection.frozen.vectors(text).mean

    @cached_property
    def own_vectors(self) -> Sequence[np.ndarray]:
        assert self.projection.frozen is not None
        vectors = self.projection.frozen.vectors(self.projection.data.own_text)
        shift = vectors.mean - self.centre
        return Computed(len(vectors), lambda index: vectors[index] + shift)

    @cached_property
    def parses(self) -> list[Supervision]:
        """Of the user's own text if there is enough, and else of the parallel text."""
        projection = self.projection
        text: Sequence[Sentence] = (
            projection.data.own_text if self.has_own_text else projection.trees.sentences
        )
        vectors = self.own_vectors if self.has_own_text else self.parallel_vectors
        chosen = np.unique(np.linspace(0, len(text) - 1, _SAMPLE_SENTENCES).astype(int)).tolist()
        parser = projection.source_parsing.multilingual
        return list(parser.analyse((text[i] for i in chosen), (vectors[i] for i in chosen)))

    @cached_property
    def fit(self) -> EncoderFit | None:
        """None without an encoder, or without treebanks to try it with."""
        projection = self.projection
        if not projection.multilingual or not projection.data.treebanks:
            return None
        trees, parsing = projection.trees, projection.source_parsing

        def write(parses: list[Supervision], path: Path) -> None:
            tagged = [parse.sentence for parse in parses]
            found = encoder_fit(islice(trees, _VOTING_SENTENCES), tagged, self.has_own_text)
            path.write_text(json.dumps(asdict(found)))

        # Through the cache, so that all ranks come to the same decision.
        key = digest([projection.key, projection.data.key("text"), parsing.multilingual_key])
        entry = projection.runtime.cached_with_training(
            "encoder-fits", key, lambda: self.parses, write
        )
        return EncoderFit(**json.loads(entry.read_text()))
