import logging

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from xparse import InputError, Sentence
from xparse.corpus.tables.word_list import Entry, read_word_list

LIFT = """<?xml version="1.0" encoding="UTF-8"?>
<lift version="0.13">
<entry id="go"><lexical-unit><form lang="x"><text>dem</text></form>
 <form lang="x-Zxxx-x-audio"><text>dem.wav</text></form></lexical-unit>
 <variant><form lang="x"><text>demee</text></form></variant>
 <sense><grammatical-info value="vi"/><gloss lang="en"><text>go</text></gloss>
  <example><form lang="x"><text>dem na</text></form></example></sense></entry>
<entry id="dog"><lexical-unit><form lang="x"><text>xaj</text></form></lexical-unit>
 <sense><grammatical-info value="n.masc"/>
  <definition><form lang="en"><text><span>dog</span></text></form></definition></sense></entry>
<entry><lexical-unit><form lang="x"><text>xaji</text></form></lexical-unit>
 <relation type="_component-lexeme" ref="dog"><trait name="variant-type" value="Plural"/></relation>
</entry>
<entry><lexical-unit><form lang="x"><text>oon</text></form></lexical-unit>
 <trait name="morph-type" value="suffix"/><sense><grammatical-info value="vi"/></sense></entry>
<entry dateDeleted="2020-01-01"><lexical-unit><form lang="x"><text>old</text></form></lexical-unit>
</entry>
</lift>
"""
SAVED = {
    "lift": LIFT,
    "mdf": "\\_sh v3.0  400  MDF 4.0\n\n\\lx dem\n\\ps vi\n\\ge go\n\\va demee\n\\xv dem\nna\n"
    "\\lx -oon\n\\ps sfx\n\\se xaj\n\\ps n.masc\n\\de\ndog\n\\pl xaji\n",
    "mdf from FLEx": "\\lx dem\n\\lx_Wol dem\n\\va demee\n\\sn 1\n\\ps_Eng vi\n\\ps_Fre v.i.\n"
    "\\g_Eng go\n\\lx xaj\n\\hm 1\n\\sn 1\n\\ps_Eng n.masc\n\\g_Eng dog\n\n\\lx xaji\n\\mn xaj1\n",
    "forms": "headword\tpart of speech\tgloss\tforms\ndem\tvi\tgo\tdemee\nxaj\tn.masc\tdog\txaji\n",
    "a title and references": "My lexicon;;;\nPOS;Lemma;Meaning;Variants\nvi;dem;go;dem, demee\n"
    "n.masc;xaj;dog;\nn.masc;xaji;plural of xaj;\n",
    "unimorph": "dem\tdem\tV;NFIN\ndem\tdemee\tV.PTCP;PST\n\nxaj\txaji\tPL;N\n",
}
PAIRS = {
    ("dem", "dem", ("VERB",)),
    ("demee", "dem", ("VERB",)),
    ("xaj", "xaj", ("NOUN",)),
    ("xaji", "xaj", ("NOUN",)),
}


def text(words):
    return [Sentence.from_words(words.split())]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("name", SAVED)
def test_a_dictionary_reads_the_same_in_every_format(write, name, encoding):
    words = read_word_list(write("lexicon", SAVED[name].replace("\n", "\r\n").encode(encoding)))
    assert set(words.dictionary.lemma_pairs()) == PAIRS
    glosses = [gloss for each in words.dictionary.lexemes for gloss in each.glosses]
    assert glosses == ([] if name == "unimorph" else ["go", "dog"])
    assert not words.entries


def test_flex_columns_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Headword", "Lexeme Form", "Glosses (Eng)", "Grammatical Info."])
    for row in [["kulowa2", "-lowa", "enter", "Verb"], ["ko=", "", "there", "Adverb"]]:
        book.active.append(row)
    for row in [["-a", "", "FV", "Verb"], ["nyumba", "", "house"]]:
        book.active.append(row)
    book.save(tmp_path / "flex.xlsx")
    assert list(read_word_list(tmp_path / "flex.xlsx").dictionary.lemma_pairs()) == [
        ("kulowa", "kulowa", ("VERB",)),
        ("lowa", "kulowa", ("VERB",)),
        ("ko", "ko", ("ADV",)),
        ("nyumba", "nyumba", ()),
    ]


def test_tone_numbers_stay(write):
    words = read_word_list(write("tones", "headword,pos\nma1,n.f\nma3,vt\n"))
    assert [each.headword for each in words.dictionary.lexemes] == ["ma1", "ma3"]


def test_senses_take_the_class_before_them(write):
    path = write("db", "\\lx a\n\\ps n\n\\sn 1\n\\ge x\n\\sn 2\n\\ge y\n\\ps v\n\\ge z\n")
    found = [(each.word_class, *each.glosses) for each in read_word_list(path).dictionary.lexemes]
    assert found == [("n", "x"), ("n", "y"), ("v", "z")]


@pytest.mark.parametrize(
    "table", ["headword,pos,gloss\ndi,auxiliary,will\n", "form,lemma,tag\ndi,di,AUX\n"]
)
def test_a_table_with_plain_tags_still_binds(write, table):
    words = read_word_list(write("words", table))
    assert (words.entries, words.odds) == ({"di": Entry(("AUX",), ())}, None)


@pytest.mark.parametrize("cell", ["DET SCONG", "det scong", "NUON"])
def test_a_slip_in_a_list_with_glosses_is_no_word_class(write, cell):
    with pytest.raises(InputError, match=r":4: .* is no tag"):
        read_word_list(write("w", f"word,tags,gloss\ndi,AUX,will\nci,ADP,in\nba,{cell},the\n"))


@pytest.mark.parametrize(
    "table", ["class,tags\nGram,PART ADP,my note\nword stub,_\n", "gram PART, ADP\nword stub _\n"]
)
def test_classes_left_over_are_listed_and_mapped(write, caplog, table):
    path = write("db", "\\lx a\n\\ps gram\n\\lx b\n\\ps word stub\n\\lx c\n\\ps gram\n")
    read_word_list(path)
    assert "gram (2), word stub (1)" in caplog.text
    caplog.clear()
    words = read_word_list(path, word_classes=write("classes", table))
    assert [tags for _, _, tags in words.dictionary.lemma_pairs()][:2] == [("ADP", "PART"), ()]
    assert "gram" not in caplog.text
    with pytest.raises(InputError, match="classes:2: expected a word class"):
        read_word_list(path, word_classes=write("classes", "a\tADP\ngram\tPRAT\n"))


def test_coverage_counts_running_words(write, caplog):
    caplog.set_level(logging.INFO)
    read_word_list(write("db", SAVED["forms"]), text=text("Xaji dem , dem na ."))
    assert "a dictionary of 2 entries, and covers 75% of the text's words" in caplog.text
    read_word_list(write("list", "di AUX\n"), text=text("le chien"))
    assert caplog.records[-1].levelname == "WARNING"


@settings(derandomize=True, deadline=None)
@given(st.sampled_from(list(SAVED.values())), st.integers(0, 200), st.integers(0, 40))
def test_a_damaged_dictionary_is_read_or_refused(tmp_path_factory, saved, start, length):
    path = tmp_path_factory.getbasetemp() / "damaged-dictionary"
    path.write_text(saved[:start] + saved[start + length :], encoding="utf-8")
    try:
        assert all(
            form and lemma for form, lemma, _ in read_word_list(path).dictionary.lemma_pairs()
        )
    except InputError as error:
        assert str(error.path) == str(path)


@pytest.mark.parametrize(
    ("name", "pair"),
    [
        ("formats/lift/ElanLift.lift", ("ife", "ife", ("ADV",))),
        ("formats/lift/FlexLiftExport.lift", ("ata", "ata", ("NOUN",))),
        ("formats/lift/Sena.lift", ("pas", "pasa", ("VERB",))),
        ("formats/mdf/hdi.sfm", ("ràzú", "ràzú", ("NOUN",))),
        ("formats/mdf/kalamang.sfm", ("koder", "koder", ("VERB",))),
        ("dictionaries/gv.tsv.gz", ("t'", "ta", ("VERB",))),
    ],
)
def test_real_dictionaries(shared, name, pair):
    assert pair in read_word_list(shared / "data" / name).dictionary.lemma_pairs()


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("part-of-speech", {"di": "AUX"}),
        ("names", {"Amina": "PROPN", "te": "CCONJ SCONJ"}),
        ("auxiliary-verb", {"na": "AUX", "moom": "PRON", "ku": "PART"}),
        ("flex-abbr", {"kuke": "NOUN", "ya": "ADV", "ka": "VERB"}),
        ("flex-lexicon", {"kuke": "NOUN", "kundase": "VERB", "na": "NOUN"}),
        ("space", {"diviya bû": "VERB", "di": "AUX"}),
        ("english-first", {"xaj": "NOUN", "ci": "ADP"}),
    ],
)
def test_lists_as_linguists_write_them(shared, name, expected):
    words = read_word_list(shared / "inputs" / "word-lists" / f"{name}.csv")
    found = {word: " ".join(entry.tags) for word, entry in words.entries.items()}
    found |= {form: " ".join(tags) for form, _, tags in words.dictionary.lemma_pairs()}
    assert found == expected


def test_the_column_that_matches_the_text_is_used(write):
    path = write("words", "Français,Wolof,POS\nchien,xaj,NOUN\ndans,ci,ADP\n")
    assert list(read_word_list(path, text=text("xaj bi")).entries) == ["xaj", "ci"]
    assert list(read_word_list(path, text=text("le chien")).entries) == ["chien", "dans"]


@pytest.mark.parametrize(
    ("name", "message"),
    [("excel-ansi", ":2: ?a, b?, ??: a spreadsheet"), ("excel-name", ":2: #NAME?, TRUE: a spread")],
)
def test_words_that_a_spreadsheet_spoiled_are_reported(shared, caplog, name, message):
    read_word_list(shared / "inputs" / "word-lists" / f"{name}.csv", text=text("ŋa di true"))
    assert message in caplog.text


def test_turkish_capitals_match(shared):
    words = read_word_list(shared / "inputs" / "word-lists" / "turkish.csv")
    assert words.entries_of(["İçin", "İle"]) == [Entry(("ADP",), ())] * 2
