"""Frozen word vectors of whole corpora, computed once and kept in the stage cache."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain
from pathlib import Path

import numpy as np
import torch

from xparse.corpus.sentence import Sentence
from xparse.pretrained.device import resolve_device
from xparse.pretrained.encoder import WordEncoder, choose_layers
from xparse.pretrained.loading import load_config
from xparse.pretrained.origin import pinned, weights_key
from xparse.pretrained.stored_vectors import CorpusVectors, write_vectors
from xparse.support.batches import even_spans
from xparse.support.cache import Pieces, StageCache, digest

# Raise this when the same encoder comes to give or store other vectors.
_VECTORS_VERSION = 2
_WORDS_A_PIECE = 30_000
_ALIGNING_DEPTH = 0.58


def corpus_pieces(sentences: Sequence[Sentence]) -> list[slice]:
    """The spans in which a corpus is encoded and parsed."""
    return even_spans(map(len, sentences), _WORDS_A_PIECE)


class FrozenEncoder:
    """An encoder that is loaded only when the cache lacks a corpus.

    `precision` is as for the trainer; by default it is the device's fastest.
    """

    def __init__(
        self,
        name: str,
        layers: Sequence[int] | None = None,
        pooling: str = "mean",
        device: str = "auto",
        cache: StageCache | None = None,
        *,
        precision: str | None = None,
        keep_final_norm: bool = False,
    ) -> None:
        self.name, self.pooling, self.device, self.precision = name, pooling, device, precision
        self.cache = cache or StageCache()
        self._pinned, self._keep_final_norm = pinned(name), keep_final_norm
        self.depth: int = load_config(self._pinned).num_hidden_layers
        self.layers = choose_layers(self.depth, layers)
        weights = weights_key(self._pinned, self.cache)
        self.key = digest([weights, self.layers, pooling, keep_final_norm, _VECTORS_VERSION])
        self._aligning = int(np.abs(np.array(self.layers) / self.depth - _ALIGNING_DEPTH).argmin())
        self._expected: set[str] = set()

    @cached_property
    def encoder(self) -> WordEncoder:
        loaded = WordEncoder.load(self._pinned, self.layers, self.pooling, self._keep_final_norm)
        return loaded.requires_grad_(False).to(resolve_device(self.device))

    def vectors(self, sentences: Sequence[Sentence]) -> CorpusVectors:
        return self.vectors_of_each([sentences])[0]

    def vectors_of_each(self, corpora: Sequence[Sequence[Sentence]]) -> list[CorpusVectors]:
        """Asked for together, small corpora too are divided among the jobs that want them."""
        return self._opened([self._all_layers(sentences) for sentences in corpora])

    def expect(self, sentences: Sequence[Sentence]) -> None:
        """Say that `vectors` will be asked for these, so that aligning keeps all their layers."""
        self._expected.add(self._all_layers(sentences).key)

    def aligning_vectors(self, sentences: Sequence[Sentence]) -> Sequence[np.ndarray]:
        """For each sentence [words, width], of the layer that aligns best. No other is stored."""
        whole = self._all_layers(sentences)
        if self._is_kept(whole):
            return self._opened([whole])[0].of_layer(self._aligning)
        spans = corpus_pieces(sentences)
        one = self._one_layer(whole, lambda number: self._embedded(sentences[spans[number]]))
        return self._opened([one])[0].of_layer(0)

    def passing_vectors(
        self, sentences: Sequence[Sentence], will_align: bool
    ) -> Callable[[int], Iterator[np.ndarray]]:
        """For a stage that reads each of the `corpus_pieces` once: its vectors, less their mean.

        They are not stored, but for the layer that aligning will want.
        """
        whole, spans = self._all_layers(sentences), corpus_pieces(sentences)

        def of_piece(number: int) -> Iterator[np.ndarray]:
            vectors = self._embedded(sentences[spans[number]])
            if will_align and not self._is_kept(whole):
                self.cache.add_piece(self._one_layer(whole, lambda _: vectors), number)
            # torch converts half precision several times as fast as numpy.
            halves = list(map(torch.from_numpy, vectors))
            mean = sum(each.float().sum(0) for each in halves) / max(1, sum(map(len, halves)))
            return ((each.float() - mean).numpy() for each in halves)

        return of_piece

    def _embedded(self, sentences: Sequence[Sentence]) -> list[np.ndarray]:
        return self.encoder.embed([sentence.words for sentence in sentences], self.precision)

    def _opened(self, wanted: Sequence[Pieces]) -> list[CorpusVectors]:
        return list(map(CorpusVectors, self.cache.entries(wanted, "Encoding")))

    def _is_kept(self, whole: Pieces) -> bool:
        return whole.key in self._expected or self.cache.path(whole.stage, whole.key).exists()

    def _all_layers(self, sentences: Sequence[Sentence]) -> Pieces:
        lengths: list[int] = []

        def words() -> Iterator[list[str]]:
            for sentence in sentences:
                lengths.append(len(sentence))
                yield sentence.words

        key = digest(chain([self.key, _WORDS_A_PIECE], words()))
        spans = even_spans(lengths, _WORDS_A_PIECE)

        def build(number: int, folder: Path) -> None:
            vectors = self._embedded(sentences[spans[number]])
            write_vectors(vectors, (len(self.layers), self.encoder.width), folder)

        return Pieces("vectors", key, len(spans), build)

    def _one_layer(self, whole: Pieces, embedded: Callable[[int], list[np.ndarray]]) -> Pieces:
        def build(number: int, folder: Path) -> None:
            vectors = [each[:, self._aligning, None] for each in embedded(number)]
            write_vectors(vectors, (1, self.encoder.width), folder)

        return replace(whole, key=digest([whole.key, self._aligning]), build=build)
