"""Files as field linguists and Bible translators really save them."""

import pytest
from helpers.field_files import elan, item, morph
from helpers.format_samples import FIRST, SAMPLES, SECOND

from xparse.corpus.igt.example import GlossOptions, word_glosses
from xparse.corpus.igt.reader import read_glossed
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.reader import read_sentences
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.server.correcting.text import read_tasks


@pytest.mark.parametrize("numbers", ["1.1|1.2", "|"])
def test_elan_tiers_are_known_by_what_they_hold_and_obeyed_when_named(write, shown, numbers):
    content = elan(
        ("Whole", "", "", ""),
        ("Part", "Whole", "Subdivision", numbers),
        ("English", "Part", "Association", "Hens eat.", "Go."),
        ("Ours", "Part", "Subdivision", "kuku|la", "enda"),
        ("Sounds", "Ours", "Association", "kʰukʰu", "la", "eⁿda"),
        ("gloss", "Ours", "Association", "hen", "eat", "go"),
    )
    path = write("a.eaf", content)
    assert shown(path) == shown(path, "--side", "Ours") == ["kuku la", "enda"]
    assert shown(path, "--side", "Sounds") == ["kʰukʰu la", "eⁿda"]
    for markers, first in [
        ({}, "kuku"),
        ({"text": "Ours"}, "kuku"),
        ({"text": "Sounds"}, "kʰukʰu"),
    ]:
        example, _ = read_glossed([path], GlossOptions(markers=markers))
        assert example.sentence.forms == [first, "la"] and example.translation == "Hens eat."
        assert word_glosses(example.sentence) == ["hen", "eat"]
        assert example.sentence.metadata("speaker") == "Bo"
    tasks = read_tasks(str(path), ReadOptions(side="Sounds"), Tokenizer())
    assert [task.sentence.forms[0] for task in tasks.values()] == ["kʰukʰu", "eⁿda"]


def test_an_utterance_is_offered_once_and_without_its_silent_words(write):
    content = elan(
        ("tx", "", "", "kukula"),
        ("ft", "tx", "Association", "Hens eat it."),
        ("words", "tx", "Subdivision", "#|kuku|ZERO|li-a"),
        ("gloss", "words", "Association", "#", "hen", "3SG", "eat-FV"),
    )
    (task,) = read_tasks(str(write("a.eaf", content)), ReadOptions(), Tokenizer()).values()
    assert task.sentence.forms == ["kuku", "lia"]


def test_an_elan_tier_of_speech_that_is_not_read_is_named(write, cli):
    path = write("a.eaf", elan(("tx", "", "", "kuku la sana"), ("Visitor", "", "", "hodi")))
    assert "'hodi' (4 letters); read it with --side 'Visitor'" in cli("convert", path).err


@pytest.mark.parametrize("has_text", [True, False])
def test_flex_clitics_are_words(write, has_text):
    morphs = morph("proclitic", "na=", "na=", "and", "coordconn")
    morphs += morph("stem", "som", "soma", "read", "vt") + morph(
        "suffix", "-i", "-i", "PST", "v:Any"
    )
    words = (
        item("punct", "«"),
        f"{item('txt', 'Nasome')}<morphemes>{morphs}</morphemes>",
        item("punct", "!»"),
    )
    phrase = item("txt", "«Nasome!»") * has_text + item("gls", "And he read!")
    phrase += f"<words><word>{'</word><word>'.join(words)}</word></words>"
    times = 'speaker="Bo" begin-time-offset="0" end-time-offset="70"'
    path = write("a.flextext", f"<document><phrase {times}>{phrase}</phrase></document>")
    (example,) = read_glossed([path])
    sentence = example.sentence
    assert sentence.forms == ["«", "na", "some", "!", "»"]
    assert (sentence.lemmas[1:3], sentence.tags[1:3]) == (["na", "soma"], ["CCONJ", "VERB"])
    assert word_glosses(sentence)[1:3] == ["and", "read-PST"] and sentence.xpos[2] == "vt"
    assert sentence.range_lines()[0][1].startswith("2-3\tNasome\t")
    found = map(sentence.metadata, ("text", "speaker", "start_ms", "end_ms"))
    assert list(found) == ["«Nasome!»", "Bo", "0", "70"]


@pytest.mark.parametrize(
    ("naming", "name"),
    [
        ('<Naming PrePart="" PostPart="x.abc" BookNameForm="41MAT"/>', "42MRKx.ABC"),
        ('<Naming PrePart="nt" PostPart=".txt" BookNameForm="41"/>', "nt42.txt"),
        (
            "<FileNamePostPart>.p</FileNamePostPart><FileNameBookNameForm>MAT</FileNameBookNameForm>",
            "MRK.p",
        ),
    ],
)
def test_paratext_books_are_found_by_their_naming(write, convert, naming, name):
    folder = write("p/Settings.xml", f"<S><Encoding>1252</Encoding>{naming}</S>").parent
    write(f"p/{name}", f"\\id MRK\n\\c 1\n\\v 1 {FIRST}\n".encode("cp1252"))
    write(f"p/{name.replace('42', 'A0').replace('MRK', 'FRT')}", "\\id FRT\n\\ip A preface.\n")
    write("p/old copy.SFM", "\\id MRK\n\\c 1\n\\v 1 Old.\n")
    assert convert(folder) == [("MRK.1.1", FIRST)]


@pytest.mark.parametrize(
    ("verse", "letters", "text"),
    [
        ("Go\\fm \\f + \\ft a\\f* on\\fm b\\fm* and\\fm  on.", "", "Go on and on."),
        ("Go\\f + \\ft a\\x* on\\ef - b \\x c\\x* d\\ef*.", "", "Go on."),
        ('\\w Go|a="b"\nc="d"\n\\w* \\w on|\nlemma\\w* \\tl ya|es-MX\\tl*.', "", "Go on ya."),
        ('\\zaln-s |x="a"\ny="b"\\*Go |\non \\tl |ab\\tl*.', "", "Go | on |ab."),
        ("Pa~a ko//ti.", "", "Pa a ko ti."),
        ("Pa~a ko//ti.", "~/", "Pa~a ko//ti."),
        ("°Musa and *Awa saw priests* at 30°.", "", "Musa and Awa saw priests at 30°."),
        ("°Musa ran.", "°", "°Musa ran."),
        ("*Aka pa*a.", "", "*Aka pa*a."),
    ],
)
def test_usfm(write, cli, verse, letters, text):
    outcome = cli("convert", write("a.usfm", f"\\id MRK\n\\v 1 {verse}\n"), f"--letters={letters}")
    assert outcome.out == f"MRK.1.1\t{text}\n" and "left out notes" not in outcome.err


def test_an_exports_letters_hold_in_usfm(write):
    path = write("a.usfm", "\\id MRK\n\\v 1 Pa~a.\n")
    assert next(read_sentences(path, None, False, Tokenizer().with_letters("~"))).forms[0] == "Pa~a"


@pytest.mark.parametrize(
    ("body", "text"),
    [
        ('{}Go<milestone type="x-p" marker="¶"/>on.{}', "Go on."),
        (
            '{}<seg type="x-variant">Go</seg><seg type="x-variant" subType="x-2">Be</seg>{}',
            "Go",
        ),
        ('{}<q marker="“">Go.</q>{}', "“Go.”"),
        ('<q marker="«">{}Go. {}</q>', "«Go.»"),
        ('<q sID="q" marker="‘"/>{}Go.{}<q eID="q" marker="’"/>', "‘Go.’"),
        ('<div type="introduction"><p>Read this.</p></div>{}<q marker="">Go.</q>{}', "Go."),
    ],
)
def test_osis(write, cli, body, text):
    body = body.format('<verse sID="a" osisID="Mark.1.1"/>', '<verse eID="a"/>')
    outcome = cli("convert", write("a.xml", f"<osis>{body}</osis>"))
    assert outcome.out == f"MRK.1.1\t{text}\n" and "a.xml" not in outcome.err


def test_tags_that_a_translation_memory_saved_as_text(write, shown):
    segment = "&lt;g1>Go&lt;/g1>&lt;br2/>on &lt;a href='x'>now&lt;/a>, if a &lt;b or &lt;so>."
    path = write("a.tmx", f'<tmx><tu><tuv lang="en"><seg>{segment}</seg></tuv></tu></tmx>')
    assert shown(path) == ["Go on now, if a <b or <so>."]


@pytest.mark.parametrize("second", ['<mrk mtype="seg" mid="2"/>', ""])
def test_a_half_translated_xliff_unit_is_paired_by_segment(write, convert, second):
    source = '<mrk mtype="seg" mid="1">Go.</mrk><mrk mtype="seg" mid="2">Sit.</mrk>'
    unit = f"<source>Go. Sit.</source><seg-source>{source}</seg-source>"
    unit += f'<target><mrk mtype="seg" mid="1">Ve.</mrk>{second}</target>'
    path = write("a.xlf", f'<xliff><trans-unit id="a">{unit}</trans-unit></xliff>')
    assert convert(path, "source") == [("a.1", "Go."), ("a.2", "Sit.")]
    assert convert(path, "target") == [("a.1", "Ve.")]


@pytest.mark.parametrize("marks", ["1. 2. 3.", "a) b) c)", "• • •", "(1) (2) (3)"])
def test_a_list_in_a_story_is_part_of_it(write, shown, marks):
    items = [f"{mark}\tHe ran." for mark in marks.split()]
    for lines in (["It began so.", *items], [*items, "So it ended."]):
        assert shown(write("a.txt", "\n".join(lines))) == [x.split("\t")[-1] for x in lines]


@pytest.mark.parametrize("row", ["{0},{1}", "{0};{1}", '"{0}"\t"{1}"', "{1}\t{0}", "{0} {1}"])
def test_tagged_words_as_a_spreadsheet_saves_them(write, row):
    pairs = [("Kuku", "NOUN"), ("la", "_"), ("sana", "ADV"), ("!", "PUNCT")]
    (sentence,) = read_sentences(write("a.txt", "\n".join(row.format(*pair) for pair in pairs)))
    assert (sentence.forms[1], sentence.tags) == ("la", ["NOUN", None, "ADV", "PUNCT"])


@pytest.mark.parametrize("unknown", ["\t_", "\t?", "\t", ""])
def test_words_that_lack_their_tag(write, unknown):
    text = f"word\tpos\nKuku\tnoun\nla{unknown}\nsana{unknown}\n\nBo{unknown}\nenda\tVERB\n"
    found = [sentence.tags for sentence in read_sentences(write("a.txt", text))]
    assert found == [["NOUN", None, None], [None, "VERB"]]


@pytest.mark.parametrize(
    ("key", "code"), [("text[fra]", "fr"), ("text_fr", "fra"), ("text_fre", "fr")]
)
def test_a_language_is_found_by_either_code(write, convert, key, code):
    path = write("a.conllu", f"# {key} = Va.\n1\tenda\t_\t_\t_\t_\t_\t_\t_\tGloss=aller\n")
    assert next(read_glossed([path], GlossOptions(translation_language=code))).translation == "Va."
    assert "but has one in fr" in next(read_glossed([path])).cause
    assert convert(write("a.tmx", SAMPLES["tmx"][3]), "spa")[0][1] == FIRST


@pytest.mark.parametrize("mark", "\u200f\u200e\u202b\u2060\u200b\xad")
@pytest.mark.parametrize(
    ("name", "text", "side"),
    [
        ("a.tsv", "^id^\t^text\n^MRK.^1.1^\t{}\n^# a note\n^MRK.1.2\t{}\n", None),
        ("a.txt", "^Mark ^1:^1^ {}\n^Mark 1^:2 {}\n", None),
        ("a.csv", "^ref^,^es^,en\n^Mark 1:^1,{},He sleeps.\nMark^ 1:2^,{},She eats.\n", "es"),
        ("a.csv", "^book,chapter^,^verse,text\n^Mark^,^1,1^,{}\nMark,1^,^2,{}\n", None),
        ("a.usfm", "^\\id ^MRK\n\\c ^1^\n^\\v ^1 {}\n\\v ^2 {}\n", None),
        ("a.sfm", "^\\ref ^a^1\n^\\tx {}\n\\ref a2^\n\\tx {}\n", None),
        ("a.xml", '<cesDoc><s id="^b.MAR.1.1">{}</s><s id="x^">{}</s></cesDoc>', None),
    ],
    ids=range(7),
)
def test_invisible_marks_in_ids_references_and_headings(write, convert, name, text, side, mark):
    text = text.format(FIRST, SECOND)
    clean = convert(write(name, text.replace("^", "")), side)
    assert convert(write(name, text.replace("^", mark)), side) == clean and len(clean) == 2


def test_a_treebanks_id_is_matched_without_its_invisible_marks_and_kept_with_them(write):
    text = "# sent_id = \u200fa1\n1\tenda\t_\t_\t_\t_\t_\t_\t_\t_\n\n"
    (sentence,) = read_sentences(write("a.conllu", text))
    assert (sentence.sent_id, sentence.to_conllu()) == ("a1", text)
