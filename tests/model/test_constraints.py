from itertools import product
from pathlib import Path

import numpy as np
import pytest
from helpers.builders import tree
from helpers.oracles import is_tree

from xparse import InputError, Parser, Sentence
from xparse.corpus.tables.word_list import Entry, WordList
from xparse.model.growing import with_words

EXPORT = Path(__file__).parents[1] / "data" / "formats" / "export-v1"
WORDS = ["The", "dog", "sees", "us", "."]


@pytest.fixture(scope="module")
def parser():
    return Parser.load(EXPORT)


def partly(tags=(), heads=(), labels=()):
    columns = ([dict(given).get(word) for word in range(5)] for given in (tags, heads, labels))
    return Sentence.from_words(WORDS).annotated(*columns)


def test_the_tree_is_the_best_that_has_the_given_heads(parser):
    arcs, random = next(parser.score([partly()])).arcs, np.random.default_rng(0)
    trees = [heads for heads in product(range(6), repeat=5) if is_tree(list(heads))]
    for index in random.choice(len(trees), 25):
        given = {word: trees[index][word] for word in random.choice(5, 2).tolist()}
        allowed = [t for t in trees if all(t[word] == head for word, head in given.items())]
        found = parser.parse([partly(heads=given)], keep=True)[0].heads
        assert tuple(found) in allowed
        best = max(arcs[range(5), heads].sum() for heads in allowed)
        assert arcs[range(5), found].sum() == pytest.approx(best, abs=1e-3)


def test_given_values_stay_even_if_the_parser_never_saw_them(parser):
    given = partly({0: "ODD", 1: "VERB"}, {3: 1}, {4: "root", 0: "det:mine", 1: "odd"})
    (parsed,), (analysis,) = parser.parse([given], keep=True), parser.analyse([given], keep=True)
    assert is_tree(parsed.heads)
    assert (parsed.tags[:2], parsed.labels[:2]) == (["ODD", "VERB"], ["det:mine", "odd"])
    assert parsed.heads[3:] == [1, 0]
    assert analysis.sentence == parsed
    assert analysis.labels.best() == parsed.labels
    assert analysis.heads[3, 1] == pytest.approx(1)
    assert parser.parse([given]) == parser.parse([WORDS]) == parser.parse([partly()], keep=True)


def test_a_dictionary_weighs_on_tags_is_exported_and_yields_to_trees(parser, tmp_path):
    (tmp_path / "db").write_text("\\lx us\n\\ps mine\n")
    (tmp_path / "classes").write_text("mine ADV\n")
    before = parser.parse([WORDS])[0]
    parser.adapt(words=tmp_path / "db", word_classes=tmp_path / "classes").save(tmp_path / "model")
    loaded = Parser.load(tmp_path / "model")

    def odds(each):
        tags = next(each.score([Sentence.from_words(WORDS)])).tags.over(("ADV", "NOUN"))
        return np.log(tags[:, 0] / tags[:, 1])

    np.testing.assert_allclose(odds(loaded) - odds(parser), [0, 0, 0, 1.8, 0], atol=1e-3)
    assert not loaded.adapt([before]).words.log_odds(["us"], ("ADV", "NOUN")).any()


def test_a_word_list_overrules_the_network_and_is_exported(parser, tmp_path):
    words = WordList({"the": Entry(("PRON",), ("obj",)), "us": Entry(("PUNCT",), ())})
    with_words(parser, words).save(tmp_path / "model")
    listed = Parser.load(tmp_path / "model")
    parsed = listed.parse([WORDS])[0]
    assert (parsed.tags[0], parsed.labels[0], parsed.tags[3]) == ("PRON", "obj", "PUNCT")
    assert parsed.labels[3] == "punct"
    assert listed.parse([partly({0: "DET"})], keep=True)[0].tags[0] == "DET"


@pytest.mark.parametrize(
    ("heads", "labels", "message"),
    [
        ({0: 0, 2: 0}, {}, ":4: this is a second root, beside word 1"),
        ({0: 0}, {3: "root"}, ":5: this is a second root"),
        ({1: 3}, {1: "root"}, ":3: the head 3 contradicts the relation root"),
        ({1: 0}, {1: "obj"}, ":3: the head 0 contradicts the relation obj"),
        ({1: 3, 2: 2}, {}, ":3: the heads form a cycle"),
        ({0: 2}, dict.fromkeys(range(1, 5), "obj"), ":2: no word can be the root"),
    ],
)
def test_contradictions_are_refused_with_their_line(cli, parser, tmp_path, heads, labels, message):
    given = partly(heads=heads, labels=labels)
    (tmp_path / "in.conllu").write_text("# a comment\n" + given.to_conllu())
    outcome = cli("parse", EXPORT, tmp_path / "in.conllu", "--keep")
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
    with pytest.raises(InputError):
        parser.parse([given], keep=True)


def test_the_command_keeps_a_whole_tree(cli, tmp_path):
    whole = tree("a/NOUN/3/obj b/X/0/root c/ADP/2/flat:name").with_identity("1").to_conllu()
    (tmp_path / "in.conllu").write_text(whole)
    assert cli("parse", EXPORT, tmp_path / "in.conllu", "--keep").out == whole
