"""`regime=base`, and the runs that start from a base parser."""

import json
import shutil

import numpy as np
import pytest
import torch
from helpers.oracles import is_tree
from helpers.quick import run_arguments, weights, write_small_data
from helpers.tiny_encoders import write_encoder

from xparse import Parser
from xparse.cli.main import run
from xparse.pipeline.run_data import Text
from xparse.pipeline.steps.treebank_sample import Budget, Treebanks
from xparse.pretrained.vectors import FrozenEncoder
from xparse.stages import read_sentences
from xparse.training.checkpoints import SaveAfterCheck, read_checkpoint

BASE = "base.steps=6", "base.width=12", "base.tune=2", "base.batch_words=100"


@pytest.fixture(scope="module")
def encoder(tmp_path_factory):
    return write_encoder("xlmr", tmp_path_factory.mktemp("encoder"))


def base_arguments(encoder, sample, folder, *more):
    data = f"data.treebanks={sample / 'sources'}", f"output_dir={folder}"
    return ["train", "regime=base", f"encoder.name={encoder}", *BASE, *data, *more]


@pytest.fixture(scope="module")
def base(encoder, sample, tmp_path_factory):
    folder = tmp_path_factory.mktemp("base")
    assert run(base_arguments(encoder, sample, folder, "keep_checkpoints=true")) == 0
    return folder / "model"


@pytest.fixture
def data(sample, tmp_path):
    text = f"data.text={sample / 'stories.txt'}", "transfer.text_steps=2"
    return [*write_small_data(sample, tmp_path / "data"), *text, f"cache_dir={tmp_path / 'cache'}"]


def tuned_layers(parser, before):
    after = parser.transformer.state_dict()
    changed = [name for name, values in before.items() if not values.equal(after[name])]
    return {name.split(".")[3] if ".layer." in name else name for name in changed}


def test_a_base_is_an_ordinary_parser_with_its_top_layers_tuned(base, encoder):
    parser = Parser.load(base)
    assert is_tree(parser.parse("Hola, mundo.")[0].heads)
    before = type(parser.transformer).load(parser.encoder.transformer).state_dict()
    assert tuned_layers(parser, before) == {"1", "2"}
    saved = read_checkpoint(base.parent / "checkpoints" / "base.ckpt")["state_dict"]
    assert not any("embeddings" in name or ".layer.0." in name for name in saved)
    verdict = json.loads((base.parent / "metrics.json").read_text())["verdict"]
    assert not any("projected" in line or "New Testament" in line for line in verdict)


def test_a_stopped_base_ends_as_an_unbroken_one(cli, base, encoder, sample, tmp_path, monkeypatch):
    save = SaveAfterCheck.on_train_epoch_end

    def save_and_stop(*arguments):
        save(*arguments)
        raise OSError("stopped")

    with monkeypatch.context() as patch:
        patch.setattr(SaveAfterCheck, "on_train_epoch_end", save_and_stop)
        assert cli(*base_arguments(encoder, sample, tmp_path)).status == 2
    assert "from step 2 of 6" in cli(*base_arguments(encoder, sample, tmp_path)).err
    assert weights(tmp_path) == weights(base.parent)


def test_a_base_trains_on_two_ranks(cli, base, encoder, sample, tmp_path):
    outcome = cli(
        *base_arguments(encoder, sample, tmp_path, "trainer=ddp", "trainer.accelerator=cpu")
    )
    assert outcome.status == 0 and "rank 0 of 2" in outcome.err, outcome.err
    assert Parser.load(tmp_path / "model").is_from_base


def test_a_languages_share_grows_with_the_root_of_its_size(sample):
    tree = next(read_sentences(sample / "test.conllu"))
    sizes = {"aa": 1600, "bb": 400, "cc": 10}
    texts = [Text(f"{code}_x-ud-test", code, [tree] * count) for code, count in sizes.items()]
    sets = Treebanks(texts).sets(Budget(310 * len(tree), "steps", 0.5), None)
    assert list(map(len, sets)) == pytest.approx([200, 100, 10], abs=1)


def test_auto_trains_that_same_base_once(train, base, encoder, sample, data, tmp_path):
    given = *data[:2], f"data.treebanks={sample / 'sources'}", *data[3:], *BASE
    given = *given, "transfer.source_steps=6", "encoder=auto", f"encoder.name={encoder}"
    _, first = train(*given)
    (cached,) = (path for path in (tmp_path / "cache" / "bases").iterdir() if path.is_dir())
    assert (cached / "model.safetensors").read_bytes() == weights(base.parent)
    _, second = train(*given, "seed=2", name="second")
    assert "base: training" in first.err and "base: training" not in second.err


@pytest.mark.parametrize(("threshold", "recipe"), [(0, "known"), (2, "unknown")])
def test_the_base_is_tuned_on_the_target_and_joined_with_chars(
    train, base, data, monkeypatch, threshold, recipe
):
    monkeypatch.setattr("xparse.transfer.encoder_fit._THRESHOLD", threshold)
    monkeypatch.setattr("xparse.transfer.encoder_fit._TRUST_RANGE", (threshold - 0.5, threshold))
    before = weights(base.parent)
    folder, outcome = train(
        *data, f"data.base={base}", f"recipes.{recipe}.partner=0.125", "base.tune=1"
    )
    parser = Parser.load(folder / "model")
    assert (parser.partner.encoder.kind, parser.partner_weight) == ("chars", 0.125)
    assert tuned_layers(parser, Parser.load(base).transformer.state_dict()) == {"2"}
    assert ("transfer: training" in outcome.err) == (recipe == "unknown")
    assert "source-" not in outcome.err and "The parser is transformer" not in outcome.err
    assert weights(base.parent) == before


@pytest.mark.parametrize(
    ("overrides", "has_transformer"),
    [
        (["encoder=chars"], False),
        (["encoder=transformer"], True),
        (["regime=projection", "encoder=transformer"], True),
        (["regime=delex", "selection.keep=1"], True),
    ],
)
def test_other_runs_take_a_base(train, base, data, overrides, has_transformer):
    parser = Parser.load(train(*data, f"data.base={base}", *overrides)[0] / "model")
    assert (parser.is_from_base, parser.partner) == (has_transformer, None)
    assert is_tree(parser.parse("El perro duerme.")[0].heads)


def test_supervised_training_starts_from_the_base(train, base, sample):
    target = f"data.target={sample / 'test.conllu'}", "data.sources=null"
    folder, _ = train("regime=supervised", *target, f"data.base={base}", "optim.lr=1e-9")
    torch.testing.assert_close(*(Parser.load(f).network.root for f in (base, folder / "model")))


def test_a_base_counts_by_its_content_and_must_have_a_transformer(
    cli, train, base, sample, data, tmp_path
):
    given = *data, "encoder=chars", "regime=projection"
    folder, _ = train(*given, f"data.base={base}")
    moved = shutil.copytree(base, tmp_path / "elsewhere" / "model")
    assert "already finished" in train(*given, f"data.base={moved}")[1].err
    outcome = cli(
        *run_arguments(sample, tmp_path / "other", *given, f"data.base={folder / 'model'}")
    )
    assert outcome.status == 2 and "has no transformer" in outcome.err


@pytest.mark.parametrize("best", [0, 1])
def test_the_best_of_several_encoders_is_taken(train, encoder, data, tmp_path, monkeypatch, best):
    names = [encoder, write_encoder("bert", tmp_path / "bert")]
    skills = iter([best == 0, best == 1])
    monkeypatch.setattr(
        "xparse.pipeline.steps.judging.aligning_skill", lambda *_: [float(next(skills))]
    )
    folder, _ = train(*data, "encoder=transformer", f"encoder.candidates=[{names[0]},{names[1]}]")
    assert Parser.load(folder / "model").encoder.name == str(names[best])


@pytest.mark.parametrize("skill", [0.1, 0.9])
def test_a_target_that_the_encoder_cannot_link_is_not_encoded(
    train, base, data, tmp_path, monkeypatch, skill
):
    monkeypatch.setattr("xparse.pipeline.steps.encoding._TRIED_PASSAGES", 5)
    monkeypatch.setattr("xparse.pipeline.steps.judging._SAMPLE_SENTENCES", 5)
    monkeypatch.setattr(
        "xparse.pipeline.steps.encoding.encoder_skill", lambda *_: np.float64(skill)
    )
    sizes, vectors = [], FrozenEncoder.vectors
    monkeypatch.setattr(
        FrozenEncoder, "vectors", lambda self, text: sizes.append(len(text)) or vectors(self, text)
    )
    folder, outcome = train(*data, f"data.base={base}", "selection.nearness=0")
    assert (30 in sizes) == (skill > 0.5) == ("cannot link the target's words" not in outcome.err)
    assert is_tree(Parser.load(folder / "model").parse("Hola, mundo.")[0].heads)


def test_adapting_tunes_a_copy_of_the_encoder(cli, base, sample, tmp_path):
    parser = Parser.load(base)
    before = {name: values.clone() for name, values in parser.transformer.state_dict().items()}
    trees = list(read_sentences(sample / "corrected.conllu"))[:4]
    assert tuned_layers(parser.adapt(trees, "El perro duerme."), before) == {"1", "2"}
    assert tuned_layers(parser, before) == set()
    assert not any(each.requires_grad for each in parser.transformer.parameters())
    outcome = cli("adapt", base, sample / "corrected.conllu", "-o", tmp_path / "new")
    assert outcome.status == 0 and "LAS" in outcome.out, outcome.err
