import itertools
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import torch
from helpers.builders import tree
from helpers.quick import settings

from xparse import Parser
from xparse.cli.main import run
from xparse.corpus.features import known_bundles
from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.corpus.ud_checks import breaches
from xparse.model.heads.table import HEADS
from xparse.model.inflections import Inflections
from xparse.stages import EncoderSettings, Supervision, train_parser

FORMATS = Path(__file__).parents[1] / "data" / "formats"
NAMES = ("Case=Acc", "Case=Nom", "Number=Plur", "_")


def inflected(text, *feats):
    return replace(tree(text), feats=list(feats))


def with_number(sentence):
    """Nouns and verbs in -s are plural, and no other word has a feature."""
    feats = [
        f"Number={'Plur' if word.endswith('s') else 'Sing'}" if tag in ("NOUN", "VERB") else "_"
        for word, tag in zip(sentence.forms, sentence.tags, strict=True)
    ]
    return replace(sentence, feats=feats)


@pytest.fixture(scope="module")
def trees(sample):
    return [with_number(s) for s in read_sentences(sample / "sources" / "en.conllu")][:70]


@pytest.fixture(scope="module")
def model(trees, tmp_path_factory):
    chosen = settings(network={"embedding": 16, "hidden": 16}, max_steps=60, lr=0.02, checks=1)
    folder = tmp_path_factory.mktemp("features") / "model"
    train_parser(list(map(Supervision.from_tree, trees[:55])), settings=chosen).save(folder)
    return folder


def accuracy(parser, gold):
    parsed = parser.parse((s.without_morphology() for s in gold), keep=True)
    pairs = [
        p for g, s in zip(gold, parsed, strict=True) for p in zip(g.feats, s.feats, strict=True)
    ]
    return np.mean([a == b for a, b in pairs if a != "_" or b != "_"])


def test_the_loss_is_that_of_a_softmax_over_all_bundles():
    scores = torch.randn(1, 1, 4, generator=torch.Generator().manual_seed(1))
    bundles = [(*case, *number, 0) for case in ((0, 0), (1, 0), (0, 1)) for number in ((0,), (1,))]
    totals = torch.tensor(bundles, dtype=torch.float32) @ scores[0, 0]
    losses = []
    for bundle in bundles:
        wanted = torch.tensor([[[*bundle[:3], 1.0]]])
        losses.append(HEADS["feats"].loss(scores, wanted, NAMES).item())
    exact = -totals.log_softmax(0).numpy()
    # The mark of a known word is a class of its own, which adds the same to every bundle.
    assert np.corrcoef(losses, exact)[0, 1] == pytest.approx(1)
    assert HEADS["feats"].loss(scores, torch.zeros(1, 1, 4), NAMES).item() == 0


def test_an_empty_column_is_unknown_and_an_empty_cell_beside_features_is_not():
    assert known_bundles(tree("a/DET b/NOUN")) == [None, None]
    assert known_bundles(inflected("a/DET b/NOUN c", "_", "Case=Nom", "_")) == [
        "_",
        "Case=Nom",
        None,
    ]


def test_a_bundle_that_no_word_had_is_possible_but_only_of_its_tags_features():
    seen = Inflections().taught([inflected("a/NOUN b/NOUN c/ADP", "Case=Acc", "Number=Plur", "_")])
    scores = np.array([[9, 20, 9, 0]] * 3, np.float32)
    found = seen.bundles(["x", "y", "z"], ["NOUN", "ADP", "VERB"], scores, NAMES)
    assert found == ["Case=Acc|Number=Plur", "_", "_"]


def test_endings_and_beginnings_decide_where_the_network_has_no_opinion():
    stems = ["".join(letters) for letters in itertools.product("bdg", "aei", "lm")]
    for plural in ("{}ko", "wu{}"):
        seen = Inflections().taught(
            inflected(f"{plural.format(stem)}/NOUN {stem}/NOUN", "Number=Plur", "_")
            for stem in stems
        )
        found = seen.bundles([plural.format("rus"), "del"], ["NOUN"] * 2, np.zeros((2, 0)), ())
        assert found == ["Number=Plur", "_"]


def test_real_trees_replace_guesses_and_add_to_each_other():
    first, second = inflected("a/NOUN", "Case=Acc"), inflected("b/NOUN", "Case=Nom")
    assert list(Inflections.possible_in([first]).taught([second]).counts["NOUN"]) == ["Case=Nom"]
    assert len(Inflections().taught([first]).taught([second]).counts["NOUN"]) == 2


def test_an_export_predicts_the_features_of_its_treebank(model, trees):
    assert accuracy(Parser.load(model), trees[55:]) > 0.95


def test_a_parser_of_tags_predicts_them_too(trees):
    chosen = settings(EncoderSettings("tags"))
    parser = train_parser(list(map(Supervision.from_tree, trees[:55])), settings=chosen)
    assert accuracy(parser, trees[55:]) > 0.9


@pytest.mark.parametrize("version", [1, 2])
def test_adapting_adds_them_to_an_export_of_any_release(trees, version):
    parser = Parser.load(FORMATS / f"export-v{version}")
    assert set(parser.parse([trees[0].forms])[0].feats) == {"_"}
    assert accuracy(parser.adapt(trees[:30]), trees[55:]) > 0.9


def test_the_inputs_features_stay_unless_the_user_asks(model, trees, tmp_path):
    n = len(trees[0])
    complete = replace(trees[0], feats=["Foreign=Yes", *"_" * (n - 1)])
    write_conllu([complete, complete.unannotated()], tmp_path / "in.conllu")

    def parsed(*flags):
        arguments = [str(model), str(tmp_path / "in.conllu"), "-o", str(tmp_path / "out.conllu")]
        assert run(["parse", *arguments, *flags]) == 0
        return [sentence.feats for sentence in read_sentences(tmp_path / "out.conllu")]

    predicted = parsed("--overwrite")[0]
    assert "Foreign=Yes" not in predicted and set(predicted[1:]) != {"_"}
    assert parsed() == [complete.feats, ["Foreign=Yes", *predicted[1:]]]


def test_keep_leaves_the_enhanced_graph_of_a_tree_that_is_unchanged(model):
    whole = tree("It/PRON/2/nsubj rains/VERB/0/root")
    empty = (2, "2.1\trains\t_\t_\t_\t_\t_\t_\t2:conj\t_")
    whole = replace(whole, deps=["2:nsubj", "0:root"], extra_lines=[empty])
    kept, completed = Parser.load(model).parse([whole, replace(whole, heads=[None, 0])], keep=True)
    assert (kept.deps, kept.extra_lines) == (whole.deps, [empty])
    assert (completed.deps, completed.extra_lines) == (["_", "_"], [])


def test_valid_trees_break_no_rule_and_their_features_follow_their_tags(model, trees):
    parser, words = Parser.load(model), [each.forms[::-1] for each in trees[55:]]
    assert any(map(breaches, parser.parse(words)))
    valid = parser.parse(words, valid=True)
    assert not any(map(breaches, valid))
    analysed = parser.analyse(map(Sentence.from_words, words), valid=True)
    assert [each.sentence for each in analysed] == valid
    pairs = {
        (tag, bundle != "_") for s in valid for tag, bundle in zip(s.tags, s.feats, strict=True)
    }
    assert all(has_features == (tag in ("NOUN", "VERB")) for tag, has_features in pairs)


def test_lemmas_are_learned_exported_and_kept(model, trees, tmp_path):
    def lemmatized(sentence):
        return replace(sentence, lemmas=[f"{word.lower()}-" for word in sentence.forms])

    Parser.load(model).adapt(list(map(lemmatized, trees[:20]))).save(tmp_path / "adapted")
    given = replace(Sentence.from_words(["Zebras", "run"]), lemmas=["_", "mine"])
    assert Parser.load(tmp_path / "adapted").parse([given])[0].lemmas[0].lower() == "zebras-"
    assert Parser.load(tmp_path / "adapted").parse([given])[0].lemmas[1] == "mine"
