import random

import pytest
from helpers.builders import tree
from helpers.oracles import all_trees
from hypothesis import given, settings
from hypothesis import strategies as st

from xparse.bilingual.brackets.penn import as_written, format_penn, parse_penn, read_trees
from xparse.corpus.sentence import Sentence
from xparse.project.filters import has_crossing_arcs
from xparse.support.errors import InputError
from xparse.trees.phrases import PhraseTree, phrases_of

CLEAN = "(S (NP (DT él) (NN dog)) (VP (VBZ barks)))\n(S (UH no))\n"


def read(text):
    return list(parse_penn(enumerate(text.split("\n"), 1), "trees.mrg"))


def written(trees):
    return "".join(f"{format_penn(each)}\n" for each in trees)


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode(),
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.replace(" (", "\n\t(").encode(),
        CLEAN.replace("\n", "").replace(" (", "(").encode(),
        CLEAN.replace(" ", "\u00a0").encode(),
        "".join(
            f";; (a note\n<S ID=1>\n( {line} )\n</S>\n" for line in CLEAN.splitlines()
        ).encode(),
        CLEAN.replace("(VBZ barks)", "(VBZ barks) (NP (-NONE- *T*-1))").encode(),
    ],
)
def test_files_as_people_have_them_read_alike(tmp_path, data):
    (tmp_path / "trees").write_bytes(data)
    assert written(read_trees(tmp_path / "trees")) == CLEAN


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(st.text("()a# \u00a0\u3000-LRB", min_size=1), min_size=1, max_size=4))
def test_any_words_come_back_as_words(forms):
    original = PhraseTree.of(Sentence.from_words(forms))
    assert read(format_penn(original)) == [as_written(original)]


def test_brackets_and_spaces_in_words_are_escaped():
    sentence = tree("(/$(/2 x/NUM/0")
    sentence.forms[1] = "10 000"
    text = format_penn(phrases_of(sentence))
    assert text == "(NUM ($-LRB- -LRB-) (NUM 10\u00a0000))"
    assert read(text)[0].sentence.forms == ["(", "10 000"]


def test_depth_needs_no_recursion():
    text = "(S (N a) " * 3000 + "(N a)" + ")" * 3000
    assert written(read(text)) == f"{text}\n"


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("(S (N a))\n(S (N a)\n(S (N b))", 2, "lacks 1 closing"),
        ("( (S (N a))\n( (S (N b)))", 2, "tree from line 1"),
        ("(S (N a))\n(S (N a)))", 2, "outside any tree"),
        ("(S (NP the dog))", 1, "'dog' has no tag"),
        ("(S (N a) barks)", 1, "'barks' has no tag"),
        ("(S dogs (V bark))", 1, "'dogs' has no tag"),
        ("(S\n(N))", 2, r"expected \(TAG word\)"),
        ("(S (-NONE- *))", 1, "no words"),
    ],
)
def test_a_fault_names_its_line(text, line, cause):
    with pytest.raises(InputError, match=f"trees.mrg:{line}: .*{cause}"):
        read(text)


def test_phrases_are_the_subtrees_and_always_nest():
    for heads in random.Random(0).sample(all_trees(5), 200):
        tags = list("ABCDE")
        phrases = phrases_of(Sentence.from_words(tags).annotated(tags, heads, [None] * 5)).phrases
        below = [{word} for word in range(5)]
        for _ in heads:
            for word, head in enumerate(heads):
                if head:
                    below[head - 1] |= below[word]
        unbroken = {
            (min(words), max(words) + 1, tag)
            for words, tag in zip(below, tags, strict=True)
            if 1 < len(words) == max(words) + 1 - min(words)
        }
        assert set(phrases) >= unbroken if has_crossing_arcs(heads) else set(phrases) == unbroken
        assert not any(a < c < b < d for a, b, _ in phrases for c, d, _ in phrases)
        assert all(start <= tags.index(label) < end for start, end, label in phrases)


def test_a_dependent_beyond_a_gap_moves_up():
    sentence = tree("a/DET/2 man/NOUN/3 came/VERB/0 who/PRON/5 sang/VERB/2")
    expected = "(VERB (NOUN (DET a) (NOUN man)) (VERB came) (VERB (PRON who) (VERB sang)))"
    assert format_penn(phrases_of(sentence)) == expected
