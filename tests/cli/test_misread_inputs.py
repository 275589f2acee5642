"""The shared folder's small files that were once misread, and its real files of each format."""

import csv
from pathlib import Path

import pytest

from xparse.corpus.files import skipped
from xparse.corpus.igt.example import word_glosses
from xparse.corpus.igt.reader import read_glossed
from xparse.corpus.inputs import checks
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.parallel.matching import match_side
from xparse.corpus.reader import read_sentences
from xparse.corpus.scripture.references import parse_reference
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.support.errors import InputError

MODEL = Path(__file__).parents[1] / "data/formats/export-v1"
SHARED = Path(__file__).resolve().parents[3] / "shared"


@pytest.fixture
def inputs(shared):
    return shared / "inputs"


def units(cli, path, *more):
    outcome = cli("convert", path, *more)
    assert outcome.status == 0, outcome.err
    return [tuple(line.split("\t")) for line in outcome.out.splitlines()]


def words(path, **options):
    passages = read_sentences(path, ReadOptions(**options))
    return [sentence.forms for passage in passages for sentence in passage.split()]


def projected(cli, tmp_path, target, source):
    outcome = cli("project", target, source, "-o", tmp_path / "projected.conllu")
    assert outcome.status == 0, outcome.err
    return list(read_sentences(tmp_path / "projected.conllu")), outcome.err


def test_parsed_verses_still_match(cli, inputs, tmp_path):
    cli(
        "parse",
        MODEL,
        inputs / "pairs/verses.en.tsv",
        "--scores",
        "-o",
        en := tmp_path / "en.conllu",
    )
    assert [sentence.sent_id for sentence in read_sentences(en)] == ["V.1-s1", "V.1-s2", "V.2"]
    trees, messages = projected(cli, tmp_path, inputs / "pairs/verses.es.tsv", en)
    assert trees[0].sent_id == "V.1" and None not in trees[0].heads
    assert "Projected 2 of 2" in messages


def test_parsed_lines_still_match(cli, inputs, tmp_path):
    parsed = {code: tmp_path / f"{code}.conllu" for code in ("en", "es")}
    for code, path in parsed.items():
        cli("parse", MODEL, inputs / f"pairs/lines.{code}.txt", "-o", path)
    en, es = (list(read_sentences(path)) for path in parsed.values())
    assert match_side(es, en).partners == [(0, 1), (2,), (3,)]
    assert match_side(en, es).partners == [(0,), (0,), (1,), (2,)]
    assert match_side(list(read_sentences(inputs / "pairs/lines.es.txt")), en).partners[1] == (2,)
    trees, _ = projected(cli, tmp_path, *parsed.values())
    assert [(tree.sent_id, tree.forms) for tree in trees] == [(s.sent_id, s.forms) for s in en]


def test_dashes_and_letters_in_ids(inputs, caplog):
    caplog.set_level("INFO")
    en, dash, parts = (
        list(read_sentences(inputs / f"pairs/ids{name}.tsv"))
        for name in (".en", "-dash.es", "-parts.es")
    )
    assert match_side(dash, en).partners == [(0,), (1, 2), (3,)]
    assert match_side(parts, en).partners == [(0,), (1,), (1,), (3,)]
    assert match_side(en, parts).partners == [(0,), (1, 2), (), (3,)]
    assert "nothing for MRK.1.4; its own ids are like MRK.1.2" in caplog.text


def test_a_no_break_space_parts_no_tokenized_words(inputs):
    assert words(inputs / "pairs/no-break-space.txt") == [["il", "a", "10\xa0000", "moutons", "."]]


def test_texts(cli, inputs):
    dog, cat = "The dog sleeps.", "The cat eats."
    assert units(cli, inputs / "text/notes.usfm") == [
        ("MRK.1.1", dog),
        ("MRK.1.2", "The cat eats and drinks."),
        ("MRK.1.3-4", "Birds sing."),
    ]
    assert units(cli, inputs / "text/verse-per-line.txt") == [("MRK.1.1", dog), ("MRK.1.2", cat)]
    commented = units(cli, inputs / "text/comment-with-tab.txt")
    assert [name for name, _ in commented] == [f"4100100{n}" for n in range(1, 9)]
    assert words(inputs / "text/moses-escapes.en") == [
        ["The", "dog", "doesn", "'t", "sleep", "-", "walk", "."],
        ["He", "said", '"', "no", '"', "."],
    ]
    tagged = read_sentences(inputs / "text/word-and-tag.txt")
    assert [sentence.tags for sentence in tagged] == [["DET", "NOUN", "VERB"], ["NOUN", "VERB"]]


def test_a_range_joins_verses_on_every_side(cli, inputs, tmp_path):
    path = inputs / "text/ebible-range.txt"
    assert units(cli, path) == [("3-4", "The dog sleeps. The cat eats."), ("5", "Birds sing.")]
    (tmp_path / "es.txt").write_text("\n\nEl perro duerme.\nEl gato come.\nCantan.\n")
    en, es = (list(read_sentences(each)) for each in (path, tmp_path / "es.txt"))
    assert match_side(en, es).partners[2:] == [(2, 3), (3,), (4,)] and not en[3].forms
    assert match_side(es, en).partners[2:] == [(2,), (2,), (4,)]


def test_columns_are_sides(cli, inputs):
    sheet, book = inputs / "text/columns.csv", inputs / "text/workbook.xlsx"
    assert units(cli, sheet, "--side", "spanish")[1] == ("MRK.1.2", "El gato come.")
    assert [name for name, _ in units(cli, book, "--side", "Spanish")] == ["1", "2", "3", "4"]
    assert [name for name, _ in units(cli, book, "--side", "English")] == ["1", "2", "4"]
    assert "the sides english, spanish;" in cli("parse", MODEL, sheet).err
    assert "the sides Spanish, English;" in cli("convert", book).err
    assert len(cli("align", sheet, "--side", "spanish").out.splitlines()) == 2


def test_marks_as_letters(inputs):
    path = inputs / "letters/marks-as-letters.txt"
    lines = path.read_text("utf-8").splitlines()

    def is_whole(tokenizer, line):
        found = [form for form in tokenizer.passage(line).forms if form not in ".,"]
        return found == [word.strip(".,") for word in line.split()]

    assert all(is_whole(Tokenizer().with_letters("‘':=-!|#"), line) for line in lines)
    assert all(is_whole(Tokenizer.learn([line] * 50), line) for line in lines)
    assert all(is_whole(Tokenizer.learn(lines * 50), line) for line in lines)
    assert "Hawai‘i" in words(path)[0] and "‘o" in words(path, letters="‘")[0]


def test_scripts(inputs):
    letters = inputs / "letters"
    assert [s[0] for s in words(letters / "armenian.txt")] == ["Ինչո՞ւ", "Նա", "Ես"]
    assert words(letters / "armenian.txt")[2][-2] == "գալի՛ս"
    ethiopic = words(letters / "ethiopic.txt")
    assert ethiopic[0] == ["ልጁ", "ወደ", "ቤት", "ሄደ", "።"] and ethiopic[4][0] == "ዶ/ር"
    assert [sentence[-1] for sentence in ethiopic] == ["።", "።", "፡፡", "::", "።", "።"]
    invisible = words(letters / "invisible-marks.txt")
    assert all(form.isalpha() or form == "." for sentence in invisible for form in sentence)
    assert invisible[3:] == [["Die", "Regierung", "schläft", "."], ["Wir", "gehen", "."]]
    with pytest.raises(InputError, match="no spaces between words"):
        words(letters / "thai.txt")
    assert words(letters / "tibetan-segmented.txt")[0] == ["ང་", "བོད་པ་", "ཡིན", "།"]


def test_glossed_examples(inputs):
    def read(name):
        results = list(read_glossed([inputs / "glossed" / name]))
        examples = [result for result in results if not isinstance(result, InputError)]
        return [" ".join(example.sentence.forms) for example in examples], results

    for name in ("tag-line.txt", "header-line.txt"):
        texts, (example,) = read(name)
        assert texts == ["el perro duerme"]
        assert word_glosses(example.sentence) == ["the", "dog", "sleep.3SG"]
    assert read("sheet.tsv")[0] == ["el perro duerme", "el gato come", "la niña lee"]
    texts, results = read("brackets.txt")
    assert texts == ["el perro que ladra duerme", "el perro duerme"] and "#" in results[2].cause
    texts, results = read("other-translation-language.flextext")
    assert texts == ["allqu puñun"] and "translation is in es" in results[1].cause
    texts, results = read("unanalysed.flextext")
    assert texts == ["perro"] and "not analysed" in results[0].cause
    assert read("two-writing-systems.flextext")[0] == ["sobaka spit"]


def expected_rows():
    path = SHARED / "data/formats/EXPECTED.tsv"
    lines = path.read_text("utf-8").splitlines()[1:] if path.exists() else ["-\t0\t-\t-"]
    return list(csv.reader(lines, delimiter="\t", quoting=csv.QUOTE_NONE))


@pytest.mark.parametrize("row", expected_rows(), ids=lambda row: row[0])
def test_real_files(cli, shared, row, monkeypatch):
    for guard in (skipped, checks):  # which have nothing to say of a clean file
        monkeypatch.setattr(guard.log, "warning", lambda *said: pytest.fail(str(said)))
    name, count, place, text = row
    named, _, side = place.removesuffix(")").partition(" (")
    found = units(
        cli, shared / "data/formats" / name, *(["--side", side.split()[-1]] if side else [])
    )
    assert len(found) == int(count) - name.startswith("ces/")  # whose Mark 4:41 is empty
    if verse := parse_reference(named):
        assert dict(found)[verse.id] == text
    elif " " in named:  # counted, as in `line 3`
        assert found[int(named.split()[1]) - 1][1] == text
    else:
        assert dict(found)[named] == text


@pytest.mark.parametrize(
    ("name", "least"),
    [
        ("elan/komnzo_test.eaf", 6),
        ("elan/mc_kalamang_yardakdak.eaf", 41),
        ("latex/mauwake-7.tex", 70),
        ("latex/ayeri-examples.tex", 32),
    ],
)
def test_real_field_data_gives_examples(shared, name, least):
    results = read_glossed([shared / "data/formats" / name])
    assert sum(not isinstance(result, InputError) for result in results) >= least
