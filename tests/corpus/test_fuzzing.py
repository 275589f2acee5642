"""Whatever a file holds, reading it gives sentences that can be written, or an InputError."""

from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from xparse.corpus.formats.conll import parse_conll
from xparse.corpus.inputs.options import ReadOptions, format_names
from xparse.corpus.reader import read_sentences
from xparse.corpus.supervision_file import encode_supervision, read_supervision
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.support.errors import InputError

VALID = (Path(__file__).parents[1] / "data/formats/supervision-v1.conllu").read_bytes()
PIECES = [
    *"\t\n\r .,:|=#_-'\"«»?0129aÉ²٣。猫\u0301\u200b\u200f\x85\ufeff",
    "|||",
    "l'",
    "nan",
    "www.",
]
text = st.lists(st.sampled_from(PIECES), max_size=25).map("".join)
fuzz = settings(derandomize=True, deadline=None, max_examples=150)


@st.composite
def damaged(draw):
    start = draw(st.integers(0, len(VALID)))
    insert = draw(st.sampled_from(PIECES)).encode()
    return VALID[:start] + insert + VALID[start + draw(st.integers(0, 3)) :]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "input"


@pytest.mark.parametrize(
    "read",
    [
        lambda path, options: read_sentences(path, options),
        lambda path, options: read_sentences(path, replace(options, side="source")),
        lambda path, options: map(encode_supervision, read_supervision(path, options)),
    ],
    ids=["sentences", "bitext", "supervision"],
)
@fuzz
@given(data=st.binary() | text.map(str.encode) | damaged(), kind=st.sampled_from(format_names()))
def test_readers(path, read, data, kind):
    path.write_bytes(data)
    try:
        sentences = list(read(path, ReadOptions(kind)))
    except InputError as error:
        assert error.path == str(path)
        return
    for sentence in filter(len, sentences):
        (again,) = parse_conll(enumerate(sentence.to_conllu().split("\n"), 1), "")
        assert (again.forms, again.heads) == (sentence.forms, sentence.heads)


@fuzz
@given(st.text("aAl1 .'-\"()?!@:/é»…", max_size=40))
def test_the_tokenizer_loses_nothing(line):
    passage = Tokenizer().passage(line)
    assert all(passage.forms)
    assert " ".join(part.surface_text() for part in passage.split()) == " ".join(line.split())
