import shutil

import numpy as np
import pytest
import sentencepiece
import torch
import transformers
from helpers.tiny_encoders import write_encoder
from huggingface_hub import constants
from transformers import AutoModel

from xparse import InputError
from xparse.pretrained.encoder import WordEncoder
from xparse.pretrained.settings import TransformerSettings
from xparse.pretrained.vectors import FrozenEncoder
from xparse.support.cache import StageCache

SMALL = {"hidden_size": 8, "num_hidden_layers": 4, "num_attention_heads": 2, "intermediate_size": 8}
WORDS = ["a", "big", "dog"]


def write_model(folder, config):
    """With the tokenizer of the tiny XLM-R."""
    write_encoder("xlmr", folder)
    model = AutoModel.from_config(config)
    for name, values in model.named_parameters():
        if "norm" in name.lower():
            torch.nn.init.normal_(values)
    model.save_pretrained(folder)
    return model.eval()


def exported(encoder, folder):
    encoder.save_architecture(folder)
    copy = WordEncoder.from_architecture(
        folder, TransformerSettings("", encoder.layers, encoder.pooling)
    )
    copy.load_state_dict(encoder.state_dict())
    return copy


def test_no_way_of_loading_asks_for_kernels(tiny_encoder, tmp_path, monkeypatch):
    asked = []
    monkeypatch.setattr(
        transformers.PreTrainedModel, "set_use_kernels", lambda _, use, *a, **k: asked.append(use)
    )
    loaded = WordEncoder.load(TransformerSettings(str(tiny_encoder)))
    for encoder in (loaded, exported(loaded, tmp_path / "export")):
        assert not encoder.train().eval().model.use_kernels
    assert asked == [False]


@pytest.mark.parametrize("kind", ["XLMRobertaXLConfig", "ModernBertConfig"])
def test_a_final_norm_is_for_the_top_layer_alone(tmp_path, kind):
    special = {f"{name}_token_id": 1 for name in ("pad", "bos", "eos", "cls", "sep")}
    whole = write_model(
        tmp_path / "in", getattr(transformers, kind)(vocab_size=60, **SMALL | special)
    )
    name = str(tmp_path / "in")
    expected = WordEncoder.load(TransformerSettings(name, [2, 4])).embed([WORDS])[0]
    top = WordEncoder.load(TransformerSettings(name, [4]))
    assert len(top.model.state_dict()) == len([k for k in whole.state_dict() if "pooler" not in k])

    cut = WordEncoder.load(TransformerSettings(name, [2]))
    for encoder in (cut, exported(cut, tmp_path / "export")):
        np.testing.assert_allclose(encoder.embed([WORDS])[0][:, 0], expected[:, 0], atol=1e-3)
    # What the first release exported was trained with the norm, and keeps it.
    old = exported(
        WordEncoder.load(TransformerSettings(name, [2], final_norm=True)), tmp_path / "old"
    )
    assert np.abs(old.embed([WORDS])[0][:, 0] - expected[:, 0]).max() > 0.1


def test_an_encoder_with_only_a_sentencepiece_file_loads(tmp_path):
    with (tmp_path / "spm.model").open("wb") as stream:
        sentencepiece.SentencePieceTrainer.train(
            sentence_iterator=iter(["a big dog", "the dogs dig a bog"] * 5),
            model_writer=stream,
            vocab_size=30,
            hard_vocab_limit=False,
            minloglevel=2,
        )
    AutoModel.from_config(transformers.DebertaV2Config(vocab_size=40, **SMALL)).save_pretrained(
        tmp_path
    )
    encoder = WordEncoder.load(TransformerSettings(str(tmp_path)))
    (vectors,) = encoder.embed([WORDS])
    assert encoder.tokenizer.unk_token_id not in encoder.split(WORDS).windows[0]
    np.testing.assert_array_equal(exported(encoder, tmp_path / "out").embed([WORDS])[0], vectors)


def test_xmod_gets_an_adapter(tmp_path, caplog):
    config = transformers.XmodConfig(vocab_size=60, languages=["en_XX", "de_DE"], **SMALL)
    write_model(tmp_path / "in", config)
    encoder = WordEncoder.load(TransformerSettings(str(tmp_path / "in")))
    assert "adapter for en_XX" in caplog.text
    with torch.autocast("cpu", torch.bfloat16):
        assert exported(encoder, tmp_path / "out").embed([WORDS])[0].shape == (3, 3, 8)


def test_canine_is_refused_with_the_reason(tmp_path):
    config = transformers.CanineConfig(num_hash_buckets=64, max_position_embeddings=64, **SMALL)
    AutoModel.from_config(config).save_pretrained(tmp_path)
    transformers.CanineTokenizer().save_pretrained(tmp_path)
    with pytest.raises(InputError, match=f"{tmp_path}: a canine model shortens the text"):
        WordEncoder.load(TransformerSettings(str(tmp_path)))


def test_hub_revisions_have_their_own_keys_and_weights(tmp_path, monkeypatch):
    monkeypatch.setattr(constants, "HF_HUB_CACHE", str(tmp_path / "hub"))
    repository, first, second = tmp_path / "hub" / "models--some--encoder", "a" * 40, "b" * 40
    write_encoder("bert", repository / "snapshots" / first)
    write_encoder("xlmr", repository / "snapshots" / second)
    (repository / "refs").mkdir()

    def at_main(commit, name="some/encoder"):
        (repository / "refs" / "main").write_text(commit)
        return FrozenEncoder(name, cache=StageCache(tmp_path / "cache"))

    old, new = at_main(first), at_main(second)
    assert new.key != old.key == at_main(second, f"some/encoder@{first}").key
    assert [each.encoder.model.config.model_type for each in (old, new)] == ["bert", "xlm-roberta"]


def test_a_folder_counts_by_its_content(tiny_encoder, tmp_path):
    moved = shutil.copytree(tiny_encoder, tmp_path / "moved", copy_function=shutil.copyfile)
    assert FrozenEncoder(str(moved)).key == FrozenEncoder(str(tiny_encoder)).key
