from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from helpers.builders import tree
from helpers.projections import aligned, examples, shown
from hypothesis import given, settings
from hypothesis import strategies as st

from xparse.corpus.supervision import Supervision
from xparse.project.rules.applying import Attachment, Condition, Rule, apply_rules
from xparse.project.rules.file import load_rules, parse_rules, shipped_rules
from xparse.project.soft import project_soft
from xparse.support.errors import InputError

FORMAT_1 = Path(__file__).parents[1] / "data" / "formats" / "rules-v1.yaml"
HEADER = "format: 1\nrules:\n"


def mend(text, rules):
    if isinstance(rules, str):
        rules = parse_rules(f"{HEADER}  - {{{rules}}}")
    return shown(apply_rules(Supervision.from_tree(tree(text)), rules).sentence)


def test_format_1_still_reads():
    result = mend("El a/NOUN/3/compound b/NOUN/0/root .", load_rules(FORMAT_1))
    assert result == "El/DET/3/det a/NOUN/3/compound b/NOUN/0/root ./PUNCT/_/_"


@pytest.mark.parametrize(
    ("search", "head"),
    [
        ("side: left", 1), ("side: right", 4), ("side: either", 4),
        ("side: left, within: 1", None), ("side: left, stop: {form: ','}", None),
        ("side: right, climb: {}", 5), ("side: right, climb: {label: obj}", 4),
    ],
)  # fmt: skip
def test_finding_the_head(search, head):
    result = mend(
        "a/NOUN/0/root , x b/NOUN/5/nmod c/NOUN/1/conj",
        f"match: {{form: x}}, attach: {{to: {{tag: NOUN}}, {search}}}, set: {{label: dep}}",
    )
    assert result.split()[2] == (f"x/_/{head}/dep" if head else "x/_/_/_")


@pytest.mark.parametrize(
    ("condition", "matched"),
    [
        ("form: [no, 1.10]", "No 1.10"), ("form: E\u0301L", "él"), ("pattern: '[0-9]'", ""),
        (r"pattern: '\p{Lu}.*'", "No"), ("tag: _", "1.10"), ("label: nmod", "él"),
        ("label: 'nmod:tmod'", ""), ("attached: no", "1.10"), ("head_side: left", "él"),
        ("head: {tag: verb}", "No él"), ("previous: {}", "ve él 1.10"), ("next: {form: ve}", "No"),
        ("not: [{tag: ADV}, {label: root}]", "él 1.10"),
    ],
)  # fmt: skip
def test_conditions(condition, matched):
    text = "No/ADV/2/advmod ve/VERB/0/root él/PRON/2/nmod:poss 1.10"
    result = tree(mend(text, f"match: {{{condition}}}, set: {{tag: X}}"))
    assert [
        f for f, t in zip(result.forms, result.tags, strict=True) if t == "X"
    ] == matched.split()


def test_a_descendant_takes_the_place_of_a_word_attached_to_it():
    result = mend(
        "ya/ADV/2/advmod ha/AUX/0/root ido/VERB/2/xcomp",
        "match: {tag: AUX}, attach: {to: {tag: VERB}, leaf: true}, set: {label: aux}",
    )
    assert result == "ya/ADV/3/advmod ha/AUX/3/aux ido/VERB/0/root"


def test_rules_change_only_their_own_words_in_soft_supervision():
    sources = [(f"a/NOUN/{h}/nsubj b/VERB/0/root c/VERB/2/conj", "0-0 1-1 2-2") for h in (2, 2, 3)]
    before = project_soft(aligned("a b c se", *sources))
    rule = "  - {match: {form: se}, attach: {to: {tag: VERB}}, set: {label: 'expl:pv'}}"
    after = apply_rules(before, parse_rules(HEADER + rule))
    np.testing.assert_array_equal(after.heads[:3], before.heads[:3])
    assert 0 < after.heads[0, 3] < 1
    assert after.heads[3].tolist() == [0, 0, 0, 1, 0]
    assert after.labels.best()[3] == "expl:pv"
    assert after.weights[3] == 1


kinds = st.builds(Condition, forms=st.none() | st.frozensets(st.sampled_from("abc"), min_size=1))
sides = st.sampled_from(["left", "right", "either"])
attachments = st.builds(Attachment, kinds, sides, climb=st.none() | kinds, leaf=st.booleans())


@settings(max_examples=150, derandomize=True, deadline=None)
@given(examples(), st.lists(st.builds(Rule, kinds, attachments), max_size=4))
def test_no_rule_makes_a_cycle_or_loses_the_root(example, rules):
    before = project_soft(example)
    after = apply_rules(before, rules)
    heads = after.sentence.heads
    arcs = [(head, word) for word, head in enumerate(heads, 1) if head is not None]
    assert nx.is_directed_acyclic_graph(nx.DiGraph(arcs))
    assert heads.count(0) == before.sentence.heads.count(0)
    assert [label == "root" for label in after.sentence.labels] == [head == 0 for head in heads]
    assert all(after.heads[word - 1, head] > 0 for head, word in arcs)


@pytest.mark.parametrize(
    ("rule", "line", "cause"),
    [
        ("- match: {form: a}\n  atach: {to: {}}", 4, "did you mean attach"),
        ("- match:\n    tag: [NOUN, VREB]\n  set: {tag: X}", 4, "did you mean VERB"),
        ("- match: {}\n  set: {label: subj}", 4, "unknown label 'subj'"),
        ("- match: {}\n  set: {label: root}", 4, "cannot be set"),
        ("- match: {}\n  attach: {side: left}", 4, "`to` is missing"),
        ("- match: {}\n  attach: {to: {}, within: 0}", 4, "number of words"),
        ("- match: {}\n  set: {tag: X}\n  set: {tag: X}", 5, "given twice"),
        ("- match: {}", 3, "does nothing"),
        ("- match: {pattern: '('}", 3, "not a valid pattern"),
        ("- match:\n    form: el, la", 4, "as a list"),
        ("- match: {form: [a, b}\n  set: {tag: X}", 3, "close each bracket"),
        ("- match: {}\n\tset: {}", 4, "not valid YAML"),
        ("- match: &self {not: *self}", 3, "nested too deeply"),
        ("- match: NOUN", 3, "key: value"),
    ],
)
def test_a_faulty_rule_is_refused_with_its_line(rule, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        parse_rules(HEADER + rule, "mine.yaml")
    assert (caught.value.path, caught.value.line) == ("mine.yaml", line)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("", "is empty"), ("rules: {new: 1}\nformat: 2", "upgrade"), ("- " * 2000, "not valid YAML")],
    ids=["empty", "later format", "deep"],
)
def test_a_faulty_file_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_rules(text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_reads_what_windows_saves(tmp_path, encoding):
    path = tmp_path / "rules.yaml"
    path.write_text(f"{HEADER}- match: {{form: él}}\n  set: {{tag: X}}\n", encoding, newline="\r\n")
    assert mend("Él", load_rules(path)) == "Él/X/_/_"


def test_no_break_spaces_are_spaces():
    assert mend("a", "match:\xa0{form:\xa0a}, set: {tag: X}") == "a/X/_/_"


def test_a_code_page_is_refused(tmp_path):
    path = tmp_path / "rules.yaml"
    path.write_text(f"{HEADER}- match: {{form: él}}", "cp1252")
    with pytest.raises(InputError, match=r":3: .*save the file as UTF-8$"):
        load_rules(path)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.integers(0, 500), st.integers(0, 20), st.text("[]{}:,&*!'\"\\-?|>%#\n\t\x00 aU1é"))
def test_a_damaged_file_gives_rules_or_one_error(start, length, insertion):
    text = FORMAT_1.read_text(encoding="utf-8")
    try:
        rules = parse_rules(text[:start] + insertion + text[start + length :])
    except InputError as error:
        assert error.path == "<rules>"
    else:
        assert len(mend("el a/NOUN/0/root", rules).split()) == 2


def test_the_spanish_set_attaches_clitics_and_function_words():
    result = mend(
        "El gato/NOUN/4/nsubj se subió/VERB/0/root a la mesa/NOUN/4/obl", load_rules("es")
    )
    assert tree(result).heads == [2, 4, 4, 0, 7, 7, 4]
    assert tree(result).tags == ["DET", "NOUN", "PRON", "VERB", "ADP", "DET", "NOUN"]


def test_the_chinese_set_attaches_aspect_markers_and_particles():
    text = "我/PRON/3/nmod 的 貓/NOUN/4/nsubj 吃/VERB/0/root 了 魚/NOUN/4/obj 。"
    assert tree(mend(text, load_rules("zh"))).heads == [3, 1, 4, 0, 4, 4, 4]


def test_a_missing_file_lists_the_shipped_sets():
    assert shipped_rules() == ["es", "zh"]
    with pytest.raises(InputError, match="es, zh"):
        load_rules("fr")
