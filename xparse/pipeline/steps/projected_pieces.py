"""Projecting a corpus piece by piece, and adding up what the filters and the solver did."""

import json
import logging
from collections.abc import Iterator, Sequence
from pathlib import Path

from xparse.corpus.aligned import AlignedSentence
from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_store import SupervisionStore
from xparse.project.methods import ProjectionCounts, ProjectionSettings, project_corpus
from xparse.support.array_folder import join_array_folders
from xparse.support.batches import counted_spans
from xparse.support.cache import Pieces
from xparse.support.errors import InputError

log = logging.getLogger(__name__)

COUNTS = "counts.json"
_SENTENCES_A_PIECE = 500


def projected_pieces(
    key: str, aligned: Sequence[AlignedSentence], sharpness: float, settings: ProjectionSettings
) -> Pieces:
    spans = counted_spans(len(aligned), _SENTENCES_A_PIECE)

    def build(number: int, folder: Path) -> None:
        counts, span, kept = ProjectionCounts(), spans[number], []

        def results() -> Iterator[Supervision]:
            sharpened = (aligned[index].sharpened(sharpness) for index in span)
            # The zip ends first, before the error for a corpus of which nothing is left.
            for index, result in zip(
                span, project_corpus(sharpened, settings, counts), strict=False
            ):
                if result is not None:
                    kept.append(index)
                    yield result

        SupervisionStore.write(results(), folder)
        (folder / COUNTS).write_text(json.dumps({**vars(counts), "kept": kept}))

    return Pieces("projections", key, len(spans), build, _join, runs_network=False)


def _join(parts: Sequence[Path], folder: Path) -> None:
    counts, kept = ProjectionCounts(), []
    for part in parts:
        found = json.loads((part / COUNTS).read_text())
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
    summary = {"kept": kept, "dropped": counts.dropped, "solver": counts.solver}
    (folder / COUNTS).write_text(json.dumps(summary))
