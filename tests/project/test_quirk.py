import random
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from helpers.builders import tree
from hypothesis import given, settings
from hypothesis import strategies as st

from xparse.corpus.aligned import AlignedSentence, AlignedSource
from xparse.corpus.supervision import Supervision
from xparse.project.quirk.corrections import ATTACHMENTS, MERGES, Corrections, WordRule
from xparse.project.quirk.learning import learn_corrections, pair_corrected
from xparse.project.quirk.projection import project_quirk, with_projected_features
from xparse.support.errors import InputError

STORED = Path(__file__).parents[1] / "data" / "formats" / "corrections-1.yaml"
SAW = "I/PRON/2/nsubj saw/VERB/0/root big/ADJ/4/amod dogs/NOUN/2/obj"
WILL = "I/PRON/3/nsubj will/AUX/3/aux go/VERB/0/root"


def example(source, target, links):
    source, target = tree(source), tree(target).unannotated()
    matrix = np.zeros((len(source), len(target)), np.float32)
    for link in links.split():
        matrix[tuple(map(int, link.split("-")))] = 1
    return AlignedSentence(target, (AlignedSource("en", Supervision.from_tree(source), matrix),))


def heads(source, target, links, **rules):
    return project_quirk(example(source, target, links), Corrections(**rules)).sentence.heads


def test_one_to_one_links_carry_the_tree_with_tags_and_labels():
    result = project_quirk(example(SAW, "a b c d .", "0-0 1-3 2-2 3-1"))
    expected = "a/PRON/4/nsubj b/NOUN/4/obj c/ADJ/2/amod d/VERB/0/root ./PUNCT/4/punct"
    assert result.sentence == tree(expected)
    assert result.weights.tolist() == [1, 1, 1, 1, 0.5]


def test_dropped_and_fused_source_words():
    assert heads(SAW, "a b c", "0-0 1-1 2-2") == [2, 0, 2]
    assert heads(SAW, "a b c", "0-0 1-0 2-2 3-1") == [0, 1, 2]
    assert heads(SAW, "a b c", "0-0 2-1 3-2") == [3, 3, 0]


@pytest.mark.parametrize(
    ("side", "expected"), [("left", [0, 1, 2]), ("right", [0, 3, 1]), ("siblings", [0, 1, 1])]
)
def test_merge(side, expected):
    assert heads(SAW, "a b c", "1-0 3-1 3-2", merge={"NOUN": side}) == expected
    assert heads(SAW, "a b c", "1-0 3-1 3-2", merge_default=side) == expected


def test_swap():
    assert heads(WILL, "a b c", "0-0 1-1 2-2", swaps={("AUX", "VERB")}) == [3, 0, 2]


@pytest.mark.parametrize(
    ("attachment", "head"),
    [("left", 2), ("right", 4), ("right-noun", 5), ("left-verb", 1), ("left-phrase", 1),
     ("right-phrase", 5), ("between", 5), ("root", 1)],
)  # fmt: skip
def test_spontaneous(attachment, head):
    rules = {"ka": WordRule(attachment)}
    assert heads(SAW, "a b Ka d e", "1-0 0-1 2-3 3-4", spontaneous=rules)[2] == head


def test_the_best_linked_source_is_used_and_none_gives_no_tree():
    poor, good = example(SAW, "a b", "1-0"), example(SAW, "a b", "0-0 1-1")
    both = AlignedSentence(good.target, poor.sources + good.sources)
    assert project_quirk(both).sentence.heads == [2, 0]
    for unlinked in (example(SAW, "a .", "0-1"), AlignedSentence(good.target, ())):
        assert not project_quirk(unlinked).sentence.has_tree
        assert with_projected_features(unlinked).misc == ["_", "_"]


def test_any_links_and_any_corrections_give_one_tree():
    rng = random.Random(0)
    for _ in range(500):
        m, n = rng.randint(1, 7), rng.randint(1, 7)
        order = rng.sample(range(1, m + 1), m)
        parents = {word: rng.choice([0, "_", *order[:i] * 4]) for i, word in enumerate(order)}
        parents[order[0]] = 0
        tags = ["VERB", "NOUN"]
        source = " ".join(f"w/{rng.choice(tags)}/{parents[w]}" for w in range(1, m + 1))
        links = [f"{rng.randrange(m)}-{rng.randrange(n)}" for _ in range(rng.randint(0, 8))]
        result = heads(
            source,
            " ".join(["a", *rng.choices("aa.", k=n - 1)]),
            " ".join([f"{order[0] - 1}-0", *links]),
            merge={tag: rng.choice(MERGES) for tag in tags},
            swaps={(a, b) for a in tags for b in tags if rng.random() < 0.5},
            spontaneous_default=rng.choice(ATTACHMENTS),
        )
        graph = nx.DiGraph((head, word) for word, head in enumerate(result, 1))
        assert nx.is_arborescence(graph) and result.count(0) == 1


def test_features_replace_older_ones():
    case = example(WILL, "a b c d e", "0-0 0-1 1-2 2-4")
    case.target.misc[0] = "Gloss=I|ProjectedHead=4"
    sentence = with_projected_features(case, Corrections(swaps={("AUX", "VERB")}))
    assert not sentence.has_tree
    assert sentence.misc[0] == "Gloss=I|ProjectedHead=2|ProjectedEvent=merge"
    assert sentence.misc[2:4] == [
        "ProjectedHead=0|ProjectedEvent=swap",
        "ProjectedHead=5|ProjectedEvent=spontaneous",
    ]


def corrected(source, gold, links):
    return tree(gold), example(source, gold, links)


def test_merges_and_spontaneous_words_are_learned():
    pairs = [
        corrected(SAW, "a/_/0 b/_/1 c/_/2 NO/ADP/3/case", "1-0 3-1 3-2"),
        corrected(SAW, "a/_/2 b/_/0 no/ADP/2/case c/_/2", "1-1 0-0 3-3"),
    ]
    rules = learn_corrections(pairs)
    assert (rules.merge, rules.merge_default) == ({"NOUN": "left"}, "left")
    assert rules.spontaneous == {"no": WordRule("left", "ADP", "case")}
    assert rules.spontaneous_default == "left"
    assert all(project_quirk(e, rules).sentence.heads == gold.heads for gold, e in pairs)


@pytest.mark.parametrize(
    ("reversed_", "kept", "others", "is_learned"),
    [(7, 3, 0, True), (6, 4, 0, False), (1, 0, 9, True), (1, 0, 10, False)],
)
def test_a_swap_needs_a_tenth_of_the_sentences_and_seven_tenths_reversed(
    reversed_, kept, others, is_learned
):
    pairs = (
        [corrected(WILL, "a/_/3 b/_/0 c/_/2", "0-0 1-1 2-2")] * reversed_
        + [corrected(WILL, "a/_/3 b/_/3 c/_/0", "0-0 1-1 2-2")] * kept
        + [corrected(SAW, "a/_/2 b/_/0", "0-0 1-1")] * others
    )
    assert learn_corrections(pairs).swaps == ({("AUX", "VERB")} if is_learned else set())


def test_corrected_trees_find_their_examples_by_words_and_then_by_id():
    examples = [AlignedSentence(tree("a b", sent_id), ()) for sent_id in "12"]
    pairs = pair_corrected([tree("a b", "2"), tree("a b"), tree("a c", "1")], examples)
    assert [case.target.sent_id for _, case in pairs] == ["2", "1"]


def test_the_stored_format_opens():
    assert Corrections.load(STORED) == Corrections(
        "left",
        {"DET": "siblings"},
        frozenset({("AUX", "VERB")}),
        "right-verb",
        {"no": WordRule("left", "ADP", "case"), "ka": WordRule("root")},
    )


def test_words_that_mean_something_in_yaml_survive_saving(tmp_path):
    words = ["no", "null", "1", "#", "a: b", "'", "=", "<<", "ŋá", "-", "&//", "?", "~"]
    odd = Corrections(
        merge={",": "left"},
        swaps=frozenset({("PRP$", ":")}),
        spontaneous=dict.fromkeys(words, WordRule("left", label="nmod:poss")),
    )
    for rules in (odd, Corrections()):
        rules.save(tmp_path / "rules.yaml")
        assert Corrections.load(tmp_path / "rules.yaml") == rules


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("corrections: 1", "corrections: 2", ":1: .*upgrade"),
        ("xparse_corrections", "version", ":1: not a corrections file"),
        ("siblings", "up", ":6: unknown value 'up'; use left, right, siblings"),
        ("swap:", "swaps:", ":8: .*'swaps'"),
        ("AUX, VERB", "AUX", ":10: expected a line like"),
        ("ka:", "no:", ":16: .*given twice, first at line 15"),
        ("    ka:", "\tka:", ":16: not valid YAML"),
    ],
)
def test_a_fault_names_its_line(tmp_path, old, new, message):
    (tmp_path / "rules.yaml").write_text(STORED.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        Corrections.load(tmp_path / "rules.yaml")


def test_a_damaged_file_loads_or_raises_an_input_error(tmp_path):
    text, path = STORED.read_text(), tmp_path / "rules.yaml"

    @settings(max_examples=150, deadline=None, derandomize=True)
    @given(
        st.integers(0, len(text)),
        st.integers(0, 20),
        st.text("[]{}:-&*!?\"'\\ \n\x07a", max_size=4),
    )
    def check(start, cut, piece):
        path.write_text(text[:start] + piece + text[start + cut :])
        try:
            assert Corrections.load(path).merge_default in MERGES
        except InputError as error:
            assert error.path == str(path)

    check()
