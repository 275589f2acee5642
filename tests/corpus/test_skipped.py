"""No reader loses text without a word: letters in are letters out plus letters reported."""

import random
import re

import pytest
from helpers.format_samples import (
    OPEN_DOCUMENT_BODY,
    SAMPLES,
    WORD_BODY,
    open_document_file,
    word_file,
)

from xparse.corpus.files.skipped import listing
from xparse.corpus.formats.table import FORMATS
from xparse.corpus.inputs.document import Prose, open_document
from xparse.corpus.inputs.options import ReadOptions
from xparse.support.errors import InputError

# Planted words are Cyrillic, and so apart from all markup. Each is planted once.
PLANTED = re.compile("ж[а-е]{4}")
TABLE = "<tbl><tr><tc><p><t>Go.</t></p></tc><tc><p><t>Ve.</t></p></tc></tr></tbl>"
XIGT = """<xigt-corpus><igt id="a"><tier type="phrases"><item id="p">Él duerme</item></tier>
<tier type="glosses"><item>he sleeps</item></tier>
<tier type="translations"><item>He sleeps.</item></tier></igt></xigt-corpus>"""
FILES = {kind: (name, text, str, {}) for kind, (name, _, _, text) in SAMPLES.items()} | {
    "docx": ("a.docx", WORD_BODY + TABLE, word_file, {}),
    "docx tables": ("a.docx", WORD_BODY + TABLE * 9, word_file, {}),
    "odt": ("a.odt", OPEN_DOCUMENT_BODY, open_document_file, {}),
    "xigt": ("a.xml", XIGT, str, {}),
    "cldf": ("a.csv", "Primary_Text,Gloss,Translated_Text\nÉl va,he goes,He goes.\n", str,
             {"format": "cldf"}),
    "tagged": ("a.txt", "# a text\nEl\tDET\nperro\t_\nva\tVERB\n\nLa\tDET\nniña\tNOUN\n", str, {}),
    "list": ("a.txt", "A story\nIt began.\n1.\tHe came.\n2.\tHe left.\n3.\tHe slept.\n", str, {}),
    "lines": ("a.txt", "id\ttext\n1.\tHe came.\n# He left.\n", str, {"format": "lines"}),
    "wrapped": ("a.txt", "It was a ti-\nger and\n\n1\nit slept.\n", str, {"join_lines": True}),
}  # fmt: skip


# Where text may stand in each kind of file.
PLACES = {
    word_file: r"(?=</(?:t|delText|instrText)>)",
    open_document_file: r"(?=</(?:p|h|span|creator|note-citation|ruby-base|ruby-text)>)",
    "xml": r"(?<=>)(?=.*<\w)|(?<= )(?=[^<>]*</)",
    "text": r"(?m)^|$| ",
}


def planted(text, saved, chance):
    """With new words in and between its lines."""
    pattern = PLACES.get(saved) or PLACES["xml" if text.startswith("<") else "text"]
    starts = (found.start() for found in re.finditer(pattern, text))
    places = [start for start in starts if not text[:start].endswith(("?>", '.dtd">'))]
    for number, place in enumerate(sorted(chance.sample(places, 3), reverse=True)):
        word = "ж" + "абв"[number] + "".join(chance.choices("абвгде", k=3))
        shape = chance.choice([" {} ", " {} ", "\n{}\n", "\n\n{} y más.\n", "\t{}"])
        text = text[:place] + shape.format(word) + text[place:]
    return text


def all_that_is_read(document):
    """Any side, id or comment. Sides that have several names count once."""
    parts = []
    for text in {id(text): text for text in document.texts.values()}.values():
        if isinstance(text, Prose):
            parts.append(" ".join(f"{p.sent_id} {p.text} {p.comments}" for p in text.passages()))
        else:
            parts.append(" ".join(sentence.to_conllu() for sentence in text.sentences(True)))
    return " ".join(parts)


@pytest.mark.parametrize("kind", FILES)
def test_letters_in_are_letters_out_plus_letters_reported(write, kind):
    name, clean, saved, options = FILES[kind]
    chance, read = random.Random(kind), 0
    for _ in range(40):
        text = planted(clean, saved, chance)
        try:
            with listing(with_pieces=True) as skipped:
                document = open_document(write(name, saved(text)), ReadOptions(**options))
                out = set(PLANTED.findall(all_that_is_read(document)))
        except InputError:
            continue
        reported = PLANTED.findall(" ".join(piece.text for piece in skipped.pieces))
        assert sorted(PLANTED.findall(text)) == sorted([*out, *reported]), text
        assert skipped.letters.total() == sum(c.isalpha() for p in skipped.pieces for c in p.text)
        read += 1
    assert read >= 5


def test_the_property_covers_every_format_that_can_leave_text_out():
    named_otherwise = {"xliff", "sheet", "latex", "subtitles"}
    assert FORMATS.keys() - FILES.keys() - named_otherwise == {"conllu", "conllx", "ebible"}


@pytest.mark.parametrize("kind", sorted(SAMPLES.keys() - {"osis"}))
def test_markup_gets_no_warning(write, cli, kind):
    name, side, _, text = SAMPLES[kind]
    messages = cli("convert", write(name, text), *["--side", side] * bool(side)).err
    assert name not in messages


@pytest.mark.parametrize(
    ("name", "text", "line", "example", "advice"),
    [
        (
            "a.tsv",
            "Once there was a hare.\nA.1\tGo.\nA.2\tRun.\n",
            1,
            "Once there",
            "--format lines",
        ),
        ("a.tsv", "A.1\tGo.\nhome\nA.2\tRun.\n", 2, "home", "--format lines"),
        ("a.csv", "It was told by Bo.\nid,text\n1,Go on.\n2,Run.\n", 1, "It was", "--format lines"),
        ("a.txt", "Mark 1:1 Go\nand run.\nMark 2:1 Sit.\nMark 2:2 Eat.\n", 2, "and run", "lines"),
        ("a.usfm", "\\id MRK\n\\c 1\n\\p Lost words.\n\\v 1 Go.\n", 3, "Lost words", "verse"),
        ("a.usfm", "\\id MRK\n\\v 1 Go\n\\s1 Title\nand run.\n\\v 2 Sit.\n", 4, "and run", "\\p"),
        ("a.usfm", "\\id MRK\n\\v 1 Go\\f + a b \\f + c\\f* on.\n", 2, "+ a b", "\\f*"),
        ("a.usfm", "\\id MRK\n\\v 1 Go.\n\\v 2 Go\\x - Mt 1 and run.\n", 3, "- Mt 1", "\\f*"),
        ("a.xml", "<cesDoc><text><s>Go.</s>\n<p>Run.</p></text></cesDoc>", 2, "Run.", "<seg>"),
        ("a.sfm", "\\tx Go.\n\\ft Go.\n\\t Run.\n\\ft Run.\n", 3, "Run.", "--format lines"),
        ("a.srt", "A title\n\n1\n0:01,0 --> 0:02,0\nGo.\n", 1, "A title", "--format lines"),
    ],
    ids=range(11),
)
def test_lost_text_is_warned_of_once(write, cli, name, text, line, example, advice):
    path = write(name, text)
    outcome = cli("convert", path, "--words")
    (warning,) = (said for said in outcome.err.splitlines() if said.startswith(str(path)))
    assert f"{name}:{line}: left out" in warning and f"'{example}" in warning and advice in warning
    assert re.search(
        rf"{name}:{line}\t.*\t{re.escape(example)}", cli("convert", path, "--skipped").out
    )
    assert example in cli("convert", path, "--format", "lines").out


@pytest.mark.parametrize(
    "text",
    ["1\n2\n3\n", "story_001\nstory_002\n", "DET NOUN VERB\n", "???? ??? ????.\n", "0:01 0:02"],
)
def test_a_text_that_is_mostly_not_words_is_warned_of(write, cli, text):
    assert "a.txt:1: what was read is mostly not words" in cli("convert", write("a.txt", text)).err


def test_a_side_of_numbers_names_the_others_and_tone_numbers_are_words(write, cli):
    path = write("a.csv", "page,english,bai\n12,He goes.,ma55 ta31\n13,She sits.,ko21\n")
    assert "name one of english, bai, page with --side" in cli("convert", f"{path}#page").err
    assert "not words" not in cli("convert", f"{path}#bai").err
