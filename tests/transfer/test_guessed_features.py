from dataclasses import replace

import numpy as np
from helpers.builders import tree
from helpers.quick import run_arguments

from xparse import Parser
from xparse.corpus.aligned import AlignedSentence, AlignedSource
from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.reader import read_sentences
from xparse.corpus.supervision import Supervision
from xparse.transfer.features import FeatureVotes, count_templates

NOUNS = {"dog": "Masc", "goat": "Fem", "horse": "Masc", "bird": "Fem"}
ANY = {"NOUN": {"Gender|Number": 0.4, "Number": 0.3, "Gender": 0.2, "": 0.1}}


def noun(word, bundle):
    return replace(tree(f"{word}/NOUN/0/root"), feats=[bundle])


def guessed(plural, templates=ANY):
    """The source has gender and number; the target's nouns take this ending in the plural."""
    votes = FeatureVotes()
    for word, gender in [*NOUNS.items()] * 10:
        for number, ending in (("Sing", ""), ("Plur", plural)):
            source = Supervision.from_tree(noun(word, f"Gender={gender}|Number={number}"))
            target = noun(word[::-1] + ending, "_")
            linked = AlignedSource("en", source, np.ones((1, 1), np.float32))
            votes.add(target, AlignedSentence(target, (linked,)), None)
    return votes.bundles(templates)


def test_only_what_the_targets_forms_show_is_kept():
    found = guessed("ak")["NOUN"]
    assert found.keys() == {"Number=Sing", "Number=Plur"}
    assert set(found["Number=Plur"]) == {word[::-1] + "ak" for word in NOUNS}
    assert guessed("") == {}


def test_a_bundle_must_be_likelier_in_a_treebank_than_none():
    assert guessed("ak", {"NOUN": {"Number": 0.1, "Case|Number": 0.6, "": 0.3}}) == {}


def test_each_language_counts_alike_for_the_templates():
    large, small = [noun("a", "Number=Sing")] * 9000, [noun("a", "Case=Nom|Style=Arch")] * 900
    shares = count_templates([large, small, [noun("a", "_")] * 900])["NOUN"]
    assert shares.keys() == {"Number", "Case"} and abs(shares["Case"] - 0.5) < 0.01


def test_the_targets_own_columns_teach_only_with_its_tags(cli, sample, tmp_path):
    marked = [
        replace(s, feats=["Gold=Yes"] * len(s), lemmas=["gold"] * len(s))
        for s in read_sentences(sample / "target.conllu")
    ]
    write_conllu(marked[:60], tmp_path / "target.conllu")
    for is_given in (False, True):
        folder, target = tmp_path / str(is_given), f"data.target={tmp_path / 'target.conllu'}"
        cli(
            *run_arguments(
                sample, folder, target, "regime=projection", f"data.target_tags={is_given}"
            )
        )
        parser = Parser.load(folder / "model")
        parsed = parser.parse([marked[0].forms])[0]
        assert "feats" not in parser.vocabulary.classes
        assert ("Gold=Yes" in parsed.feats) == is_given
        assert ("gold" in parsed.lemmas) == is_given and "_" not in parsed.lemmas
