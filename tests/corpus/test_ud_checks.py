"""The checks of a tree against UD's own validator."""

import random

from helpers.builders import tree
from helpers.validator import syntax_errors

from xparse.corpus.sentence import Sentence
from xparse.corpus.ud import RELATIONS, UPOS
from xparse.corpus.ud_checks import breaches, objections
from xparse.corpus.ud_rules import TAGS_OF_RELATION

NAMES = [*RELATIONS, *["punct", "obj", "nsubj"] * 5, *["obl", "advmod", "det", "nsubj:outer"] * 2]
FEATS = [*"_" * 8, "Polarity=Neg", "Polarity=Neg", "Poss=Yes", "ExtPos=ADV", "ExtPos=PROPN"]
MISC = [*"_" * 8, "SpaceAfter=No", "Subject=Outer"]
OUR_NAMES = {
    "0-is-not": "root",
    "root-is": "root",
    "rel-upos": "tag-and-relation",
    "upos-rel": "tag-and-relation",
    "right-to-left": "right-to-left",
    "too-many-subjects": "two-subjects",
    "too-many-objects": "two-objects",
    "obl-should": "obl-under-noun",
    "leaf": "leaf",
    "goeswith": "goeswith",
    "punct": "crossing-punctuation",
}


def random_tree(chance):
    size = chance.randint(2, 7)
    order, heads = chance.sample(range(size), size), [0] * size
    for place, word in enumerate(order[1:], 1):
        heads[word] = chance.choice(order[:place]) + 1
    labels = [chance.choice(NAMES) if head or chance.random() < 0.02 else "root" for head in heads]
    fitting = (sorted(TAGS_OF_RELATION.get(label, ["NOUN"])) for label in labels)
    tags = [chance.choice(each if chance.random() < 0.9 else UPOS) for each in fitting]
    words = Sentence.from_words(["w"] * size)
    words.feats, words.misc = chance.choices(FEATS, k=size), chance.choices(MISC, k=size)
    return words.annotated(tags, heads, labels)


def test_the_same_rules_are_broken():
    chance = random.Random(1)
    trees, seen = [random_tree(chance) for _ in range(2500)], set()
    for each, theirs in zip(trees, syntax_errors(trees), strict=True):
        wanted = {
            ours for name in theirs for key, ours in OUR_NAMES.items() if name.startswith(key)
        }
        found = {breach.rule for breach in breaches(each)}
        assert bool(found) == bool(theirs), each.to_conllu()
        # The validator goes on to measure arcs that are wrong in the first place.
        spared = (
            {"goeswith", "leaf"} if {"right-to-left-goeswith", "goeswith-gap"} & theirs else set()
        )
        spared |= {"crossing-punctuation"} if "0-is-not-root" in theirs else set()
        assert found - spared == wanted - spared, each.to_conllu()
        seen |= found or {"none"}
    assert seen == {*OUR_NAMES.values(), "none"}


def test_a_part_of_a_tree_breaks_only_what_the_whole_does():
    chance, faulty = random.Random(2), 0
    for whole in (random_tree(chance) for _ in range(3000)):
        columns = whole.tags, whole.heads, whole.labels
        part = whole.annotated(
            *([x if chance.random() < 0.8 else None for x in c] for c in columns)
        )
        found = {(each.word, each.rule) for each in breaches(part)}
        assert found <= {(each.word, each.rule) for each in breaches(whole)}, whole.to_conllu()
        faulty += bool(found)
    assert faulty > 500


def test_unknown_names_are_objected_to_and_break_no_other_rule():
    found = objections(tree("a/NUON/2/nsbuj b/AUX/3/aux c/VERB/0/root"))
    assert [(each.word, each.text[:5]) for each in found] == [(0, "NUON "), (0, "nsbuj")]
