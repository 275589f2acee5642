"""Frozen word vectors of whole corpora, computed once and kept in the stage cache."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain
from pathlib import Path

import numpy as np
import torch

from xparse.corpus.sentence import Sentence
from xparse.pretrained.device import encoding_dtype, resolve_device
from xparse.pretrained.encoder import WordEncoder, choose_layers
from xparse.pretrained.loading import load_config
from xparse.pretrained.origin import pinned, weights_key
from xparse.pretrained.settings import TransformerSettings
from xparse.pretrained.stored_vectors import CorpusVectors, write_vectors
from xparse.support.batches import even_spans
from xparse.support.cache import Shards, StageCache, digest

# Raise this when the same encoder comes to give or store other vectors.
_VECTORS_VERSION = 2
_WORDS_A_SHARD = 30_000
_ALIGNING_DEPTH = 0.58


def corpus_shards(sentences: Sequence[Sentence]) -> list[slice]:
    """The spans in which a corpus is encoded and parsed."""
    return even_spans(map(len, sentences), _WORDS_A_SHARD)


class FrozenEncoder:
    """A transformer whose vectors are cached. It is loaded only when the cache lacks a corpus.

    `name` is a Hugging Face hub id or folder. `precision` is as for the trainer; by default it is
    the device's fastest.
    """

    def __init__(
        self,
        name: str | TransformerSettings,
        device: str = "auto",
        cache: StageCache | None = None,
        *,
        precision: str | None = None,
    ) -> None:
        given = TransformerSettings(name) if isinstance(name, str) else name
        self.name, self.settings = given.name, replace(given, name=pinned(given.name))
        self.device, self.precision, self.cache = device, precision, cache or StageCache()
        self.config = load_config(self.settings.name)
        self.layers = choose_layers(self.config.num_hidden_layers, given.layers)

    @cached_property
    def key(self) -> str:
        weights = weights_key(self.settings.name, self.cache)
        return digest([replace(self.settings, name=weights, layers=self.layers), _VECTORS_VERSION])

    @property
    def centre(self) -> np.ndarray | None:
        """What a parser wants taken off the vectors [layers, width], if not each corpus's mean."""
        return None

    @property
    def _aligning(self) -> int:
        """The place of the layer that aligns best."""
        depth = self.config.num_hidden_layers
        return int(np.abs(np.array(self.layers) / depth - _ALIGNING_DEPTH).argmin())

    @cached_property
    def encoder(self) -> WordEncoder:
        return WordEncoder.load(self.settings).to(resolve_device(self.device))

    def vectors(self, sentences: Sequence[Sentence]) -> CorpusVectors:
        return self.vectors_of_each([sentences])[0]

    def vectors_of_each(self, corpora: Sequence[Sequence[Sentence]]) -> list[CorpusVectors]:
        """Asked for together, small corpora too are divided among the jobs that want them."""
        return self._opened([self._all_layers(sentences) for sentences in corpora], self.centre)

    def aligning_vectors(self, sentences: Sequence[Sentence]) -> Sequence[np.ndarray]:
        """For each sentence [words, width], of the layer that aligns best.

        It alone is stored, unless all layers are already.
        """
        whole = self._all_layers(sentences)
        if self.cache.has(whole.stage, whole.key):
            return self._opened([whole])[0].of_layer(self._aligning)
        spans = corpus_shards(sentences)
        one = self._one_layer(whole, lambda number: self._embedded(sentences[spans[number]]))
        return self._opened([one])[0].of_layer(0)

    def passing_vectors(
        self, sentences: Sequence[Sentence], will_align: bool
    ) -> Callable[[int], Iterator[np.ndarray]]:
        """For a stage that reads each of the `corpus_shards` once: its vectors, less their mean.

        They are not stored, but for the layer that aligning will want.
        """
        whole, spans = self._all_layers(sentences), corpus_shards(sentences)

        def of_shard(number: int) -> Iterator[np.ndarray]:
            vectors = self._embedded(sentences[spans[number]])
            if will_align and not self.cache.has(whole.stage, whole.key):
                self.cache.add_shard(self._one_layer(whole, lambda _: vectors), number)
            # torch converts half precision several times as fast as numpy.
            halves = list(map(torch.from_numpy, vectors))
            mean = sum(each.float().sum(0) for each in halves) / max(1, sum(map(len, halves)))
            centre = mean if self.centre is None else torch.from_numpy(self.centre)
            return ((each.float() - centre).numpy() for each in halves)

        return of_shard

    def _embedded(self, sentences: Sequence[Sentence]) -> list[np.ndarray]:
        return self.encoder.embed([sentence.words for sentence in sentences], self.precision)

    def _opened(
        self, wanted: Sequence[Shards], centre: np.ndarray | None = None
    ) -> list[CorpusVectors]:
        return [CorpusVectors(entry, centre) for entry in self.cache.entries(wanted, "Encoding")]

    def _all_layers(self, sentences: Sequence[Sentence]) -> Shards:
        lengths: list[int] = []

        def words() -> Iterator[list[str]]:
            for sentence in sentences:
                lengths.append(len(sentence))
                yield sentence.words

        # Not in `self.key`, so that what was trained on one machine serves on another.
        dtype = encoding_dtype(resolve_device(self.device), self.precision)
        key = digest(chain([self.key, str(dtype), _WORDS_A_SHARD], words()))
        spans = even_spans(lengths, _WORDS_A_SHARD)

        def build(number: int, folder: Path) -> None:
            vectors = self._embedded(sentences[spans[number]])
            write_vectors(vectors, (len(self.layers), self.encoder.width), folder)

        return Shards("vectors", key, len(spans), build)

    def _one_layer(self, whole: Shards, embedded: Callable[[int], list[np.ndarray]]) -> Shards:
        def build(number: int, folder: Path) -> None:
            vectors = [each[:, self._aligning, None] for each in embedded(number)]
            write_vectors(vectors, (1, self.encoder.width), folder)

        return replace(whole, key=digest([whole.key, self._aligning]), build=build)
