"""Sentences without capitals, in quotations, in turns and over wrapped lines."""

import pytest

from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.reader import read_sentences
from xparse.corpus.tokenize.tokenizer import Tokenizer


def sentences(path, **options):
    passages = filter(len, read_sentences(path, ReadOptions(**options)))
    return [part for passage in passages for part in passage.split()]


def texts(path, **options):
    return [sentence.surface_text() for sentence in sentences(path, **options)]


@pytest.mark.parametrize(
    "text",
    [
        "the hen ran. | it hid! | did it eat? | no.",
        "the hen saw Musa. | it ran. | Musa slept. | it hid.",
        "then dr. lee came... and left. | we waited . . . and slept.",
        '"is it far?" she asked. | "no." he said. | we left.',
        "It cost approx. ten coins. | We paid.",
        '"Who came?" Musa asked. | "Why?" I said.',
        '"Who came?" | He asked again.',
        '"Stop!" | Musa ran.',
        '"Stop!" | Musa said to him, "Why?"',
        'She asked, "Who came?" | Musa said nothing.',
        '"कौन है?" उसने पूछा। | "मैं हूँ।" | वह अंदर आया।',
        "She said, <<He said, <Go.>>> | We left. | <<Why?>> Musa asked.",
        "<< Go. >> | We left.",
        "We took road B. | Then it rained on J. Brown.",
    ],
)
def test_sentences(text):
    found = Tokenizer().passage(text.replace(" |", "")).split()
    assert " | ".join(sentence.surface_text() for sentence in found) == text


def test_angle_quotes_are_one_token_each():
    assert Tokenizer().passage("<<<Go>>>").forms == ["<<", "<", "Go", ">", ">>"]


def test_the_whole_text_shows_whether_it_has_capitals(write):
    line = "and lo! it rained, etc. and so on."
    assert texts(write("a.txt", f"We left. It was late.\n{line}\n"))[2:] == [line]
    assert len(texts(write("a.txt", "we left. it was late.\nMusa came. he sat.\n"))) == 4


def test_a_last_word_is_no_abbreviation_in_a_text_without_capitals():
    assert "dem" not in Tokenizer.learn(["xale bi dem. xaj bi dem. muus mi dem."] * 9).abbreviations


def test_the_text_shows_its_words_for_speaking(write):
    question = "“Kan la?” Musa laaj."
    assert len(texts(write("a.txt", question))) == 2
    assert (
        texts(write("a.txt", f"Awa laaj: “Fan?”\nBay Lo laaj: “Lan?”\n{question}"))[2] == question
    )


@pytest.mark.parametrize("between", [":\t", ": ", "\t", " : "])
def test_turns_keep_their_speaker_in_each_sentence(write, between):
    turns = "Ana|Who is it? Come in.\nBo Li|It is me.\n\nAna|Sit down.\nand eat.\nAna|Go on.\n"
    found = sentences(write("a.txt", turns.replace("|", between)))
    assert [(s.metadata("speaker"), s.forms[0], s.line) for s in found] == [
        ("Ana", "Who", 1),
        ("Ana", "Come", 1),
        ("Bo Li", "It", 2),
        ("Ana", "Sit", 4),
        ("Ana", "and", 5),
        ("Ana", "Go", 6),
    ]


def test_a_colon_after_a_word_is_not_always_a_speaker(write, shown):
    for lines in (["He said: go.", "He said: run."], ["ma: ta ko", "ma: pi ko"]):
        assert shown(write("a.txt", "\n".join(lines))) == lines
    assert shown(write("a.txt", "Ma: ta ko\nMa: pi ko\n"), "--letters=:")[0] == "Ma: ta ko"


WRAPPED = """The Ferry

The well-known ferry left the har-
bour at dawn with a ﬂock of
sheep on board. Its most well-

3
\fknown captain came from Guinea-
Bissau and never slept at sea.
It sank.
Nobody was hurt in any way.
"""


def test_wrapped_lines_are_warned_of_and_joined(write, caplog):
    path = write("a.txt", WRAPPED.replace("It sank.\nNobody was hurt in any way.\n", ""))
    assert len(texts(path)) > 5 and "a.txt:3: lines break off" in caplog.text
    assert "--join-lines" in caplog.text
    assert texts(write("a.txt", WRAPPED), join_lines=True) == [
        "The Ferry",
        "The well-known ferry left the harbour at dawn with a flock of sheep on board.",
        "Its most well-known captain came from Guinea-Bissau and never slept at sea.",
        "It sank.",
        "Nobody was hurt in any way.",
    ]


def test_running_heads_leave_a_joined_text_with_a_warning(write, caplog):
    pages = "".join(f"on and on it went, page by\n\n{n}\nOld Tales\n" for n in range(1, 4))
    pages = pages.replace("page by", "day by", 1).replace("page by", "mile by", 1)
    (text,) = texts(write("a.txt", pages + "night."), join_lines=True)
    assert "Tales" not in text and text.count("went") == 3 and "'Old Tales'" in caplog.text


def test_utterances_and_verses_are_not_taken_for_wrapped_lines(write, caplog):
    texts(write("a.txt", "we went home\nit rained\nwe slept\n"))
    texts(write("a.txt", "We went home,\nand it rained;\nand we slept.\n"))
    assert not caplog.text
    assert len(texts(write("a.tsv", "1\tWe went\n2\thome.\n"), join_lines=True)) == 2


def test_the_options_of_stored_runs_keep_their_repr():
    stored = "format='auto', encoding=None, max_words=2000, skip_long=False, prefer_tokenized=False"
    assert repr(ReadOptions(side="a", letters="'")) == f"ReadOptions({stored})"
    assert repr(ReadOptions(join_lines=True)) == f"ReadOptions({stored}, join_lines=True)"
