"""Projecting a corpus shard by shard, and adding up what the filters and the solver did."""

import json
import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_store import SupervisionStore
from xparse.corpus.tables.word_list import WordList
from xparse.pipeline.plan import Job, step
from xparse.pipeline.steps.aligning import Aligned
from xparse.project.methods import ProjectionCounts, ProjectionSettings, project_corpus
from xparse.project.sources import sentence_places
from xparse.support.array_folder import join_array_folders
from xparse.support.batches import counted_spans
from xparse.support.cache import Shards
from xparse.support.errors import InputError
from xparse.support.spool import Computed, Spool
from xparse.transfer.listed import with_list

log = logging.getLogger(__name__)

_COUNTS = "counts.json"
_SENTENCES_A_SHARD = 500


@dataclass(frozen=True)
class Projection:
    aligned: Aligned
    trees: SupervisionStore  # those that passed the filters
    kept: list[int]  # for each tree, the index of its sentence
    dropped: dict[str, int]  # sentences, by filter

    def listed(self, words: WordList) -> Sequence[Supervision]:
        """The trees under a word list."""
        return Spool(with_list(tree, words) for tree in self.trees) if words else self.trees

    def by_tree(self, vectors: Sequence[np.ndarray]) -> Sequence[np.ndarray]:
        """From the vectors of the target's passages."""
        passages = self.aligned.target.passages
        places, spans = sentence_places(passages), [passage.spans() for passage in passages]

        def of_tree(index: int) -> np.ndarray:
            passage, part = places[self.kept[index]]
            return vectors[passage][slice(*spans[passage][part])]

        return Computed(len(self.kept), of_tree)


@step("Project the sources' trees", cached=True)
def project(
    job: Job, aligned: Aligned, settings: ProjectionSettings, sharpness: float
) -> Projection:
    """`sharpness` is the exponent of the links, for the soft method."""
    spans = counted_spans(len(aligned.sentences), _SENTENCES_A_SHARD)
    exponent = sharpness if settings.method == "soft" else 1

    def build(number: int, folder: Path) -> None:
        counts, span, kept = ProjectionCounts(), spans[number], []

        def results() -> Iterator[Supervision]:
            sharpened = (aligned.sentences[index].sharpened(exponent) for index in span)
            # The zip ends first, before the error for a corpus of which nothing is left.
            for index, tree in zip(span, project_corpus(sharpened, settings, counts), strict=False):
                if tree is not None:
                    kept.append(index)
                    yield tree

        SupervisionStore.write(results(), folder)
        (folder / _COUNTS).write_text(json.dumps({**vars(counts), "kept": kept}))

    shards = Shards("projections", job.key, len(spans), build, _join, runs_network=False)
    entry = job.entry("projections", lambda _: shards, "Projecting")
    return Projection(aligned, SupervisionStore(entry), **json.loads((entry / _COUNTS).read_text()))


@step("Apply the word list")
def apply_word_list(_: Job, projection: Projection, words: WordList) -> Sequence[Supervision]:
    return projection.listed(words.fitted(projection.trees))


def _join(parts: Sequence[Path], folder: Path) -> None:
    counts, kept = ProjectionCounts(), []
    for part in parts:
        found = json.loads((part / _COUNTS).read_text())
        kept += found["kept"]
        counts.sentences += found["sentences"]
        counts.without_tree += found["without_tree"]
        counts.dropped.update(found["dropped"])
        counts.solver.update(found["solver"])
    if counts.dropped and not kept:
        causes = ", ".join(f"{name} dropped {n:,}" for name, n in counts.dropped.most_common())
        raise InputError(f"the filters left no sentence ({causes}); loosen or remove them")
    join_array_folders(parts, folder)
    log.info("%s", counts.summary())
    (folder / _COUNTS).write_text(json.dumps({"kept": kept, "dropped": counts.dropped}))
