"""Frozen word vectors of whole corpora, computed once and kept in the stage cache."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain
from pathlib import Path

import numpy as np
import torch

from xparse.corpus.sentence import Sentence
from xparse.pretrained.device import resolve_device
from xparse.pretrained.encoder import WordEncoder, choose_layers, load_config
from xparse.support.array_folder import ArrayFolder
from xparse.support.batches import chunks
from xparse.support.cache import StageCache, digest
from xparse.support.progress import track
from xparse.support.spool import Computed


class CorpusVectors(Computed[np.ndarray]):
    """For each sentence [words, layers, width], less the corpus's mean.

    The mean mostly says which language this is; without it, translations lie close together.
    """

    def __init__(self, folder: Path) -> None:
        self._stored = stored = ArrayFolder(folder)
        self.mean: np.ndarray = np.load(folder / "mean.npy")  # [layers, width]
        super().__init__(len(stored), lambda index: _widened(stored[index]) - self.mean)

    def of_layer(self, layer: int) -> Sequence[np.ndarray]:
        """For each sentence [words, width]."""
        stored, mean = self._stored, self.mean[layer]
        return Computed(len(stored), lambda index: _widened(stored[index][:, layer]) - mean)


def _widened(vectors: np.ndarray) -> np.ndarray:
    # torch converts half precision several times as fast as numpy.
    return torch.from_numpy(vectors).float().numpy()


class FrozenEncoder:
    """An encoder that is loaded only when the cache lacks a corpus."""

    def __init__(
        self,
        name: str,
        layers: Sequence[int] | None = None,
        pooling: str = "mean",
        device: str = "auto",
        cache: StageCache | None = None,
    ) -> None:
        config = load_config(name)
        self.name, self.pooling, self.device = name, pooling, device
        self.cache = cache or StageCache()
        self.layers = choose_layers(config.num_hidden_layers, layers)
        self.depth: int = config.num_hidden_layers
        if Path(name).is_dir():
            files = sorted(file for file in Path(name).iterdir() if file.is_file())
            origin = [(file.name, file.stat().st_size, file.stat().st_mtime_ns) for file in files]
        else:
            origin = [(name, getattr(config, "_commit_hash", 0), 0)]
        self.key = digest([origin, self.layers, pooling])

    @cached_property
    def encoder(self) -> WordEncoder:
        loaded = WordEncoder.load(self.name, self.layers, self.pooling)
        return loaded.requires_grad_(False).to(resolve_device(self.device))

    def vectors(self, sentences: Sequence[Sentence]) -> CorpusVectors:
        key = digest(chain([self.key], (sentence.words for sentence in sentences)))
        return CorpusVectors(
            self.cache.entry("vectors", key, lambda to: self._write(sentences, to))
        )

    def _write(self, sentences: Sequence[Sentence], folder: Path) -> None:
        total, count = np.zeros((len(self.layers), self.encoder.width)), 0

        def embedded() -> Iterator[np.ndarray]:
            nonlocal total, count
            for chunk in chunks(track(sentences, "Encoding"), len, 30_000):
                for vectors in self.encoder.embed([sentence.words for sentence in chunk]):
                    total, count = total + vectors.sum(0, dtype=np.float32), count + len(vectors)
                    yield vectors

        ArrayFolder.write(folder, embedded())
        np.save(folder / "mean.npy", (total / max(1, count)).astype(np.float32))
