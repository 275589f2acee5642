import numpy as np
import pytest
import torch
from transformers import AutoModel, AutoTokenizer

from xparse import InputError, Sentence
from xparse.pretrained.encoder import WordEncoder
from xparse.pretrained.settings import TransformerSettings
from xparse.pretrained.vectors import FrozenEncoder
from xparse.support.cache import StageCache


@pytest.mark.parametrize("pooling", ["mean", "first", "last"])
def test_vectors_are_those_of_the_whole_model(tiny_encoder, pooling):
    words = ["a", "big", "dog"]
    encoded = AutoTokenizer.from_pretrained(tiny_encoder)(
        words, is_split_into_words=True, return_tensors="pt"
    )
    with torch.no_grad():
        states = AutoModel.from_pretrained(tiny_encoder)(**encoded, output_hidden_states=True)
    pieces = torch.nn.functional.layer_norm(states.hidden_states[2][0], [8]).numpy()
    pool = {"mean": lambda v: v.mean(0), "first": lambda v: v[0], "last": lambda v: v[-1]}[pooling]
    expected = [pool(pieces[np.array(encoded.word_ids()) == word]) for word in range(3)]

    encoder = WordEncoder.load(TransformerSettings(str(tiny_encoder), [2], pooling))
    assert len(encoder.model.encoder.layer) == 2
    np.testing.assert_allclose(encoder.embed([words, ["longer"] * 5])[0][:, 0], expected, atol=3e-3)


def test_windows_read_each_piece_once_and_in_place(tiny_encoder):
    encoder = WordEncoder.load(TransformerSettings(str(tiny_encoder)))
    words = ["abc", "de", "f"] * 30
    pieces = encoder.split(words)
    assert len(pieces.windows) > 2
    assert max(map(len, pieces.windows)) <= 40
    read = [pieces.windows[w][p] for w, p in zip(pieces.window, pieces.position, strict=True)]
    assert read == encoder.tokenizer(" ".join(words), add_special_tokens=False)["input_ids"]


def test_cached_vectors_need_no_encoder(tiny_encoder, tmp_path):
    sentences = [Sentence.from_words(words) for words in (["a", "dog"], [], ["cats"])]
    first, second = (FrozenEncoder(str(tiny_encoder), cache=StageCache(tmp_path)) for _ in range(2))
    vectors = np.concatenate(list(first.vectors(sentences)))
    np.testing.assert_array_equal(vectors, np.concatenate(list(second.vectors(sentences))))
    np.testing.assert_allclose(vectors.mean(0), 0, atol=1e-5)
    assert "encoder" not in vars(second)


def test_a_folder_without_an_encoder_is_named(tmp_path):
    with pytest.raises(InputError, match=f"{tmp_path}: cannot load"):
        FrozenEncoder(str(tmp_path))
