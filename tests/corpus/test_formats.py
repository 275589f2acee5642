"""Every format of text, through `xparse convert`."""

import gc
import gzip
import random

import pytest
from helpers.format_samples import FIRST, SAMPLES, SECOND, zipped
from openpyxl import Workbook

from xparse.corpus.files import archives
from xparse.corpus.igt.example import GlossOptions, word_glosses
from xparse.corpus.igt.reader import read_glossed
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.inputs.paths import expand_paths
from xparse.corpus.reader import read_sentences
from xparse.corpus.scripture.versification import original_verses
from xparse.support.errors import InputError

SAVED = {
    "clean": str.encode,
    "windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "utf-16": lambda text: (
        f"\n\n{text}\n\n".encode("utf-16") if "\t" not in text else text.encode("utf-16")
    ),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("kind", SAMPLES)
def test_each_format_however_it_is_saved(write, convert, kind, saved):
    name, side, first_id, text = SAMPLES[kind]
    units = convert(write(name, SAVED[saved](text)), side)
    assert [text for _, text in units] == [FIRST, SECOND]
    assert units[0][0] == first_id != units[1][0]


@pytest.mark.parametrize("kind", SAMPLES)
def test_each_format_in_a_code_page_and_in_an_archive(write, convert, cli, kind):
    name, side, _, text = SAMPLES[kind]
    clean = convert(write(name, text), side)
    assert convert(write("a.zip", zipped({f"in/{name}": text, "README": "?"})), side) == clean
    legacy = write(name, text.encode("cp1252"))
    assert convert(legacy, side, "--encoding", "cp1252") == clean
    assert text.isascii() or "--encoding" in cli("convert", legacy).err


@pytest.mark.parametrize("kind", ["elan", "gb4e", "linguex", "expex", "examples", "three-line"])
def test_glossed_formats_give_examples(write, kind):
    name, _, _, text = SAMPLES[kind]
    example = next(read_glossed([write(name, text)]))
    assert example.sentence.forms == ["Él", "duerme", "."]
    assert word_glosses(example.sentence) == ["he", "sleep-3SG", ""]
    assert example.translation == "He sleeps."


def test_tiers_and_columns_can_be_named(write, convert):
    path = write("story.eaf", SAMPLES["elan"][3])
    assert convert(path, "four") == convert(path, "translation") == [("a1", "He sleeps.")]
    assert convert(path, "one@B") == [("a2", SECOND)]
    with pytest.raises(InputError, match="no tier five, only one@B"):
        list(read_glossed([path], GlossOptions(markers={"gloss": "five"})))
    sheet = write("a.csv", "x,y,z\nThe dog.,the dog,el perro\n")
    named = GlossOptions(markers={"text": "3", "gloss": "y", "translation": "x"})
    assert next(read_glossed([sheet], named)).sentence.forms == ["el", "perro"]


def test_xml_on_one_long_line_and_in_its_declared_encoding(write, convert):
    unit = '<tu><tuv lang="es"><seg>Él duerme.</seg></tuv></tu>'
    text = f'<?xml version="1.0" encoding="ISO-8859-1"?><tmx>{unit * 22_000}</tmx>'
    assert convert(write("a.tmx", text.encode("latin-1")))[-1] == ("22000", FIRST)
    assert convert(write("a.tmx", text.replace(unit * 21_999, "", 1))) == [("1", FIRST)]


def test_a_workbook_of_several_sheets(tmp_path, convert, cli):
    book = Workbook()
    book.active.append(["About these notes"])
    for rows in ([[1, "He sleeps.", FIRST]], [[1, "She eats.", SECOND]]):
        sheet = book.create_sheet()
        for row in (["A title"], [], ["No.", "English", "Spanish", "Notes"], *rows):
            sheet.append(row)
    book.save(path := tmp_path / "notes.xlsx")
    assert convert(path, "spanish") == [("1", FIRST), ("1_2", SECOND)]
    assert "the sides English, Spanish;" in cli("convert", path).err


def book(code, chapter=1, verse=1, text="Texto."):
    return f"\\id {code}\n\\c {chapter}\n\\p\n\\v {verse} {text}\n"


def test_a_folder_of_books_is_one_text_and_one_of_translations_is_not(write, convert, tmp_path):
    for code in ("MAT", "MRK", "FRT"):
        write(f"bibles/es/{code}.SFM", book(code) if code != "FRT" else "\\id FRT\n\\mt Title\n")
    write("bibles/en.usfm", book("MRK", text="Text."))
    write("bibles/fr.usfm", book("MRK", text="Texte."))
    assert [name for name, _ in convert(tmp_path / "bibles/es")] == ["MAT.1.1", "MRK.1.1"]
    assert [path.name for path in expand_paths(tmp_path / "bibles")] == ["en.usfm", "es", "fr.usfm"]
    assert convert(tmp_path / "bibles", "fr") == [("MRK.1.1", "Texte.")]


def test_a_paratext_project_declares_its_numbering_and_code_page(write, convert, tmp_path):
    settings = (
        "<ScriptureText><Versification>4</Versification><Encoding>1252</Encoding></ScriptureText>"
    )
    write("p/Settings.xml", settings)
    write("p/custom.vrs", "ROM 14:26\nROM 14:24-26 = ROM 16:25-27\n")
    write("p/39MAL.SFM", book("MAL", 4, "1-2", FIRST).encode("cp1252"))
    write("p/46ROM.SFM", book("ROM", 14, 25))
    assert convert(tmp_path / "p") == [("MAL.3.19-20", FIRST), ("ROM.16.26", "Texto.")]


def test_usfm_keeps_a_bar_that_is_a_letter_and_survives_an_open_note(write, convert):
    text = book("MRK", text="|gôan \\w ||kha|lemma\\w* \\f + never closed\n\\v 2a Next.")
    assert convert(write("a.usfm", text)) == [("MRK.1.1", "|gôan ||kha"), ("MRK.1.2a", "Next.")]
    with pytest.raises(InputError, match=r"a.usfm:4: expected a verse number"):
        list(read_sentences(write("a.usfm", book("MRK", verse="x"))))


def test_ebible_lines_get_their_references(write, convert, cli):
    lines = [""] * sum(1 for _ in original_verses())
    lines[23213:23216] = FIRST, "<range>", SECOND
    expected = [("MAT.1.1-2", FIRST), ("MAT.1.3", SECOND)]
    assert convert(write("alone/xx.txt", "\n".join(lines) + "\n")) == expected
    assert "is a line lost" in cli("convert", write("alone/xx.txt", "\n".join(lines[:30000]))).err
    folder = write("with/vref.txt", "MAT 1:1\nMAT 1:2\nMAT 1:3\n").parent
    assert convert(write("with/xx.txt", f"{FIRST}\n<range>\n{SECOND}\n")) == expected
    assert convert(write("with/story.txt", FIRST)) == [("1", FIRST)]
    assert [path.name for path in expand_paths(folder)] == ["story.txt", "xx.txt"]


def test_archives_of_several_files(write, convert, cli, monkeypatch):
    opus = zipped({"n.en-es.en": "He sleeps.\n", "n.en-es.es": FIRST, "n.en-es.xml": "<cesAlign/>"})
    assert convert(write("a.zip", opus), "es") == [("1", FIRST)]
    memories = zipped(dict.fromkeys(("x.tmx", "y.tmx", "../z.tmx"), SAMPLES["tmx"][3]))
    assert [name for name, _ in convert(write("a.zip", memories), "es")] == [
        "x-a",
        "x-a_2",
        "y-a",
        "y-a_2",
    ]
    assert (
        "a.zip/x.tmx:1: not well-formed"
        in cli("convert", write("a.zip", zipped({"x.tmx": "<tmx><"}))).err
    )
    assert "archive in an archive" in cli("convert", write("a.zip", zipped({"b.zip": opus}))).err
    monkeypatch.setattr(archives, "MAX_UNPACKED_BYTES", 10)
    assert "unpacks to more than" in cli("convert", write("a.zip", opus)).err


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ('<?xml version="1.0"?>\n<TEI><p>Go.</p></TEI>', "XML with the root <TEI>"),
        ("<corpus>\n<s>Go.</s>\n</corpus>", "XML with the root <corpus>"),
        ("<!DOCTYPE html>\n<html><body>Go.</body></html>", "HTML"),
        ('{"text": "Go."}\n{"text": "Run."}', "JSON"),
        ('[\n "Go.",\n "Run."\n]', "JSON"),
        ("{\\rtf1\\ansi Go.}", "RTF"),
        ("{1}{25}Go.\n", "MicroDVD"),
        ("\\documentclass{book}\n\\begin{document}Go.", "LaTeX"),
        ("%PDF-1.4\n1 0 obj", "PDF"),
        (zipped({"[Content_Types].xml": "", "ppt/presentation.xml": ""}), "pptx"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "xls"),
    ],
    ids=lambda value: value[:4] if isinstance(value, str) else "",
)
def test_other_formats_are_refused_by_name(write, cli, tmp_path, content, name):
    path = write("text.txt", content)
    for outcome in (cli("convert", path), cli("igt", path, "-o", tmp_path / "out")):
        assert outcome.status == 2 and name in outcome.err
    assert isinstance(content, bytes) or cli("convert", path, "--format", "raw").status == 0


@pytest.mark.parametrize(
    "text",
    [
        "<Xossi nunara> gusa.",
        "[Laughs] Go on.",
        "At 10:30 we left.\nBy 11:45 he came.",
        "{{ n }} cats.",
    ],
)
def test_text_that_only_resembles_a_format_is_text(write, convert, text):
    assert [line for _, line in convert(write("a.txt", text))] == text.split("\n")


def test_a_ud_release_a_treebank_and_a_pattern(write, tmp_path):
    names = ["UD_A/a_x-ud-dev.conllu", "UD_A/a_x-ud-train.conllu", "UD_B/b_x-ud-test.conllu"]
    for name in (*names, "UD_A/a_x-ud-dev.txt", "UD_A/LICENSE.txt", "UD_A/stats.xml"):
        write(f"ud/{name}", "")
    files = [tmp_path / "ud" / name for name in names]
    assert expand_paths(tmp_path / "ud", treebanks=True) == files
    assert expand_paths(tmp_path / "ud/UD_A") == files[:2]
    assert expand_paths(tmp_path / "ud/*/*-dev.*", treebanks=True) == files[:1]


PIECES = [
    *'<>/\\{}[]|"\t\n ,;*&-0.:',
    "\\v ",
    "\\c ",
    "\\f ",
    "</",
    "//",
    "9" * 30,
    "\\gll ",
    "²",
    "\0",
]


@pytest.mark.parametrize("kind", SAMPLES)
def test_a_damaged_file_gives_sentences_or_an_input_error(write, kind):
    name, side, _, clean = SAMPLES[kind]
    chance, outcomes = random.Random(kind), set()
    for _ in range(120):
        text = clean
        for _ in range(chance.randint(1, 3)):
            start = chance.randrange(len(text))
            other = chance.randrange(len(text))
            insert = chance.choice([*PIECES, "", text[other : other + 40]])
            text = text[:start] + insert + text[start + chance.choice([0, 1, 5, 30]) :] + " "
        path = write(name, text)
        for read in (
            lambda p: read_sentences(p, ReadOptions(side=side)),
            lambda p: read_glossed([p]),
        ):
            try:
                list(read(path))
                outcomes.add("read")
            except InputError as error:
                assert str(error.path) == str(path)
    assert "read" in outcomes


def test_an_archive_stays_unpacked_until_its_last_sentence_is_read(write, sample):
    trees = (sample / "test.conllu").read_text("utf-8")
    sentences = read_sentences(write("a.zip", zipped({"a.conllu": trees})))
    gc.collect()
    assert list(sentences) == list(read_sentences(sample / "test.conllu"))
