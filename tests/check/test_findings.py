from dataclasses import replace

import pytest
from helpers.builders import tree
from helpers.validator import complaints

from xparse.check.findings import RULES, findings, sentence_findings
from xparse.corpus.formats.conll import parse_conll
from xparse.corpus.reader import read_sentences

CLEAN = """\
# sent_id = 1
# text = Ana va al río.
1\tAna\tAna\tPROPN\t_\tGender=Fem|Number=Sing\t2\tnsubj\t2:nsubj\t_
2\tva\tir\tVERB\tv\t_\t0\troot\t0:root\t_
2.1\tva\tir\tVERB\t_\t_\t_\t_\t2:conj\t_
3-4\tal\t_\t_\t_\t_\t_\t_\t_\t_
3\ta\ta\tADP\t_\t_\t5\tcase\t5:case\t_
4\tel\tel\tDET\t_\tPronType=Art\t5\tdet\t5:det\tGloss=the
5\trío\trío\tNOUN\t_\t_\t2\tobl\t2:obl|2.1:obl:a\tSpaceAfter=No
6\t.\t.\tPUNCT\t_\t_\t2\tpunct\t2:punct\t_

"""


def read(text):
    return list(parse_conll(enumerate(text.splitlines(), 1), "f"))


def named(*trees):
    return [tree(text).with_identity(str(number)) for number, text in enumerate(trees)]


def test_a_clean_tree_has_nothing():
    assert findings(read(CLEAN)) == complaints(CLEAN) == []


@pytest.mark.parametrize(
    ("old", "new", "rule", "word"),
    [
        ("Gender=Fem|Number=Sing", "Number=Sing|Gender=Fem", "features", 0),
        ("Gender=Fem", "Number=Plur", "features", 0),
        ("Gender=Fem", "Gender=Masc,Fem", "features", 0),
        ("Gender=Fem", "fem", "features", 0),
        ("PronType=Art", "Definite=Def", "missing-feature", 3),
        ("v\t_", "v\tVerbForm=Fin", "missing-feature", 1),
        ("\tv\t", "\tv x\t", "spaces", 1),
        ("río\tNOUN", "ri\u0301o\tNOUN", "unicode", 4),
        ("# sent_id = 1\n", "", "missing-comment", None),
        ("# sent_id = 1\n", "# sent_id = 1\n# sent_id = 2\n", "comments", None),
        ("al río.", "al mar.", "text", None),
        ("SpaceAfter=No", "_", "text", None),
        ("Gloss=the", "SpaceAfter=No", "multiword-token", 3),
        ("al\t_", "al\tal", "multiword-token", 2),
        ("Gloss=the", "Gloss=the|Gloss=a", "misc", 3),
        ("Gloss=the", "gloss=the", "misc", 3),
        ("2:obl|2.1:obl:a", "2.1:obl:a|2:obl", "enhanced", 4),
        ("2:nsubj", "2:nsubj|9:nsubj", "enhanced", 0),
        ("2:nsubj", "2:nsbuj", "enhanced", 0),
        ("2:nsubj", "2:orphan", "enhanced", 0),
        ("2:conj", "_", "enhanced", 1),
        ("2\tnsubj", "0\troot", "several-roots", 1),
        ("5\tdet", "5\torphan", "orphan", 3),
        ("5\tcase", "2\tfixed", "missing-feature", 1),
        ("5\tcase", "2\tflat:foreign", "flat-foreign", 2),
    ],
)
def test_what_the_validator_says_is_found(old, new, rule, word):
    text = CLEAN.replace(old, new)
    (found,), theirs = findings(read(text)), complaints(text)
    assert (found.rule, found.word) == (rule, word) and rule in RULES and theirs
    assert found.is_error == (any(x.is_error() for x in theirs) and rule != "missing-comment")
    assert sentence_findings(read(text)[0], 7) == [replace(found, sentence=7)]


@pytest.mark.parametrize(
    ("old", "new", "meant"),
    [
        ("\tNOUN", "\tNUON", "NOUN"),
        ("\tADP", "\tPrep", "ADP"),
        ("\tnsubj", "\tnsubjpass", "nsubj:pass"),
        ("\tnsubj", "\tnsbuj:pass", "nsubj:pass"),
        ("\tobl", "\tobl_tmod", "obl:tmod"),
        ("Number=Sing", "Numbre=Sing", "Number=Sing"),
        ("Number=Sing", "number=sg", "Number=Sing"),
        ("Number=Sing", "Number=Plural", "Number=Plur"),
        ("Gender=Fem", "Case=Nmo", "Case=Nom"),
    ],
)
def test_a_typo_gets_the_likely_label(old, new, meant):
    (found,) = findings(read(CLEAN.replace(old, new)))
    assert found.message.endswith(f"did you mean {meant}?")
    assert found.is_error == bool(complaints(CLEAN.replace(old, new)))


@pytest.mark.parametrize("feature", ["NameType=Giv", "Case=LocErg", "Case=Ela", "Evident=Rep"])
def test_a_languages_own_feature_is_no_typo(feature):
    assert findings(read(CLEAN.replace("Gender=Fem", feature))) == []


def test_a_rare_subtype_beside_a_common_one_is_a_typo():
    usual = [f"w{n}/PRON/2/nmod:poss x/NOUN/0/root" for n in range(5)]
    (found,) = findings(named(*usual, "y/PRON/2/nmod:pos x/NOUN/0/root"))
    assert (found.sentence, found.is_error) == (5, False) and "mean nmod:poss?" in found.message


def test_partial_trees_and_own_labels_are_legal():
    assert findings(named("a/NOUN b/_/3 c/_/_/obj d", "e/_/0 f")) == []
    trees = named("bam/IDEO/2/expressive went/VERB/0/root")
    assert [x.rule for x in findings(trees)] == ["unknown-tag", "unknown-relation"]
    assert findings(trees, own=["IDEO", "expressive"]) == []


def test_one_label_of_sud_does_not_make_a_file_sud():
    (found,) = findings(named("I/PRON/2/subj saw/VERB/0/root"))
    assert found.rule == "unknown-relation" and "nsubj" in found.message


def test_a_repeated_sentence():
    one, other, part = named("a/NOUN/0/root", "a/VERB/0/root", "a/NOUN")
    assert [(x.rule, x.is_error) for x in findings([one, other])] == [("same-sentence", False)]
    assert [x.rule for x in findings([one, one])] == ["repeated-id"]
    assert findings([one, part]) == findings([one, replace(one, path="other")]) == []
    second = replace(other, comments=one.comments, path="other")
    assert [(x.rule, x.is_error) for x in findings([one, second])] == [("two-versions", True)]


def test_variation_needs_equal_neighbours_and_the_likeliest_is_first():
    seen = "{}/PRON/2/nsubj saw/VERB/0/root the/DET/5/det old/{}/5/amod dog/NOUN/2/obj"
    city = "{}/ADP/3/case New/PROPN/3/{} York/PROPN/0/root"
    found = findings(
        named(
            *(city.format(word, "compound") for word in ("to", "in", "at", "of")),
            city.format("by", "nmod"),
            seen.format("I", "NOUN"),
            seen.format("we", "ADJ"),
            seen.format("you", "ADJ"),
            "a/DET/2/det saw/NOUN/3/nsubj cuts/VERB/0/root",
        )
    )
    assert [(x.sentence, x.word, x.rule) for x in found] == [
        (5, 3, "variation"),
        (4, 1, "variation"),
    ]
    assert "“old” has NOUN, but ADJ at sentence 7 and in 1 more" in found[0].message


def test_a_released_treebank_has_no_errors_and_few_variations(shared):
    trees = list(read_sentences(shared / "data/ud/en_ewt-ud-dev.conllu"))
    found = findings(trees)
    assert not any(each.is_error for each in found)
    assert 0 < len(found) < sum(map(len, trees)) / 200
