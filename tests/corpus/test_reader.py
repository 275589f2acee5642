import io
import subprocess
import sys
import unicodedata

import pytest

from xparse.corpus.formats.passage import Passage
from xparse.corpus.formats.table import FORMATS, TextFormat
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.inputs.paths import expand_paths
from xparse.corpus.reader import read_sentences
from xparse.support.errors import InputError


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "text.txt").write_bytes(text.encode())
        return tmp_path / "text.txt"

    return write


def texts(path, **options):
    return [" ".join(s.forms) for s in read_sentences(path, ReadOptions(**options))]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("It rains, sadly.", "It rains , sadly ."),
        ("Où est l'eau ?", "Où est l' eau ?"),
        ("Mr. Li 's cat/dog left .", "Mr. Li 's cat/dog left ."),
        ("# no punctuation", "# no punctuation"),
        ("我 喜欢 猫 。", "我 喜欢 猫 。"),
        (unicodedata.normalize("NFD", "él está"), "él está"),
        ("\tIndented.\n\nAfter a gap.", "Indented .||After a gap ."),
    ],
)
def test_auto_tells_raw_from_tokenized(file, text, expected):
    assert texts(file(text)) == expected.split("|")


def test_tokenized_text_is_split_at_spaces_only(file):
    path = file("Go, now. Run!\n")
    assert (
        texts(path, prefer_tokenized=True) == texts(path, format="tokenized") == ["Go, now. Run!"]
    )
    assert texts(path, prefer_tokenized=True, format="raw") == ["Go , now . Run !"]
    assert next(read_sentences(file("Go . Run !"))).breaks == ()


def test_verses(file):
    path = file(
        'id\ttext\nA.1\tGo. Run!\n\n# note\nA.2-3\t"Say ""no""."\nA.4\n1 John 2:3\tYes.\t\n'
    )
    verses = list(read_sentences(path))
    assert [(v.sent_id, v.surface_text(), v.line) for v in verses] == [
        ("A.1", "Go. Run!", 2),
        ("A.2-3", 'Say "no".', 5),
        ("A.4", "", 6),
        ("1_John_2:3", "Yes.", 7),
    ]
    assert [s.sent_id for s in verses[0].split()] == ["A.1-s1", "A.1-s2"]


def test_a_spreadsheets_quotes_go_and_the_texts_stay(file):
    verses = read_sentences(file('"A.1"\t"Go."\nA.2\t"Run."\n'))
    assert [(v.sent_id, v.surface_text()) for v in verses] == [("A.1", "Go."), ("A.2", '"Run."')]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1\tGo.\n2\tRun.\nthe id is lost\n", ":3: expected id<TAB>text"),
        ("It rains.\tEs regnet.\n", "the sides 1, 2; name one with --side"),
        ("A.1,Go.\nA.2,Run.\n" * 150 + "A.3,Go, now.\n", ":301: .*is a quote missing"),
        ("a ||| b\n", "expected one language"),
        ("\n我喜欢我家的猫。\n", ":2: .*--format tokenized"),
        ("ฉันชอบแมวของฉันมาก\n", "no spaces between words"),
        ("x" * 1_000_001, ":1: .*1,000,000 characters"),
    ],
    ids=range(7),
)
def test_refusals(file, text, message):
    with pytest.raises(InputError, match=message):
        texts(file(text))


def test_the_word_limit_is_for_each_sentence_of_a_line(file, caplog):
    assert len(texts(file("Go on. " * 10), max_words=3)[0].split()) == 30
    with pytest.raises(InputError, match="the line has 33 words and the limit is 30"):
        texts(file("Go on. " * 11), max_words=3)
    path = file("Go.\nGo on and on.\nStop.\n")
    with pytest.raises(InputError, match=r":2: the sentence has 5 words.*--skip-long"):
        texts(path, max_words=3)
    assert texts(path, max_words=3, skip_long=True) == ["Go .", "", "Stop ."]
    assert "skipped 1 " in caplog.text


def test_bitext_sides_are_detected_apart(file):
    path = file("a/b c . ||| Go, now.\n\n ||| Yes.\n")
    assert texts(path, side="source") == ["a/b c .", "", ""]
    assert texts(f"{path}#target") == ["Go , now .", "", "Yes ."]
    with pytest.raises(InputError, match=r":3: expected source \|\|\| target"):
        texts(file("a ||| b\nc ||| d\ne\n"), side="source")


def test_each_side_of_a_bitext_learns_its_own_abbreviations(file):
    path = file("Tee bzw. Milch. ||| Tea esp. milk.\n" * 5)
    assert texts(path, side="source")[0] == "Tee bzw. Milch ."
    assert texts(path, side="target")[0] == "Tea esp. milk ."


@pytest.mark.parametrize("given", ["It rains.\n", "\\id MRK\n\\c 1\n\\v 1 It rains.\n"])
def test_stdin_is_read_once(monkeypatch, given):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(given.encode())))
    assert texts("-") == ["It rains ."]


def test_empty_and_missing_files(file, tmp_path):
    assert texts(file("")) == []
    with pytest.raises(InputError, match="cannot read"):
        texts(tmp_path / "missing")
    with pytest.raises(InputError, match="unknown format"):
        ReadOptions(format="xml")


def test_a_folder_stands_for_its_corpus_files(tmp_path):
    for name in ("b.tsv", "a.conllu.gz", "README.txt", ".hidden.txt", "notes.md"):
        (tmp_path / name).touch()
    assert [path.name for path in expand_paths(tmp_path)] == ["a.conllu.gz", "b.tsv"]


def test_reading_imports_no_numpy():
    code = "import sys, xparse.corpus.reader; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_new_format_is_one_reader_and_one_row(monkeypatch, tmp_path):
    def reader(file):
        return (Passage(n, *line.split(" :: ")) for n, line in file.lines())

    row = TextFormat((".verses",), lambda file: file.suffix == ".verses", reader)
    monkeypatch.setitem(FORMATS, "colons", row)
    (tmp_path / "a.verses").write_text("v1 :: It rains.\n")
    (sentence,) = read_sentences(*expand_paths(tmp_path))
    assert (sentence.sent_id, sentence.forms) == ("v1", ["It", "rains", "."])
