"""Fusion's two passes over a corpus, for tags and then for trees, each piece by piece."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np

from xparse.corpus.supervision import Distribution, Supervision
from xparse.corpus.supervision_store import SupervisionStore
from xparse.model.parser import SentenceScores
from xparse.support.array_folder import ArrayFolder
from xparse.support.batches import counted_spans
from xparse.support.cache import Pieces, StageCache
from xparse.support.spool import Computed
from xparse.transfer.fusion import voted_tags

_SENTENCES_A_PIECE = 1000


def settled_tags(
    key: str,
    votes: Sequence[Supervision],
    opinions: Callable[[range], Iterable[SentenceScores]],
    exponent: float,
    cache: StageCache,
) -> Sequence[Distribution]:
    spans = counted_spans(len(votes), _SENTENCES_A_PIECE)

    def build(number: int, folder: Path) -> None:
        pairs = zip(spans[number], opinions(spans[number]), strict=True)
        tags = [voted_tags(votes[index], opinion, exponent) for index, opinion in pairs]
        folder.mkdir()
        encoded = ("\t".join(each.names).encode() for each in tags)
        ArrayFolder.write(folder / "names", (np.frombuffer(each, np.uint8) for each in encoded))
        flat = (each.probabilities.astype(np.float32).ravel() for each in tags)
        ArrayFolder.write(folder / "numbers", flat)

    (entry,) = cache.entries([Pieces("tags", key, len(spans), build)], "Tagging")
    texts, numbers = ArrayFolder(entry / "names"), ArrayFolder(entry / "numbers")

    def load(index: int) -> Distribution:
        names = tuple(texts[index].tobytes().decode().split("\t"))
        return Distribution(names, numbers[index].reshape(-1, len(names)))

    return Computed(len(texts), load)


def fused_pieces(key: str, count: int, fused: Callable[[range], Iterable[Supervision]]) -> Pieces:
    spans = counted_spans(count, _SENTENCES_A_PIECE)
    return Pieces(
        "fused", key, len(spans), lambda n, folder: SupervisionStore.write(fused(spans[n]), folder)
    )
