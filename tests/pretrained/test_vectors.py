from types import SimpleNamespace

import numpy as np
import pytest
import torch

from xparse import Sentence
from xparse.model.encoders.table import EncoderSettings
from xparse.pretrained import device, vectors
from xparse.pretrained.encoder import WordEncoder
from xparse.pretrained.settings import TransformerSettings
from xparse.pretrained.stored_vectors import CorpusVectors, write_vectors
from xparse.pretrained.vectors import FrozenEncoder
from xparse.support.cache import StageCache
from xparse.support.pruning import contents
from xparse.training.building import frozen_encoder
from xparse.training.runtime import Runtime
from xparse.training.settings import TrainerSettings

TEXT = [Sentence.from_words(text.split()) for text in ("a dog", "", "big cats eat", "go", "so do")]


def test_a_byte_a_number_keeps_vectors_beside_a_huge_dimension(tmp_path):
    given = np.random.default_rng(0).normal(0, 0.2, (500, 2, 16)).astype(np.float16)
    given[:, :, 0] += 25
    write_vectors([given[:200], given[:0], given[200:]], (2, 16), tmp_path / "piece")
    stored = CorpusVectors(tmp_path / "piece")
    assert (tmp_path / "piece" / "levels" / "data.bin").stat().st_size == given.size
    np.testing.assert_allclose(np.concatenate(list(stored)) + stored.mean, given, atol=0.005)


def test_pieces_and_single_layers_give_the_same_vectors(tiny_encoder, tmp_path, monkeypatch):
    monkeypatch.setattr(vectors, "_WORDS_A_SHARD", 3)
    whole, aligner = (
        FrozenEncoder(str(tiny_encoder), cache=StageCache(tmp_path / name)) for name in "ab"
    )
    stored = whole.vectors(TEXT)
    for found, expected in zip(stored, whole.encoder.embed([s.words for s in TEXT]), strict=True):
        np.testing.assert_allclose(found + stored.mean, expected, atol=0.03)
    for one, of_all in zip(*(e.aligning_vectors(TEXT) for e in (aligner, whole)), strict=True):
        np.testing.assert_allclose(one, of_all, atol=1e-6)
    (all_layers,), (one_layer,) = contents(tmp_path / "a"), contents(tmp_path / "b")
    sizes = [(e.path / "levels" / "data.bin").stat().st_size for e in (all_layers, one_layer)]
    assert sizes == [8 * 3 * 8, 8 * 8]  # words × layers × width


def test_a_batch_that_does_not_fit_is_halved(tiny_encoder, monkeypatch):
    encoder, words = (
        WordEncoder.load(TransformerSettings(str(tiny_encoder))),
        [sentence.words for sentence in TEXT],
    )
    expected, forward = np.concatenate(encoder.embed(words)), encoder.forward

    def cramped(batch, sentences, longest):
        if sentences > 1:
            raise torch.OutOfMemoryError
        return forward(batch, sentences, longest)

    monkeypatch.setattr(encoder, "forward", cramped)
    np.testing.assert_allclose(np.concatenate(encoder.embed(words)), expected, atol=0.03)


def test_a_gpu_encodes_in_the_trainers_precision_and_in_larger_batches(tiny_encoder, monkeypatch):
    gpu, memory = torch.device("cuda"), SimpleNamespace(total_memory=16 << 30)
    monkeypatch.setattr(torch.cuda, "get_device_properties", lambda _: memory)
    assert device.pieces_a_batch(gpu) == 16_384 > device.pieces_a_batch(torch.device("cpu"))
    types = [device.encoding_dtype(gpu, name) for name in ("32-true", "bf16-mixed", "16-mixed")]
    assert types == [torch.float32, torch.bfloat16, torch.float16]

    asked = []
    monkeypatch.setattr(
        "xparse.pretrained.encoder.encoding_dtype", lambda _, p: asked.append(p) or torch.float32
    )
    settings = EncoderSettings("transformer", str(tiny_encoder))
    runtime = Runtime(TrainerSettings(precision="16-mixed"))
    frozen_encoder(settings, runtime).vectors([Sentence.from_words(["precisely"])])
    assert asked == ["16-mixed"]


@pytest.fixture
def old_driver(monkeypatch):
    def refuse():
        raise RuntimeError("The NVIDIA driver on your system is too old\nPlease update")

    monkeypatch.delenv("CUDA_VISIBLE_DEVICES", raising=False)
    monkeypatch.setattr(torch.version, "cuda", "13.0")
    monkeypatch.setattr(torch.cuda, "is_available", lambda: False)
    monkeypatch.setattr(torch.cuda, "device_count", lambda: 1)
    monkeypatch.setattr(torch.cuda, "init", refuse)
    device._warn_once.cache_clear()


def test_an_old_driver_is_named(old_driver, caplog):
    Runtime(TrainerSettings("cpu")).check_devices()
    assert not caplog.text
    Runtime().check_devices()
    assert "has a GPU: The NVIDIA driver on your system is too old" in caplog.text
    with pytest.raises(ValueError, match=r"CUDA sees 0 GPUs \(The NVIDIA driver"):
        Runtime(TrainerSettings("cuda")).check_devices()


def test_vectors_of_another_precision_are_not_taken(tiny_encoder, tmp_path, monkeypatch):
    counts = []
    for is_fast in (False, True, False):
        monkeypatch.setattr(device, "has_fast_bfloat16", lambda _, is_fast=is_fast: is_fast)
        FrozenEncoder(str(tiny_encoder), "cpu", StageCache(tmp_path)).vectors(TEXT)
        counts.append(sum(each.kind == "entry" for each in contents(tmp_path)))
    assert counts == [1, 2, 2]
