import json
from pathlib import Path

import numpy as np
import pytest
from helpers.builders import tree
from openpyxl import Workbook

from xparse.bilingual.brackets.baselines import transduce
from xparse.bilingual.brackets.grammar import SENTENCE, Grammar, Symbol
from xparse.bilingual.brackets.joint import JointParse
from xparse.bilingual.brackets.penn import format_penn, parse_penn
from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.reader import read_sentences
from xparse.trees.phrases import Phrase

MODEL = Path(__file__).parents[1] / "data/formats/export-v1"
LEFT, RIGHT = "(S (P (N a) (N b)) (N c))", "(S (N a) (P (N b) (N c)))"
JOINT = "--train", "train.mrg", "--translation", "en.conllu", "--alignment", "links"


def penn(*texts):
    return list(parse_penn(enumerate(texts, 1), ""))


def spans(parsed):
    return {phrase[:2] for phrase in parsed.phrases[1:]}


def test_only_the_sentence_symbol_is_smoothed():
    grammar = Grammar(penn(LEFT, LEFT, "(ROOT (S (P-1 (V a) (Q (N b))) (N c)))"))
    probability = {
        tuple(grammar.symbols[number] for number in rule): np.exp(weight)
        for rule, weight in zip(grammar.binary.rules, grammar.binary.weights, strict=True)
    }
    noun, verb, phrase = Symbol("tag", "N"), Symbol("tag", "V"), Symbol("phrase", "P")
    total = 3 + 0.1 * 5**2  # those three, the sentence and the unknown tag, in pairs
    assert probability[SENTENCE, phrase, noun] == pytest.approx(3.1 / total)
    assert probability[SENTENCE, verb, SENTENCE] == pytest.approx(0.1 / total)
    below = {rule[1:]: value for rule, value in probability.items() if rule[0] != SENTENCE}
    assert below == pytest.approx({(noun, noun): 2 / 3, (verb, noun): 1 / 3})


def test_binarization_leaves_no_trace_and_any_tags_parse():
    flat = "(S (P (A a) (B b) (C c) (D d)) (E e) (Q (F f) (G g)))"
    grammar = Grammar(penn(flat) * 30)
    assert format_penn(grammar.parse(penn(flat)[0].sentence)) == flat
    odd = grammar.parse(tree("x/NEW f/F g/G y"))
    assert format_penn(odd) == "(S (NEW x) (Q (F f) (G g)) (_ y))"
    assert format_penn(grammar.parse(tree("a/A"))) == "(S (A a))"


def test_the_head_span_filter_keeps_whole_subtrees_alone():
    target = penn("(S (A (N a) (N b)) (B (C (N c) (N d)) (N e)) (D (N f) (N g)))")[0]
    # A is the subject, B the verb and its object but not its subject, C that object; D is unlinked.
    parse = JointParse(target, [2, 3, 0, 3], [(0, 0), (1, 1), (2, 4), (3, 2)])
    assert [phrase.label for phrase in parse.head_spans_only().phrases] == ["S", "A", "C"]


def test_the_sitg_brackets_what_is_inverted():
    posteriors = np.eye(5)[[0, 1, 4, 2, 3]]
    found = transduce(tree("a b c d e"), posteriors)
    assert len(found.matching) == 5 and len(spans(found.tree)) == 3
    assert spans(found.flattened()) == {(2, 5), (2, 4)}


@pytest.mark.parametrize("bound", [(0, 2), (1, 3), (2, 4), (0, 3), (1, 4)])
def test_the_bound_sitg_respects_the_translation(bound):
    assert bound in spans(transduce(tree("a b c d"), np.eye(4), [Phrase(*bound)]).tree)


@pytest.fixture
def brackets(cli, tmp_path, monkeypatch):
    """The grammar prefers LEFT. The translation has the shape of RIGHT, in the opposite order."""
    monkeypatch.chdir(tmp_path)
    Path("train.mrg").write_text(f"{LEFT}\n{LEFT}\n{RIGHT}\n")
    Path("text.mrg").write_text(f"{RIGHT}\n")
    write_conllu([tree("z/DET/2/det y/NOUN/3/nsubj x/VERB/0/root")], "en.conllu")
    Path("en.mrg").write_text("(S (NP (D z) (N y)) (V x))\n")
    Path("links").write_text("0-2 1-1 2-0\n")
    return lambda *arguments: cli("brackets", *arguments)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (JOINT[:2], LEFT),
        (JOINT, RIGHT),
        ((*JOINT, "--head-spans"), RIGHT),
        ((*JOINT, "--translation-weight", 0), LEFT),
        (("--method", "left"), LEFT),
        (("--method", "right"), RIGHT),
        (("--method", "sitg", *JOINT[2:], "--bound"), RIGHT),
        (("--method", "sitg", "--translation", "en.mrg", *JOINT[4:], "--bound"), RIGHT),
        (("--method", "sitg", *JOINT[2:], "--flatten"), "(S (N a) (N b) (N c))"),
    ],
)
def test_each_method(brackets, arguments, expected):
    outcome = brackets("parse", "text.mrg", *arguments)
    assert spans(penn(outcome.out)[0]) == spans(penn(expected)[0])


def test_the_joint_parser_gives_both_trees_and_the_matching(brackets):
    outputs = "--translation-output", "out.conllu", "--alignment-output", "matched"
    outcome = brackets("parse", "text.mrg", *JOINT, "--translation-model", MODEL, *outputs)
    (english,) = read_sentences("out.conllu")
    assert english.forms == ["z", "y", "x"] and english.heads.count(0) == 1
    assert Path("matched").read_text() == Path("links").read_text()
    assert penn(outcome.out)[0].sentence.forms == ["a", "b", "c"]


def test_the_intersection_of_two_files_may_leave_nothing_to_match(brackets):
    Path("others").write_text("0-0\n")
    both = "parse", "text.mrg", *JOINT, "--alignment", "others", "--translation-weight", 2
    assert brackets(*both).out == f"{RIGHT}\n"
    assert brackets(*both, "--symmetrize", "intersection").out == f"{LEFT}\n"


def test_a_long_pair_gets_the_pcfgs_parse_and_is_counted(brackets):
    assert brackets("parse", "text.mrg", *JOINT, "--max-pair-words", 6).out == f"{RIGHT}\n"
    outcome = brackets("parse", "text.mrg", *JOINT, "--max-pair-words", 5)
    assert outcome.out == f"{LEFT}\n" and "1 of 1 sentences have over 5 words" in outcome.err


@pytest.mark.parametrize("method", [JOINT[:2], ("--method", "sitg", "--bound")])
def test_single_words_and_missing_translations_keep_their_lines(brackets, method):
    Path("text.mrg").write_text(f"(S (N a))\n{RIGHT}\n{RIGHT}\n")
    Path("en.txt").write_text("one word\n\nword\n")
    Path("links").write_text("1-0\n\n0-2\n")
    translation = "--translation", "en.txt", "--translation-model", MODEL, *JOINT[4:]
    outcome = brackets("parse", "text.mrg", *method, *translation, "--alignment-output", "matched")
    assert [len(parsed) for parsed in penn(outcome.out)] == [1, 3, 3]
    assert Path("matched").read_text() == Path("links").read_text()
    assert "1 of 3 sentences have no translation" in outcome.err


def test_a_translation_may_be_a_workbook(brackets):
    book = Workbook()
    book.active.append(["z y x"])
    book.save("en.xlsx")
    sitg = "--method", "sitg", "--translation", "en.xlsx", "--alignment-output", "matched"
    assert brackets("parse", "text.mrg", *sitg, *JOINT[4:]).status == 0
    assert Path("matched").read_text() == Path("links").read_text()


def test_a_sentence_too_long_for_the_chart_stays_flat_and_is_counted(brackets):
    Path("long.mrg").write_text(flat := f"(X{' (N a)' * 201})\n")
    outcome = brackets("parse", "long.mrg", *JOINT[:2])
    assert outcome.out == flat and "1 of 1 sentences have over 200 words" in outcome.err


def test_a_treebank_converts_to_brackets_that_score_in_full(brackets, sample):
    assert brackets("convert", sample / "test.conllu", "-o", "gold.mrg").status == 0
    assert brackets("parse", "gold.mrg", "--method", "left", "-o", "left.mrg").status == 0
    compared = "gold.mrg", "--compare", "left.mrg"
    scores = json.loads(brackets("evaluate", sample / "test.conllu", *compared, "--json").out)
    assert (scores["labelled_f1"], scores["crossing"], scores["sentences"]) == (100, 0, 30)
    assert scores["comparison"]["recall"]["p"] < 0.01
    assert "p = 0.0001" in brackets("evaluate", "gold.mrg", *compared).out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("parse text.mrg", "needs --train"),
        ("parse text.mrg --method sitg", "needs --translation"),
        ("parse text.mrg --train train.mrg --head-spans", "belongs to --method joint"),
        ("parse text.mrg --train train.mrg --max-pair-words 500", "from 2 to"),
        ("parse en.conllu --train train.mrg", "en.conllu: has no tag that"),
        ("parse links --train train.mrg", "links:1: expected"),
        ("parse text.mrg --train train.mrg --translation en.mrg", "--translation-model"),
        ("parse text.mrg --method sitg --translation train.mrg", "3 trees for 1"),
        ("parse text.mrg --train train.mrg -o train.mrg", "is an input"),
        (f"parse text.mrg {' '.join(JOINT)} --alignment-output links", "is an input"),
        ("convert text.mrg -o text.mrg", "is an input"),
        ("convert partial.conllu", "partial.conllu:2: the word has no head"),
        ("evaluate text.mrg text.mrg -o text.mrg", "is an input"),
        ("evaluate text.mrg en.mrg", "has 'z' where the gold one has 'a'"),
        ("evaluate text.mrg train.mrg", "train.mrg:2: sentence 2 is not in the gold"),
    ],
)
def test_bad_input_is_refused(brackets, arguments, message):
    Path("partial.conllu").write_text(tree("a/X/0 b/X").to_conllu())
    outcome = brackets(*arguments.split())
    assert outcome.status == 2 and message in outcome.err
