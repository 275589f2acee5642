from types import SimpleNamespace

import numpy as np
import pytest

from scripts.benchmarks.commands.baseline import voters
from scripts.benchmarks.peers.environment import run_peer
from scripts.benchmarks.peers.linking import write_words
from scripts.benchmarks.peers.voting import Voter, voted_tree, with_all_tags
from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.sentence import Sentence


def voter(tags, heads, labels, links):
    tree = Sentence.from_words("xyz"[: len(heads)]).annotated(tags.split(), heads, labels.split())
    return Voter(tree, np.array(links, np.float32))


def test_the_majority_decides_tags_heads_and_labels():
    usual = voter("NOUN VERB", [2, 0], "nsubj:pass root", [[0, 1], [1, 0]])
    odd = voter("ADJ NOUN", [2, 0], "amod root", [[1, 0], [0, 1]])
    tree = voted_tree(Sentence.from_words("ab"), [odd, usual, usual])
    assert (tree.tags, tree.heads, tree.labels) == (["VERB", "NOUN"], [0, 1], ["root", "nsubj"])


def test_votes_that_form_no_tree_still_give_one():
    roots = [voter("VERB", [0], "root", [links]) for links in ([1, 0, 0], [0, 0.5, 0])]
    tree = voted_tree(Sentence.from_words("abc"), roots)
    assert (tree.heads, tree.labels) == ([0, 1, 2], ["root", "dep", "dep"])
    assert tree.tags == ["VERB", "VERB", None]


def test_a_word_with_no_link_takes_its_tag_from_elsewhere():
    tree = Sentence.from_words("Aab").annotated(["DET", None, None], [0, 1, 1], [None] * 3)
    assert with_all_tags([tree])[0].tags == ["DET", "DET", "NOUN"]


def test_a_word_with_a_space_stays_one_word(tmp_path):
    path = write_words([Sentence.from_words(["5 000", "m"])], tmp_path / "words")
    assert path.read_text() == "5_000 m\n"


def test_kept_links_are_weighed_by_their_directions(tmp_path):
    sentence = Sentence.from_words("ab", "1")
    write_conllu([sentence], source := tmp_path / "source.conllu")
    (tmp_path / "forward").write_text("0-0 0-1\n")
    (tmp_path / "backward").write_text("0-0\n")
    peers = SimpleNamespace(kept=lambda *_: SimpleNamespace(folder=tmp_path))
    (found,) = voters(peers, source, [sentence])
    assert found.links.tolist() == [[1, 0.5], [0, 0]]
    with pytest.raises(SystemExit, match="not parallel"):
        voters(peers, source, [Sentence.from_words("ab", "2")])


def test_a_missing_peer_is_named(tmp_path):
    with pytest.raises(SystemExit, match="no such program; --peers"):
        run_peer(str(tmp_path / "python"), "eflomal_align")
