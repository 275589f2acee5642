"""One invented example keeps its whole analysis in every format."""

from itertools import starmap

import pytest
from helpers.field_files import elan, item, morph

from xparse.corpus.igt.beside_text import glossed_examples, read_analysed
from xparse.corpus.igt.example import GlossedExample, GlossOptions
from xparse.corpus.igt.reader import read_glossed
from xparse.corpus.igt.sides import unsegmented
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.reader import read_sentences
from xparse.corpus.tokenize.tokenizer import Tokenizer

TEXT, FREE = "tekuna mirilu", "Dogs slept too."
LINES = "teku-na mir-i=lu", "dog-PL sleep-PST=too", "n-sfx v-sfx=conj"
ROW = [TEXT, *LINES, "teku mira=lu", FREE, "Bo", "1.5", "0:02"]
PARTS = [
    [("stem", "teku", "teku", "dog", "n"), ("suffix", "-na", "-na", "PL", "sfx")],
    [
        ("stem", "mir", "mira", "sleep", "v"),
        ("suffix", "-i", "-i", "PST", "sfx"),
        ("enclitic", "lu", "lu", "too", "conj"),
    ],
]
MORPHEMES = [each for word in PARTS for each in word]


def flex(translation=FREE):
    words = "".join(
        f"<word>{item('txt', form)}<morphemes>{''.join(starmap(morph, parts))}</morphemes></word>"
        for form, parts in zip(TEXT.split(), PARTS, strict=True)
    )
    spanish = '<item type="gls" lang="es">Durmieron.</item>'
    times = 'speaker="Bo" begin-time-offset="1500" end-time-offset="2000"'
    phrase = f"<phrase {times}><words>{words}</words>{item('gls', translation)}{spanish}</phrase>"
    return f"<document>{phrase}</document>"


def xigt():
    def tier(kind, prefix, values, owners=()):
        links = [f' alignment="{owner}"' for owner in owners] or [""] * len(values)
        pairs = enumerate(zip(values, links, strict=True))
        items = "".join(f'<item id="{prefix}{n}"{link}>{text}</item>' for n, (text, link) in pairs)
        return f'<tier type="{kind}">{items}</tier>'

    owners = [f"m{n}" for n in range(5)]
    tiers = tier("words", "w", TEXT.split()) + tier("translations", "t", [FREE])
    tiers += tier("morphemes", "m", ["teku", "na", "mir", "i", "=lu"], ["w0"] * 2 + ["w1"] * 3)
    for kind, column in (("glosses", 3), ("pos", 4)):
        tiers += tier(kind, kind, [each[column] for each in MORPHEMES], owners)
    return f"<xigt-corpus><igt>{tiers}</igt></xigt-corpus>"


FILES = {
    "a.flextext": flex(),
    "a.eaf": elan(
        ("tx", "", "", TEXT),
        ("ft", "tx", "Association", FREE),
        ("wd", "tx", "Subdivision", "tekuna|mirilu"),
        ("mb", "wd", "Subdivision", "teku|-na", "mir|-i|lu"),
        *(
            (name, "mb", "Association", *(each[column] for each in MORPHEMES))
            for name, column in (("morph-type", 0), ("cf", 2), ("ge", 3), ("ps", 4))
        ),
    ),
    "from-flex.eaf": elan(
        ("A_phrase-segnum-en", "", "", "1"),
        ("A_phrase-gls-es", "A_phrase-segnum-en", "Association", "Durmieron."),
        ("A_phrase-gls-en", "A_phrase-segnum-en", "Association", FREE),
        ("A_word-txt-xx", "A_phrase-segnum-en", "Subdivision", "tekuna|mirilu"),
        ("A_word-gls-en", "A_word-txt-xx", "Association", "dogs", "slept too"),
        ("A_word-pos-en", "A_word-txt-xx", "Association", "n", "v"),
        ("A_morph-txt-xx", "A_word-txt-xx", "Subdivision", "teku|-na", "mir|-i|=lu"),
        *(
            (f"A_morph-{name}", "A_morph-txt-xx", "Association", *(m[column] for m in MORPHEMES))
            for name, column in (("type", 0), ("cf-xx", 2), ("gls-en", 3), ("msa-en", 4))
        ),
    ),
    "lines.eaf": elan(
        ("tx", "", "", TEXT),
        *(
            (name, "tx", "Association", line)
            for name, line in zip(("mb", "ge", "ps", "ft"), (*LINES, FREE), strict=True)
        ),
    ),
    "words.eaf": elan(
        ("tx", "", "", TEXT),
        ("ft", "tx", "Association", FREE),
        ("wd", "tx", "Subdivision", "tekuna|mirilu"),
        *(
            (name, "wd", "Association", *line.split())
            for name, line in zip(("mb", "ge", "ps"), LINES, strict=True)
        ),
    ),
    "a.sfm": "\\ref 1\n\\ELANBegin 1.500\n\\ELANEnd 00:00:02.000\n\\ELANParticipant Bo\n"
    "\\tx tekuna    mirilu\n\\mb teku -na  mir   -i   =lu\n\\ge dog  -PL  sleep -PST =too\n"
    f"\\ps n    -sfx v     -sfx =conj\n\\ft {FREE}\n\\fn Durmieron.\n",
    "sigmorphon.txt": f"\\t {TEXT}\n\\m {LINES[0]}\n\\p {LINES[2]}\n\\g {LINES[1]}\n\\l {FREE}\n",
    "a.xml": xigt(),
    "a.tsv": "text\tmorphemes\tgloss\tPOS\tlemma\ttranslation\tspeaker\tstart\tend\n"
    + "\t".join(ROW),
    "examples.csv": "Primary_Text,Analyzed_Word,Gloss,Part_Of_Speech,Lemma,Translated_Text,"
    "Speaker_ID,Start,End\n"
    + ",".join(c.replace(" ", "\t") if 0 < n < 5 else c for n, c in enumerate(ROW)),
    "a.tex": "\\ea\\gllll " + " \\\\ ".join([TEXT, *LINES]) + f" \\\\ \\glt `{FREE}'\\z\n",
    "a.txt": "\n".join([TEXT, *LINES, f"'{FREE}'"]),
}
LEMMAS = dict.fromkeys(
    ("a.flextext", "a.eaf", "from-flex.eaf", "a.tsv", "examples.csv"), "teku mira lu"
)
LEMMAS["a.sfm"] = "teku mir lu"
TIMED = ("a.flextext", "a.sfm", "a.tsv", "examples.csv")


def check(sentence, name):
    assert sentence.forms == ["tekuna", "miri", "lu"] and sentence.surface_text() == TEXT
    assert sentence.lemmas == LEMMAS.get(name, "_ _ _").split()
    assert (sentence.xpos, sentence.tags) == (["n", "v", "conj"], ["NOUN", "VERB", None])
    assert sentence.feats == ["Number=Plur", "Tense=Past", "_"]
    assert sentence.misc[1:] == [
        "Gloss=sleep-PST|MGloss=sleep-PST|MSeg=mir-i|PossibleUPOS=VERB",
        "Gloss=too|PossibleUPOS=CCONJ,SCONJ",
    ]
    assert sentence.metadata("text_en") == FREE
    if name in TIMED:
        assert [*map(sentence.metadata, ("speaker", "start_ms", "end_ms"))] == [
            "Bo",
            "1500",
            "2000",
        ]


def analysed(path, **options):
    return list(read_analysed(path, ReadOptions(**options), False, Tokenizer()))


@pytest.mark.parametrize("name", FILES)
def test_every_format_keeps_the_analysis(write, name):
    path = write(name, FILES[name])
    (example,) = read_glossed([path])
    check(example.sentence, name)
    check(*analysed(path), name)
    if name != "examples.csv":
        check(*analysed(path, side="text"), name)
    (whole,) = read_glossed([path], GlossOptions(whole_words=True))
    assert whole.sentence.forms == TEXT.split() and whole.sentence.xpos == ["n", "v"]
    assert whole.sentence.misc_value(1, "MSeg") == "mir-i=lu"


def test_a_named_marker_loses_its_usual_role(write):
    path = write("a.sfm", "\\tx ka\n\\ge I\n\\p Me\n")
    (example,) = read_glossed([path], GlossOptions(markers={"translation": "p"}))
    assert (example.translation, example.sentence.xpos) == ("Me", ["_"])


def test_the_gloss_of_a_whole_word_is_kept_beside_those_of_its_morphemes(write):
    sentence = next(read_glossed([write("a.eaf", FILES["from-flex.eaf"])])).sentence
    assert [sentence.misc_value(0, key) for key in ("Gloss", "MGloss")] == ["dogs", "dog-PL"]
    assert list(sentence.token_columns())[1] == ("mirilu", "Gloss=slept.too")


def test_other_translations_are_kept(write):
    literal = "'Dogs slept.' (lit. they lay)"
    for name, text, key, kept in [
        ("a.flextext", flex(), "text_es", "Durmieron."),
        ("a.eaf", FILES["from-flex.eaf"], "text_es", "Durmieron."),
        ("a.sfm", FILES["a.sfm"], "translation_fn", "Durmieron."),
        ("a.txt", FILES["a.txt"] + "\n'Durmieron.'", "translation_2", "Durmieron."),
        ("a.txt", f"{TEXT}\n{LINES[1]}\n{literal}", "translation_literal", "they lay"),
    ]:
        assert next(read_glossed([write(name, text)])).sentence.metadata(key) == kept


@pytest.mark.parametrize(
    "record", ["\\sp {}\n\\tx ka\n\\ge I\n\\ft I\n", "\\tx ka\n\\ge I\n\\ft I\n\\sp {}\n"]
)
def test_a_speaker_stays_with_its_record_where_there_are_no_ids(write, record):
    found = read_glossed([write("a.sfm", "\n".join(map(record.format, "ABC")))])
    assert [each.sentence.metadata("speaker") for each in found] == [*"ABC"]


@pytest.mark.parametrize(
    ("words", "glosses", "forms", "joined"),
    [
        ("na=som-i=ki,", "and=read-PST=Q,", ["na", "som-i", "ki", ","], "nasomiki,"),
        ("?[na=som]", "and=read", ["na", "som"], "nasom"),
        ("Ø=som=ki", "3SG=read=Q", ["Ø=som", "ki"], "somki"),
        ("na=som", "read", ["na=som"], "nasom"),
        ("som =ki", "read =Q", ["som", "=ki"], "som ki"),
    ],
)
def test_clitics_in_a_line_of_morphemes(write, words, glosses, forms, joined):
    (example,) = read_glossed([write("a.txt", f"{words}\n{glosses}\n'He read.'")])
    assert example.sentence.forms == forms
    assert unsegmented(example.sentence).metadata("text") == joined


def test_a_text_keeps_what_it_has_where_igt_would_skip_it(write):
    bare = f"<phrase>{item('txt', 'Ka lu. Ni.')}{item('gls', 'I woke. You.')}</phrase></document>"
    path = write("a.flextext", flex("").replace("</document>", bare))
    assert not any(isinstance(each, GlossedExample) for each in read_glossed([path]))
    glossed, *plain = analysed(path)
    assert glossed.feats[0] == "Number=Plur" and glossed.metadata("text_es") == "Durmieron."
    assert [part.metadata("text_en") for part in plain] == ["I woke. You."] * 2
    assert analysed(path, side="es")[0].forms == ["Durmieron", "."]
    assert analysed(path, format="flex")[0].forms == TEXT.split()


def test_a_file_with_no_glosses_gets_none(write):
    sheet = write("a.csv", "ours,french,english\nka lu,je dors,I sleep\n")
    assert analysed(sheet, side="ours")[0].misc == ["_", "_"]
    assert glossed_examples(write("a.eaf", elan(("tx", "", "", "ka lu"))), ReadOptions()) == []


def test_igt_lists_what_is_left_over_and_takes_a_table(cli, write, tmp_path):
    path = write("a.sfm", "\\tx ka mira\n\\ge I  sleep.AOR\n\\ps Pr v\n\\ft I slept\n")
    told = cli("igt", path, "-o", tmp_path / "out").err
    assert "can map: AOR (1)" in told and "can map: Pr (1)" in told
    own = write("own.tsv", "AOR\tTense=Aor\nPr\tPRON\n")
    told = cli("igt", path, "-o", tmp_path / "out", "--abbreviations", own).err
    assert "can map" not in told and "own.tsv:1: Tense=Aor is not universal" in told
    (sentence,) = read_sentences(tmp_path / "out/target.conllu")
    assert (sentence.tags, sentence.feats) == (["PRON", "VERB"], ["_", "Tense=Aor"])


def test_real_files(shared):
    def word(name, form):
        found = read_glossed([shared / "data" / name])
        own = next(each.sentence for each in found if form in each.sentence.forms)
        at = own.forms.index(form)
        return own.lemmas[at], own.tags[at], own.feats[at], own.misc_value(at, "MSeg")

    assert word("igt-formats/toolbox-tuwari.txt", "fonailii") == (
        "fou", "VERB", "Mood=Irr|Number=Plur", "fou-nai-lei",
    )  # fmt: skip
    assert word("igt-formats/apalai.flextext", "ehma")[:2] == ("ehma", "NOUN")
    assert word("igt-formats/xigt-kor-ex.xml", "pap-ul")[1:3] == ("NOUN", "Case=Acc")
    assert word("formats/elan/komnzo_test.eaf", "n") == ("en", None, "Case=Loc", None)
    assert word("formats/elan/mc_kalamang_yardakdak.eaf", "ko")[2] == "Case=Loc"
    assert word("formats/latex/ayeri-examples.tex", "minganeri")[2:] == ("Case=Ins", "mingan-eri")
