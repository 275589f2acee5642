"""The ONNX graphs against the torch networks that they stand for."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from helpers.builders import tree
from helpers.tiny_encoders import write_encoder

from xparse import Parser, Sentence
from xparse.compacting import pieces, quantizing
from xparse.compacting.writing import write_compact
from xparse.corpus.tables.word_list import Entry, WordList
from xparse.model.growing import with_partner, with_words
from xparse.stages import EncoderSettings


def compact(parser, folder, is_quantized=False, words=()):
    write_compact(parser, folder, words, is_quantized=is_quantized)
    return Parser.load(folder)


def difference(first, second, sentences):
    """The greatest, among the probabilities of heads, tags and labels."""

    def probabilities(parser):
        for found in parser.score(sentences):
            labels = found.labels(range(len(found.arcs)))
            yield from (np.exp(found.arcs), found.tags.probabilities, labels.probabilities)

    return max(abs(a - b).max() for a, b in zip(*map(probabilities, (first, second)), strict=True))


@pytest.fixture
def sentences(english):
    return [tree("one"), *(each.sentence.unannotated() for each in english[40:])]


@pytest.mark.parametrize("layers", [0, 2])
def test_chars_scores_are_the_same(shaken, layers, sentences, tmp_path):
    parser = shaken(layers=layers)
    assert difference(parser, compact(parser, tmp_path / "m"), sentences) < 1e-4


def test_a_delexicalized_parser_keeps_its_tagger(shaken, chars, sentences, tmp_path):
    parser = replace(shaken(EncoderSettings("tags")), tagger=chars)
    small = compact(parser, tmp_path / "m")
    assert small.reads_tags and not small.needs_tags
    assert difference(parser, small, sentences) < 1e-4


def test_a_projected_tree_is_read_the_same(shaken, tmp_path):
    parser, given = shaken(projected_features=True), tree("a b c d e f")
    given.misc = [*(f"ProjectedHead={h}" for h in (3, 3, 0, 3)), "_", "ProjectedHead=5"]
    given.misc[1] += "|ProjectedEvent=swap"
    assert difference(parser, compact(parser, tmp_path / "m"), [given, tree("a b")]) < 1e-4


@pytest.mark.parametrize("valid", [False, True])
def test_all_columns_and_constraints_are_the_same(chars, sentences, valid, tmp_path):
    parser = with_words(chars, WordList({"the": Entry(("PRON",), ("obj",))}))
    given = [*sentences, tree("the/_/_/amod dogs/VERB/_/_ bark"), Sentence.from_words([])]
    small = compact(parser, tmp_path / "m")
    trees = small.parse(given, keep=True, valid=valid)
    assert trees == parser.parse(given, keep=True, valid=valid)
    assert trees[-2].lemmas[1] == "dog" and any("Number=Plur" in each.feats for each in trees)
    for own, theirs in zip(small.analyse(sentences), parser.analyse(sentences), strict=True):
        np.testing.assert_allclose(own.heads, theirs.heads, atol=1e-4)


def test_quantizing_saves_room_and_changes_little(chars, sentences, tmp_path, monkeypatch):
    monkeypatch.setattr(quantizing, "_FEWEST_WEIGHTS", 200)
    compact(chars, tmp_path / "wide")
    assert 1e-4 < difference(chars, compact(chars, tmp_path / "small", True), sentences) < 0.2
    wide, small = ((tmp_path / n / "network.onnx").stat().st_size for n in ("wide", "small"))
    assert small < 0.5 * wide


def test_a_transformer_with_a_partner_and_fewer_pieces(shaken, sentences, tmp_path, monkeypatch):
    name = str(write_encoder("xlmr", tmp_path / "encoder"))
    parser = with_partner(shaken(EncoderSettings("transformer", name, tune=1)), shaken(), 0.3)
    monkeypatch.setattr(pieces, "_FIRST_PIECES", 4)
    monkeypatch.setattr(pieces, "_MOST_BYTES", 0)
    monkeypatch.setattr("xparse.compacting.writing._FEWEST_WORDS", 1)
    monkeypatch.setattr(quantizing, "_FEWEST_WEIGHTS", 60)
    words = {word for sentence in sentences for word in sentence.words}
    small = compact(parser, tmp_path / "m", True, words)
    long = Sentence.from_words(sorted(words)[:30])
    assert len(small.transformer.split(long.words).windows) > 1
    assert difference(parser, small, [*sentences, long]) < 0.1
    own, whole = (each.transformer.cutter.pieces(["quay"])[0] for each in (small, parser))
    assert len(own) == len(whole) + 1 and small.transformer.cutter.unknown not in own
    assert pickle.loads(pickle.dumps(small)).parse("quay Ωμέγα") == small.parse("quay Ωμέγα")
    assert b"site-packages" not in (tmp_path / "m" / "encoder.onnx").read_bytes()
