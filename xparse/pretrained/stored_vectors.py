"""Word vectors on disk, at one byte a number.

Each dimension has 256 levels between its least and greatest value in a shard of the corpus. One
scale for a whole vector would be spent on the few huge dimensions that encoders have.
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch

from xparse.support.array_folder import ArrayFolder
from xparse.support.spool import Computed

_TOP_LEVEL = 255
_ROWS_AT_ONCE = 1024


def write_vectors(vectors: Sequence[np.ndarray], shape: tuple[int, int], folder: Path) -> None:
    """One shard: for each sentence, half-precision [words, layers, width]."""
    rows = torch.from_numpy(np.concatenate([np.zeros((0, *shape), np.float16), *vectors]))
    # torch converts half precision several times as fast as numpy.
    extremes = torch.aminmax(rows, dim=0) if len(rows) else torch.zeros(2, *shape)
    low, high = (each.float() for each in extremes)
    step = ((high - low) / _TOP_LEVEL).clamp(min=1e-12)
    levels, total = torch.empty(rows.shape, dtype=torch.uint8), torch.zeros(shape)
    for block, into in zip(rows.split(_ROWS_AT_ONCE), levels.split(_ROWS_AT_ONCE), strict=True):
        rounded = block.float().sub_(low).div_(step).round_()
        into.copy_(rounded)
        total += rounded.sum(0)
    mean = low + step * total / max(1, len(rows))
    folder.mkdir()
    by_sentence = levels.split([len(each) for each in vectors]) if vectors else ()
    ArrayFolder.write(folder / "levels", (each.numpy() for each in by_sentence))
    ArrayFolder.write(folder / "scales", [torch.stack([low, step, mean]).numpy()])
    ArrayFolder.write(folder / "sizes", [np.array([len(vectors), len(rows)])])


class CorpusVectors(Computed[np.ndarray]):
    """For each sentence [words, layers, width], less the corpus's mean.

    The mean mostly says which language this is; without it, translations lie close together.
    A `centre` takes the mean's place.
    """

    def __init__(self, folder: Path, centre: np.ndarray | None = None) -> None:
        levels = ArrayFolder(folder / "levels")
        sentences, words = np.stack(list(ArrayFolder(folder / "sizes")), 1)
        # Each is [shards, layers, width].
        low, step, means = np.stack(list(ArrayFolder(folder / "scales")), 1)
        shares = (words / max(1, words.sum()))[:, None, None]
        self.own_mean: np.ndarray = (means * shares).sum(0).astype(np.float32)  # [layers, width]
        self.mean = self.own_mean if centre is None else centre
        offset, ends = low - self.mean, sentences.cumsum()

        def load(index: int, layers: int | slice = slice(None)) -> np.ndarray:
            shard = ends.searchsorted(index, "right")
            vectors = levels[index][:, layers].astype(np.float32)
            vectors *= step[shard, layers]
            vectors += offset[shard, layers]
            return vectors

        self._load = load
        super().__init__(len(levels), load)

    def of_layer(self, layer: int) -> Sequence[np.ndarray]:
        """For each sentence [words, width]."""
        return Computed(len(self), lambda index: self._load(index, layer))
