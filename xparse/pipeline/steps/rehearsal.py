"""Gold source trees that are made like the fused ones, to train on beside them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_store import SupervisionStore, sentences_of
from xparse.pipeline.plan import Job, step
from xparse.pipeline.steps.encoding import EncodedText
from xparse.pipeline.steps.fusing import Fusion
from xparse.pipeline.steps.target_like import Likeness, like_target
from xparse.support.array_folder import ArrayFolder
from xparse.support.batches import counted_spans
from xparse.support.cache import Shards
from xparse.support.spool import Computed, Spool
from xparse.training.training_set import TrainingSet
from xparse.transfer.compounds import without_compounds
from xparse.transfer.names import with_names
from xparse.transfer.refilling import Lexicon, refilled

_SENTENCES_A_SHARD = 1000


@dataclass(frozen=True)
class Rehearsal:
    trees: TrainingSet
    words: int

    def refilled(self, target: Iterable[Supervision], words: int, seed: int) -> TrainingSet:
        """About so many words of these trees, filled with the words of the target's trees."""
        random, sentences = np.random.default_rng(seed), sentences_of(self.trees.examples)
        chosen = random.permutation(len(sentences))[
            : math.ceil(len(sentences) * words / self.words)
        ]
        trees = Spool(sentences[index] for index in np.sort(chosen).tolist())
        filled = refilled(trees, Lexicon(target), random)
        return TrainingSet(Spool(map(Supervision.from_tree, filled)))


@step("Make the treebanks like the fused trees", cached=True)
def prepare_rehearsal(
    job: Job,
    sample: Sequence[TrainingSet],
    fusion: Fusion,
    text: EncodedText | None,
    likeness: Likeness,
) -> Rehearsal:
    """The cache holds the trees, and each vector as its (treebank, sentence, word)."""
    has_vectors = any(part.vectors for part in sample)

    def plan(key: str) -> Shards:
        target: Sequence[Supervision] = fusion.trees
        # A translation follows the order of its original, and the user's own text does not.
        if fusion.parser.encoder.is_pretrained and text and text.is_enough:
            opinions = fusion.parser.score(text.sentences, text.vectors)
            target = fusion.rules.labelled(text.sentences, with_names(text.sentences, opinions))
        marked = [TrainingSet(part.examples, _origins(n, part)) for n, part in enumerate(sample)]
        chosen = like_target(marked, target, likeness)
        spans = counted_spans(len(chosen), _SENTENCES_A_SHARD)

        def build(number: int, folder: Path) -> None:
            shard = chosen.subset(spans[number])
            examples: Iterable[Supervision] = shard.examples
            if fusion.rules.compounds is without_compounds:
                examples = map(without_compounds, examples)
            SupervisionStore.write(examples, folder)
            ArrayFolder.write(folder / "origins", shard.vectors or ())

        return Shards("rehearsals", key, len(spans), build, runs_network=False)

    entry = job.entry("rehearsals", plan, "Reordering")
    origins = ArrayFolder(entry / "origins")

    def vectors(index: int) -> np.ndarray:
        places = origins[index]
        return (sample[places[0, 0]].vectors or [])[places[0, 1]][places[:, 2]]

    found = Computed(len(origins), vectors) if has_vectors else None
    return Rehearsal(TrainingSet(SupervisionStore(entry), found), origins.rows)


def _origins(number: int, treebank: TrainingSet) -> Sequence[np.ndarray]:
    def rows(index: int) -> np.ndarray:
        words = range(len(treebank.examples[index]))
        return np.array([(number, index, word) for word in words], np.int32)

    return Computed(len(treebank), rows)
