import json
import shutil
from pathlib import Path

import conllu
import numpy as np
import pytest
from helpers.oracles import is_tree
from helpers.quick import settings

from xparse import InputError, Parser
from xparse.corpus.reader import read_sentences
from xparse.corpus.supervision_file import read_supervision
from xparse.model.encoders.table import EncoderSettings
from xparse.stages import train_parser

FORMATS = Path(__file__).parents[1] / "data" / "formats"


@pytest.fixture(scope="module")
def english(sample):
    return list(read_supervision(sample / "sources" / "en.conllu"))


@pytest.fixture(scope="module")
def parser(english):
    sizes = {"embedding": 32, "hidden": 32, "arc": 32, "label": 16, "dropout": 0.1}
    return train_parser(english[:130], settings=settings(network=sizes, max_steps=120, lr=0.01))


@pytest.fixture
def export(parser, tmp_path):
    parser.save(tmp_path / "model")
    return tmp_path / "model"


def test_it_learns_to_parse_unseen_sentences(parser, english):
    gold = [example.sentence for example in english[130:]]
    parsed = parser.parse(sentence.forms for sentence in gold)
    for column in ("heads", "labels", "tags"):
        found, wanted = (
            np.concatenate([getattr(s, column) for s in side]) for side in (parsed, gold)
        )
        assert (found == wanted).mean() > 0.65


def test_every_kind_of_input_gives_the_same_tree(parser):
    words = ["The", "dog", "sleeps", "."]
    first = parser.parse([words])[0]
    as_library = conllu.parse(first.to_conllu())[0]
    results = parser.parse(["The dog sleeps.", first, as_library, []])
    assert [result.heads for result in results] == [first.heads] * 3 + [[]]
    assert first.to_tokenlist()[2]["form"] == "sleeps"
    assert len(parser.parse("The dog sleeps. The cat eats.")) == 2


def test_a_sentence_parses_the_same_whatever_is_batched_with_it(parser, english):
    sentences = [example.sentence for example in english[:20]]
    for sentence, together in zip(sentences, parser.score(sentences), strict=True):
        np.testing.assert_allclose(next(parser.score([sentence])).arcs, together.arcs, atol=1e-2)


def test_marginals_are_those_of_single_root_trees(parser, english):
    for analysis in parser.analyse(example.sentence for example in english[:5]):
        assert is_tree(analysis.sentence.heads)
        assert analysis.heads[:, 0].sum() == pytest.approx(1, abs=1e-4)


def test_an_export_parses_as_the_parser_did(parser, export, english):
    sentences = [example.sentence for example in english[:10]]
    assert Parser.load(export).parse(sentences) == parser.parse(sentences)
    assert {file.name for file in export.iterdir()} == {
        "README.md",
        "model.json",
        "model.safetensors",
    }


def edit_manifest(export, **changes):
    path = export / "model.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


def cut(path):
    path.write_bytes(path.read_bytes()[:-40])


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda export: cut(export / "model.safetensors"), "truncated or altered"),
        (lambda export: cut(export / "model.json"), "truncated or altered"),
        (lambda export: (export / "model.safetensors").unlink(), "is missing"),
        (lambda export: edit_manifest(export, format=99), "upgrade xparse"),
        (lambda export: edit_manifest(export, tagger=True), "is altered"),
        (shutil.rmtree, "not an exported parser"),
    ],
)
def test_a_damaged_export_is_refused(export, damage, message):
    damage(export)
    with pytest.raises(InputError, match=message):
        Parser.load(export)


def test_saving_never_replaces_another_folder(parser, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(InputError, match="not replaced"):
        parser.save(tmp_path)
    assert (tmp_path / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize(
    "name", ["export-v1", "export-v1-tags", "export-v1-transformer", "export-v2", "export-v3"]
)
def test_exports_of_every_format_still_parse_as_they_did(name):
    expected = list(read_sentences(FORMATS / f"{name}.conllu"))
    parsed = Parser.load(FORMATS / name).parse(sentence.unannotated() for sentence in expected)
    assert parsed == expected


AWKWARD = [
    ["one"],
    ["\u00ad", "It", "\u200b", "\ufffd"],
    ["See", "qzx7" * 500],
    ["the", "ferry"] * 350,
]


@pytest.mark.parametrize("tune", [0, 1, -1])
def test_a_transformer_parser_takes_any_sentence(tiny_encoder, english, tune, tmp_path):
    encoder = EncoderSettings("transformer", str(tiny_encoder), tune=tune, lr=0.01)
    trained = train_parser(english[:20], english[20:24], settings(encoder))
    trained.save(tmp_path / "model")
    parsed = Parser.load(tmp_path / "model").parse(AWKWARD)
    assert parsed == trained.parse(AWKWARD)
    assert [sentence.forms for sentence in parsed] == AWKWARD
    assert all(is_tree(sentence.heads) for sentence in parsed)

    before = type(trained.transformer).load(encoder.transformer).state_dict()
    changed = {k for k, v in trained.transformer.state_dict().items() if not v.equal(before[k])}
    assert any(".layer.2." in name for name in changed) == (tune != 0)
    assert any(".layer.1." in name for name in changed) == (tune == -1)


def test_an_export_of_format_2_keeps_its_word_list_and_multiword_tokens():
    (parsed,) = Parser.load(FORMATS / "export-v2").parse("Va al the mar")
    assert (parsed.forms[1:4], parsed.tags[3]) == (["a", "el", "the"], "PRON")
