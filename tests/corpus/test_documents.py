"""Word and OpenDocument files, workbooks and subtitles."""

import datetime

import pytest
from helpers.format_samples import (
    FIRST,
    OPEN_DOCUMENT_BODY,
    SAMPLES,
    SECOND,
    WORD_BODY,
    open_document_file,
    word_file,
    zipped,
)
from openpyxl import Workbook

from xparse.corpus.files import archives
from xparse.corpus.igt.reader import read_glossed
from xparse.corpus.inputs.document import open_text
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.inputs.paths import expand_paths
from xparse.corpus.parallel.matching import match_side
from xparse.corpus.reader import read_sentences
from xparse.corpus.tables.workbook import shown as shown_cell


def paragraphs(*texts):
    return "".join(f"<p><r><t>{text}</t></r></p>" for text in texts)


def word_table(*rows):
    def cell(text):
        return "<tcPr><vMerge/></tcPr><p/>" if text is None else paragraphs(text)

    cells = ("".join(f"<tc>{cell(text)}</tc>" for text in row) for row in rows)
    return f"<tbl>{''.join(f'<tr>{row}</tr>' for row in cells)}</tbl>"


def open_table(*rows):
    def cell(text):
        return (
            "<covered-table-cell/>" if text is None else f"<table-cell><p>{text}</p></table-cell>"
        )

    empty = '<table-cell number-columns-repeated="16000"/>'
    lines = (f"<table-row>{''.join(map(cell, row))}{empty}</table-row>" for row in rows)
    rest = f'<table-row number-rows-repeated="1000000">{empty}</table-row>'
    return f"<table>{''.join(lines)}{rest}</table>"


def test_only_a_documents_running_text_is_read(write, cli):
    parts = {name: paragraphs(name) for name in ("header1", "footnotes", "comments")}
    pages = {"styles.xml": "<s><master-page><header><p>header1</p></header></master-page></s>"}
    for path in (
        write("a.docx", word_file(WORD_BODY, **parts)),
        write("a.odt", open_document_file(OPEN_DOCUMENT_BODY, **pages)),
    ):
        outcome = cli("convert", path)
        assert outcome.out == f"1\t{FIRST}\n2\t{SECOND}\n" and path.name not in outcome.err
        assert "page headers and footers\theader1" in cli("convert", path, "--skipped").out
        assert not open_text(path, ReadOptions()).is_plain  # so that `parse` never replaces it


def test_text_boxes_are_read_once_and_line_breaks_end_lines(write, shown):
    box = f"<txbxContent>{paragraphs('In a box.')}</txbxContent>"
    both = f"<AlternateContent><Choice>{box}</Choice><Fallback>{box}</Fallback></AlternateContent>"
    body = f"<p><r><t>One</t>{both}<noBreakHyphen/><t>two.</t><br/><t>Three.</t></r></p>"
    frame = "<frame><text-box><p>In a box.</p></text-box><desc>A box</desc></frame>"
    expected = ["One-two.", "Three.", "In a box."]
    assert shown(write("a.docx", word_file(body))) == expected
    odt = open_document_file(f"<p>One{frame}-two.<line-break/>Three.</p>")
    assert shown(write("a.odt", odt)) == expected


ROWS = [
    ("Book", "Chapter", "Verse", "Spanish", "English"),
    ("Mark", "1", "1", FIRST, "He sleeps."),
    (None, None, "2", SECOND, "She eats and drinks."),
]


@pytest.mark.parametrize(
    "content",
    [
        word_file(paragraphs("A title") + word_table(*ROWS)),
        word_file(word_table(*ROWS[:2]) + "<p/>" + word_table(("Mark", "1", *ROWS[2][2:]))),
        open_document_file("<h>A title</h>" + open_table(*ROWS)),
        open_document_file(open_table(*ROWS), "spreadsheet"),
    ],
    ids=["docx", "two tables", "odt", "ods"],
)
def test_tables_are_sides(write, convert, cli, content):
    path = write("table", content)
    assert convert(path, "spanish") == [("MRK.1.1", FIRST), ("MRK.1.2", SECOND)]
    assert "the sides Spanish, English;" in cli("convert", path).err


def test_a_document_of_prose_and_tables_says_which_part_it_leaves(write, cli, shown):
    story = "The hare found a drum and beat it until the lion came."
    path = write("a.docx", word_file(paragraphs(story) + word_table(("Go on.", "Sigue ya."))))
    outcome = cli("convert", path)
    assert outcome.out == f"1\t{story}\n" and "'Go on. Sigue ya.'" in outcome.err
    outcome = cli("convert", f"{path}#2")
    assert outcome.out == "1\tSigue ya.\n" and "paragraphs outside the tables" in outcome.err
    assert shown(path, "--format", "lines") == [story, "Go on.", "Sigue ya."]
    assert shown(write("a.docx", word_file(word_table([FIRST], [SECOND])))) == [FIRST, SECOND]


@pytest.mark.parametrize("kind", ["usfm", "verses", "ids", "turns", "three-line", "toolbox"])
def test_paragraphs_have_the_layouts_of_plain_text(write, convert, kind):
    name, _, _, text = SAMPLES[kind]
    path = write("a.docx", word_file(paragraphs(*text.replace("\t", "</t><tab/><t>").split("\n"))))
    assert convert(path) == convert(write(name, text))


def test_glossed_examples_in_a_document(write):
    example = FIRST, "he sleep-3SG", "‘He sleeps.’"
    for body in (paragraphs(*example), word_table(("text", "gloss", "translation"), example)):
        (found,) = read_glossed([write("a.docx", word_file(body))])
        assert (found.sentence.forms, found.translation) == (["Él", "duerme", "."], "He sleeps.")


def test_a_document_is_within_the_limits(write, cli, monkeypatch):
    entities = '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'
    locked = {"META-INF/manifest.xml": "<m><encryption-data/></m>"}
    whole = word_file(paragraphs(*map(str, range(500))))
    for content, cause in [
        (word_file("<p>" * 300 + "</p>" * 300), "nested over 200 deep"),
        (zipped({"word/document.xml": entities}), "declares entities"),
        (word_file("<p>"), "document.xml:2: not well-formed"),
        (whole[:300] + bytes(50) + whole[350:], "cannot be unpacked"),
        (word_file(""), "has no text"),
        (open_document_file("", **locked), "has a password"),
        (open_document_file("<p>Go.</p>", "presentation"), "presentation or drawing"),
    ]:
        outcome = cli("convert", write("a.docx", content))
        assert outcome.status == 2 and cause in outcome.err
    monkeypatch.setattr(archives, "MAX_UNPACKED_BYTES", 100)
    assert "unpacks to more than" in cli("convert", write("a.docx", whole)).err


def test_documents_count_in_a_folder_that_has_no_other_text(write):
    document = write("in/notes.docx", word_file(WORD_BODY))
    assert expand_paths(document.parent) == [document]
    story = write("in/story.txt", FIRST)
    assert expand_paths(document.parent) == [story]


@pytest.mark.parametrize(
    ("value", "layout", "text"),
    [
        (1.1, "0.00", "1.10"),
        (7, "000", "007"),
        (1200.5, "#,##0.0#", "1,200.5"),
        (0.25, "0%", "25%"),
        (0.1 + 0.2, "General", "0.3"),
        (datetime.time(3, 16), "h:mm", "3:16"),
        (datetime.timedelta(hours=119, minutes=5), "[h]:mm:ss", "119:5"),
        (datetime.datetime(2024, 3, 4), "[$-409]d\\-mmm;@", "4-Mar"),
        ("a_x000D_\nb_x005F_x000D_", "General", "a\nb_x000D_"),
    ],
)
def test_cells_are_as_the_spreadsheet_shows_them(value, layout, text):
    assert shown_cell(value, layout) == text


def test_merged_cells_and_verses_that_became_dates(tmp_path, write, cli):
    sheet = (book := Workbook()).active
    for row in (["book", "chapter", "verse", "who", "text"], ["Mark", 1, 1, "Ana", FIRST]):
        sheet.append(row)
    sheet.append([None, None, datetime.datetime(2024, 3, 2), None, SECOND])
    sheet.merge_cells("D2:D4")
    book.save(path := tmp_path / "a.xlsx")
    saved = write("a.csv", f"book,chapter,verse,text\nMark,1,1,{FIRST}\n,,03-Feb,{SECOND}\n")
    for each in (path, saved):
        outcome = cli("convert", each, "--side", "text")
        assert outcome.out == f"MRK.1.1\t{FIRST}\nMRK.1.2-3\t{SECOND}\n"
        assert ":3: the verse" in outcome.err and "became a date" in outcome.err
    assert cli("convert", path, "--side", "who").out.count("Ana") == 2


def cues(*rows):
    times = (f"00:00:{start:02},000 --> 00:00:{end:02},000" for start, end, _ in rows)
    return "".join(
        f"{n}\n{t}\n{row[2]}\n\n" for n, (t, row) in enumerate(zip(times, rows, strict=True), 1)
    )


def test_a_sentence_runs_over_cues_only_where_punctuation_shows_it(write, convert):
    path = write(
        "a.srt", cues((1, 2, "We went..."), (2, 3, "...home."), (3, 4, "1984"), (9, 10, "Go."))
    )
    assert convert(path) == [("1-2", "We went... ...home."), ("3", "1984"), ("4", "Go.")]
    assert len(convert(write("a.srt", cues((1, 2, "we went"), (2, 3, "it rained"))))) == 2
    rolled = cues((1, 2, "we went"), (2, 3, "we went\nit rained"))
    assert convert(write("a.srt", rolled)) == [("1", "we went"), ("2", "it rained")]


def test_cues_keep_their_speaker_and_time_and_a_bad_time_is_an_error(write, cli):
    first = next(read_sentences(write("a.vtt", SAMPLES["vtt"][3])))
    assert first.comments[1:] == ["# speaker = Ana", "# start_ms = 1000", "# end_ms = 2000"]
    damaged = cues((1, 2, "Go."), (2, 3, "Run.")).replace("00:00:03", "00:00:xx")
    assert "a.srt:6: expected times" in cli("convert", write("a.srt", damaged)).err


def test_subtitles_that_are_cut_otherwise_are_matched_by_time(write):
    def read(*rows):
        return list(read_sentences(write("a.srt", cues(*rows))))

    own = read((1, 4, "Hola. Ven."), (5, 6, "No."))
    assert match_side(own, read((1, 2, "Hi."), (2, 4, "Come."), (5, 6, "No."))).partners == [
        (0, 1),
        (2,),
    ]
    assert match_side(own, read((5, 8, "Hi. Come."), (9, 10, "No."))).partners == [(0,), (1,)]
