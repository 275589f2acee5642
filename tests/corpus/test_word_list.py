import csv

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from xparse import InputError
from xparse.corpus.tables.rows import read_rows, write_rows
from xparse.corpus.tables.word_list import Entry, read_word_list

EXPECTED = {
    "di": Entry(("AUX",), ("aux",)),
    "ba": Entry(("DET", "SCONJ"), ()),
    "=wa": Entry(("PART",), ()),
    "'n": Entry(("DET",), ()),
}
SAVED = {
    "tabs": "di\tAUX\taux\nba\tDET SCONJ\n=wa\tPART\n'n\tDET\n",
    "typed": "# my list\ndi AUX aux\n\nba  DET, SCONJ\n=wa particle\n’n det\n",
    "colons": "di: aux aux\nba: DET / SCONJ\n=wa = PART\n'n: DET  # the\n",
    "commas": "word,tags,relation\ndi,AUX,aux\nba,\"DET,SCONJ\",\n'=wa,PART,\n'n,DET,\n",
    "commas unquoted": "di,AUX,aux\nba,DET,SCONJ\n=wa,PART\n'n,DET\n",
    "semicolons and a title": "Wolof words;;;\n;;;\nPOS;Word;Notes;Deprel\nAUX;di;future;aux\n"
    "DET;ba;;\nSCONJ;ba;when;\n;dem;not sure;\nPART;=wa;;\nDET;'n;;\n",
    "in the second column": ",di,AUX,aux\n,ba,DET SCONJ\n,=wa,PART\n,'n,DET\n",
    "declared": "sep=|\nWolof|Tag|Relation\ndi|AUX|aux\nba|DET SCONJ\n=wa|PART\n'n|DET\n",
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("text", SAVED.values(), ids=SAVED)
def test_a_list_reads_the_same_however_it_is_saved(tmp_path, text, encoding):
    (tmp_path / "words").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert read_word_list(tmp_path / "words").entries == EXPECTED


def test_a_workbook_is_read(tmp_path):
    book = openpyxl.Workbook()
    for row in [["My words"], [], ["Word", "Tags", "Relation"], ["di", "AUX", "aux"]]:
        book.active.append(row)
    for row in [["ba", "DET, SCONJ"], ["'=wa", "PART"], ["'n", "DET"]]:
        book.active.append(row)
    book.save(tmp_path / "words.xlsx")
    assert read_word_list(tmp_path / "words.xlsx").entries == EXPECTED


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("di\tAUX\nba\tSCONG\n", ":2: 'SCONG' is no tag .* did you mean SCONJ"),
        ("di\tAUX\tauxx\n", ":1: 'auxx' is no relation"),
        ("ci kaw\tADP\n", ":1: expected one word"),
        ("di\nba\n", ":1: has no word with a tag"),
        ('word,tags\ndi,"AUX\nba,DET\n', ":2: a quote opens a cell and is never closed"),
    ],
)
def test_a_fault_names_its_line(tmp_path, text, message):
    (tmp_path / "words").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        read_word_list(tmp_path / "words")


def test_a_word_that_looks_like_a_heading_is_an_entry(tmp_path):
    (tmp_path / "words").write_text("der\tDET\nTag\tNOUN\nlabel\tNOUN\n")
    assert list(read_word_list(tmp_path / "words").entries) == ["der", "Tag", "label"]


def test_a_capitalized_entry_overrules_the_lower_case_one(tmp_path):
    (tmp_path / "words").write_text("mark VERB\nMark PROPN\n")
    found = read_word_list(tmp_path / "words").entries_of(["Mark", "MARK", "mark", "marks"])
    assert [entry and entry.tags[0] for entry in found] == ["PROPN", "VERB", "VERB", None]


@settings(derandomize=True, deadline=None)
@given(st.lists(st.text("=+-@'\",;a é", min_size=1).map(str.strip).filter(len), min_size=1))
def test_written_cells_are_no_formulas_and_come_back(tmp_path_factory, cells):
    path = tmp_path_factory.getbasetemp() / "cells.csv"
    write_rows([["word", "tags"], *([cell, "X"] for cell in cells)], path)
    with path.open(encoding="utf-8-sig", newline="") as stream:
        assert not any(row[0][0] in "=+-@" for row in csv.reader(stream))
    assert [row.cells[0] for row in read_rows(path)][1:] == cells


@settings(derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([*'\t\n ,;"#:=/', "di", "AUX", "word", "tags", "PK\x03\x04"])))
def test_any_file_is_read_or_refused(tmp_path_factory, pieces):
    path = tmp_path_factory.getbasetemp() / "fuzzed-words"
    path.write_text("".join(pieces), encoding="utf-8")
    try:
        assert all(word and any(entry) for word, entry in read_word_list(path).entries.items())
    except InputError as error:
        assert str(error.path) == str(path)
