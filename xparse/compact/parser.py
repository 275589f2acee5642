"""A parser whose networks are ONNX graphs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from xparse.compact.session import Session
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution, Floats
from xparse.migrations.exports import Manifest
from xparse.parsing.heads.labels import IMPOSSIBLE
from xparse.parsing.inputs import Given, padded, projected_inputs, tag_inputs
from xparse.parsing.parser import BaseParser
from xparse.parsing.scores import BatchScores, LabelScores, distance_buckets
from xparse.parsing.vocabulary import Vocabulary

if TYPE_CHECKING:
    from xparse.compact.transformer import CompactTransformer
    from xparse.pretrained.windows import Pieces

_WORDS_A_BATCH, _PIECES_A_BATCH = 1024, 384  # within a processor's caches

# By the names of the graph's inputs.
_INPUTS: dict[str, Callable[[Sentence, Given, Vocabulary], np.ndarray]] = {
    "spelling": lambda sentence, _, vocabulary: vocabulary.encode_words(sentence.words),
    "tags": tag_inputs,
    "projected": lambda sentence, *_: projected_inputs(sentence),
}


class _Example(NamedTuple):
    words: int
    features: dict[str, np.ndarray]
    pieces: "Pieces | None"

    @property
    def cost(self) -> int:
        return self.pieces.count if self.pieces else self.words


@dataclass(frozen=True, repr=False, eq=False)
class CompactParser(BaseParser):
    network: Session
    label_layer: Session
    label_distance: Floats  # [buckets, labels]
    vocabulary: Vocabulary
    transformer: "CompactTransformer | None"
    folder: Path
    stored: Manifest  # what the folder's manifest says of the networks, and their checksums

    @property
    def reads_tags(self) -> bool:
        return "tags" in self.network.inputs

    def encode(
        self,
        sentence: Sentence,
        tags: Distribution | None = None,
        vectors: np.ndarray | None = None,
    ) -> _Example:
        if vectors is not None:
            raise ValueError("a compact parser cannot be given vectors")
        given, names = Given(tags), self.network.inputs
        features = {k: _INPUTS[k](sentence, given, self.vocabulary) for k in names if k in _INPUTS}
        pieces = self.transformer.split(sentence.words) if self.transformer else None
        return _Example(len(sentence), features, pieces)

    def batch_budget(self, has_vectors: bool) -> int:
        return _PIECES_A_BATCH if self.transformer else _WORDS_A_BATCH

    def network_scores(self, examples: Sequence[_Example]) -> BatchScores:
        lengths = np.array([example.words for example in examples], np.int32)
        n = int(lengths.max())
        inputs = {k: padded([e.features[k] for e in examples], n) for k in examples[0].features}
        if self.transformer:
            pieces = [example.pieces for example in examples if example.pieces]
            inputs["transformer"] = self.transformer.features(pieces, n)
        heads, words = np.arange(n + 1), np.arange(1, n + 1)[:, None]
        found = self.network.run(
            lengths=lengths, distances=distance_buckets(heads, words), **inputs
        )
        allowed = (heads <= lengths[:, None, None]) & (heads != words)
        arcs = np.where(allowed, found.pop("arcs"), np.float32(IMPOSSIBLE))
        roles = found.pop("as_dependent"), found.pop("as_head")
        columns = {name.removeprefix("column "): values for name, values in found.items()}
        return BatchScores(arcs, columns, (LabelScores(*roles, self._maps, self.label_distance),))

    def _maps(self, dependents: Floats) -> Floats:
        return self.label_layer.run(dependents=dependents)["maps"]
