import json
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from xparse.corpus.igt.example import GlossedExample, GlossOptions, word_glosses
from xparse.corpus.igt.reader import read_glossed
from xparse.corpus.igt.sides import unsegmented
from xparse.corpus.igt.translations import bare_translation
from xparse.support.errors import InputError

# One invented example in every format.
WORDS, GLOSSES = ["tékuna", "mira"], ["dog-PL", "sleep"]
FILES = {
    "three-line": "(1) a. tékuna mira\n       dog-PL sleep\n       'Dogs sleep.' (Notes: 4)\n",
    "toolbox": "\\_sh v3.0 400 Text\n\n\\ref one\n\\tx tékuna    mira\n\\mb téku -na  mira\n"
    "\\ge dog   -PL  sleep\n\n\\ft Dogs\nsleep.\n",
    "sigmorphon": "\\t tékuna mira\n\\m téku-na mira\n\\g dog-PL sleep\n\\l Dogs sleep.\n",
    "xigt": """<xigt-corpus><igt id="one">
<tier type="phrases"><item id="p">tékuna mira</item></tier>
<tier type="words"><item id="w1" segmentation="p[0:2+2:6]"/><item id="w2" segmentation="p[7:11]"/>
</tier><tier type="morphemes"><item id="m1" segmentation="w1[0:4]"/>
<item id="m2" segmentation="w1[4:6]"/></tier>
<tier type="glosses"><item id="g1" alignment="m1">dog</item><item id="g2" alignment="m2">PL</item>
<item id="g3" alignment="w2">sleep</item></tier>
<tier type="translations"><item id="t">Dogs sleep.</item></tier></igt></xigt-corpus>""",
    "flex": """<?xml version="1.0" encoding="utf-8"?>
<document><interlinear-text><phrases><phrase><words>
<word><item type="txt">tékuna</item><morphemes><morph><item type="gls" lang="es">perro</item>
<item type="gls" lang="en">dog</item></morph><morph><item type="gls">-PL</item></morph></morphemes>
</word><word><item type="txt">mira</item><item type="gls" lang="en">sleep</item></word></words>
<item type="gls" lang="es">Los perros duermen.</item><item type="gls" lang="en">Dogs sleep.</item>
</phrase></phrases></interlinear-text></document>""",
    "cldf": "ID,Primary_Text,Analyzed_Word,Gloss,Translated_Text\n"
    "one,tékuna mira,téku-na\tmira,dog-PL\tsleep,Dogs sleep.\n",
    "conllu": "# text_en = Dogs sleep.\n1\ttékuna\t_\t_\t_\t_\t2\tnsubj\t_\tGloss=dog-PL\n"
    "2\tmira\t_\t_\t_\t_\t0\troot\t_\tGloss=sleep\n",
}


@pytest.fixture
def read(tmp_path):
    def call(text, saved_as="utf-8", **options):
        (tmp_path / "notes").write_bytes(text.encode(saved_as))
        return list(read_glossed([tmp_path / "notes"], GlossOptions(**options)))

    return call


def contents(example):
    return example.sentence.forms, word_glosses(example.sentence), example.translation


@pytest.mark.parametrize("kind", FILES)
@pytest.mark.parametrize(("encoding", "ending"), [("utf-8", "\n"), ("utf-16", "\r\n")])
def test_every_format_is_detected_and_gives_the_same_example(read, kind, encoding, ending):
    text = FILES[kind].replace("\n", ending)
    (example,) = read(text, encoding)
    assert contents(example) == (WORDS, GLOSSES, "Dogs sleep.")
    assert not example.sentence.has_tree
    assert read(text, encoding, format=kind) == [example]


def test_a_faulty_example_names_its_line_and_keeps_its_number(read):
    good = "ka mira\nI sleep\nI sleep\n\n"
    first, short, starred, alone, last = read(
        good + "ka mira lo\nI sleep\nI sleep\n\n*mira ka\nsleep I\nI sleep\n\nVerbs\n\n" + good
    )
    assert (short.line, starred.line, alone.line) == (5, 9, 13)
    assert "3 words but 2 glosses" in short.cause
    assert (first.sentence.sent_id, last.sentence.sent_id) == ("notes-1", "notes-5")


@pytest.mark.parametrize(
    "text",
    [
        "tékuna mira\ntéku-na mira\ndog-PL sleep\nDogs sleep.",
        "tékuna\ndog-PL\nmira\nsleep\n“Dogs\nsleep.”",
        "12 tékuna mira\ndog-PL sleep\nDogs sleep.",
        "(3)\ntékuna mira\ndog -PL sleep\n`Dogs sleep'.",
        unicodedata.normalize("NFD", "tékuna\tmira\ndog-PL\tsleep\nDogs sleep. (lit. lie)"),
    ],
)
def test_the_layouts_of_printed_examples(read, text):
    assert contents(*read(text)) == (WORDS, GLOSSES, "Dogs sleep.")


def test_lettered_examples_need_no_blank_line_and_columns_may_hold_phrases(read):
    one, two = read("(1) a. ka  lu\nI  wake up\nI wake up\nb. ni lu\nyou wake\nYou wake")
    assert word_glosses(one.sentence) == ["I", "wake.up"]
    assert two.sentence.forms == ["ni", "lu"]


def test_punctuation_is_split_off_but_letters_that_look_like_it_are_not(read):
    (example,) = read("!ka: ma? lu', ni?\nI not wake, you\nAm I not waking you?")
    assert example.sentence.forms == ["!ka:", "ma?", "lu'", ",", "ni", "?"]
    assert word_glosses(example.sentence) == ["I", "not", "wake", "", "you", ""]
    assert example.sentence.metadata("text") == "!ka: ma? lu', ni?"


def test_an_apostrophe_is_not_a_quote():
    assert bare_translation("'Tis the dogs' bone") == "'Tis the dogs' bone"


def test_toolbox_with_its_own_markers_wrapped_lines_and_a_gloss_of_two_words(read):
    text = "\\ref a\n\\w ka lu\n\\e I  wake up\n\n\\w ni\n\\e you\n\\fe I wake you\n"
    with pytest.raises(InputError, match="--marker gloss=NAME"):
        read(text)
    (example,) = read(text, markers={"text": "w", "gloss": "e", "translation": "fe"})
    assert contents(example) == (["ka", "lu", "ni"], ["I", "wake.up", "you"], "I wake you")


@pytest.mark.parametrize("kind", ["toolbox", "sigmorphon", "conllu", "three-line"])
def test_repeated_examples_get_distinct_ids(read, kind):
    assert len({e.sentence.sent_id for e in read("\n".join([FILES[kind]] * 3))}) == 3


def test_an_untranslated_example_does_not_run_into_the_next(read):
    fault, example = read("\\t ka\n\\g I\n\n" + FILES["sigmorphon"])
    assert (fault.line, example.sentence.forms) == (1, WORDS)


def test_the_translation_language_is_chosen(read):
    (example,) = read(FILES["flex"], translation_language="es")
    assert contents(example) == (WORDS, ["perro-PL", "sleep"], "Los perros duermen.")


def test_xml_in_its_declared_encoding(read):
    text = FILES["flex"].replace("utf-8", "ISO-8859-1")
    assert read(text, "latin-1")[0].sentence.forms == WORDS


def test_xml_entities_are_refused_and_broken_xml_names_its_line(read, tmp_path):
    (tmp_path / "other").write_text("private")
    entity = f'<!DOCTYPE x [<!ENTITY e SYSTEM "{(tmp_path / "other").as_uri()}">]>\n'
    with pytest.raises(InputError, match="entities"):
        read(entity + FILES["xigt"].replace("Dogs", "&e;"))
    with pytest.raises(InputError, match=r"notes:2: not well-formed"):
        read(FILES["xigt"].replace("mira</item>", "mira</tier>"))


@pytest.mark.parametrize(
    ("pointer", "cause"), [("w2", "circle"), ("q[0:1]", "'q'"), ("p[6:10]", "fit")]
)
def test_xigt_pointers_that_lead_nowhere(read, pointer, cause):
    (fault,) = read(FILES["xigt"].replace("p[7:11]", pointer))
    assert cause in fault.cause


def test_xigt_with_only_the_raw_lines(read):
    rows = zip("LGT", ("tékuna mira", "dog-PL sleep", "Dogs sleep."), strict=True)
    items = "".join(f'<item tag="{tag}">{text}</item>' for tag, text in rows)
    (example,) = read(f'<xigt-corpus><igt><tier type="odin">{items}</tier></igt></xigt-corpus>')
    assert contents(example) == (WORDS, GLOSSES, "Dogs sleep.")


def test_cldf_columns_are_found_through_the_metadata(tmp_path):
    terms = {"W": "analyzedWord", "G": "gloss", "Free": "translatedText"}
    columns = [{"name": n, "propertyUrl": f"#{t}", "separator": "/"} for n, t in terms.items()]
    table = {"dc:conformsTo": "#ExampleTable", "url": "x.csv", "tableSchema": {"columns": columns}}
    metadata = tmp_path / "Generic-metadata.json"
    metadata.write_text(json.dumps({"tables": [table]}))
    (tmp_path / "x.csv").write_bytes("W;G;Free\ntékuna/mira;dog-PL/sleep;Dogs sleep.\n".encode())
    assert contents(*read_glossed([tmp_path])) == (WORDS, GLOSSES, "Dogs sleep.")
    metadata.write_text(json.dumps({"tables": [table | {"url": "../x.csv"}]}))
    with pytest.raises(InputError, match="outside"):
        list(read_glossed([tmp_path]))


def test_unsegmented_words_keep_their_segmentation_in_misc(read):
    sentence = unsegmented(read("téku-na-Ø m<um>ira\ndog-PL-NOM sleep\nDogs sleep")[0].sentence)
    assert sentence.metadata("text") == "tékuna mumira"
    assert sentence.misc_value(0, "MSeg") == "téku-na-Ø"


def test_a_damaged_file_gives_examples_or_input_errors(read):
    pieces = st.sampled_from([*'\n\t \\<>"-.,*[]{#1é|=\x0b\x85', "\n\n", "\\g ", "\\t", "&#10;"])
    edits = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), pieces), max_size=4)

    @settings(max_examples=300, deadline=None, derandomize=True)
    @given(st.sampled_from(list(FILES)), edits, st.booleans())
    def check(kind, edits, detect):
        text = FILES[kind]
        for place, cut, piece in edits:
            start = int(place * len(text))
            text = text[:start] + piece + text[start + cut :]
        try:
            results = read(text, format="auto" if detect else kind)
        except InputError:
            return
        for result in results:
            if isinstance(result, GlossedExample):
                rows = result.sentence.to_conllu().strip("\n").split("\n")
                assert all(
                    r[0] == "#" or len(list(filter(None, r.split("\t")))) == 10 for r in rows
                )

    check()


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("apalai.flextext", 61),
        ("cldf", 35),
        ("odin-3line.txt", 50),
        ("sigmorphon-lez-dev-track2.txt", 88),
        ("toolbox-tuwari.txt", 7),
        ("xigt-abkhaz.xml", 2),
        ("xigt-kor-ex.xml", 1),
    ],
)
def test_real_files(shared, name, count):
    results = read_glossed([shared / "data" / "igt-formats" / name])
    assert sum(isinstance(result, GlossedExample) for result in results) == count
