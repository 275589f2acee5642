"""The shared folder's `field/` and `sentences/`, and the guard on its clean files."""

from pathlib import Path

import pytest

from xparse.corpus.igt.example import GlossOptions
from xparse.corpus.igt.reader import read_glossed
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.reader import read_sentences
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.server.correcting.text import read_tasks

MODEL = Path(__file__).parents[1] / "data/formats/export-v1"


@pytest.fixture
def field(shared):
    return shared / "inputs/field"


@pytest.fixture
def shown(cli, shared):
    def columns(name, *more):
        outcome = cli("convert", shared / "inputs" / name, *more)
        assert outcome.status == 0, outcome.err
        ids, texts = zip(*(line.split("\t") for line in outcome.out.splitlines()), strict=True)
        return list(ids), list(texts), outcome.err

    return columns


@pytest.mark.parametrize(
    ("command", "texts"),
    [
        ("elan-from-flex-renamed.eaf", ["xaj nelaw", "mu dem"]),
        ("elan-from-flex-renamed.eaf --side Gloss", ["dog sleep", "3SG go"]),
        ("paratext-scp", ["The road was long."]),
        ("usfm-fm.usfm", ["Your friend saw your house, and he went in.", "He slept."]),
        ("usfm-attributes.usfm", ["The dog said woof twice."]),
        ("usfm-angle.usfm --words", ["He said , << Go home . >>", "They went ."]),
        ("usfm-tilde.usfm --letters=~ --words", ["Ma~na kuli~a ."]),
        ("usfm-glossary-mark.usfm --words", ["Yeesu Kirist dem na , te Kirist ñëw ."]),
        ("osis-milestones.xml", ["The dog sleeps and dreams.", "The cat eats."]),
        ("omegat.tmx --side es", ["El perro duerme.", "Dos < tres."]),
    ],
)
def test_texts(shown, command, texts):
    assert shown(*f"field/{command}".split())[1] == texts


@pytest.mark.parametrize("named", [[], ["--side", "Wolof"], ["--tier", "text=Morpheme"]])
def test_elan_examples(cli, field, tmp_path, named):
    assert cli("igt", field / "elan-from-flex-renamed.eaf", "-o", tmp_path, *named).status == 0
    found = [sentence.forms for sentence in read_sentences(tmp_path / "target.conllu")]
    assert found == [["xaj", "nelaw"], ["mu", "dem"]]


def test_a_flex_clitic(cli, field, tmp_path):
    assert cli("igt", field / "flex-clitic.flextext", "-o", tmp_path, "--unsegment").status == 0
    (sentence,) = read_sentences(tmp_path / "target.conllu")
    assert sentence.forms[1:3] == sentence.lemmas[1:3] == ["talo", "ngi"]
    assert sentence.tags[1:3] == ["VERB", "PRON"]
    found = map(sentence.metadata, ("text", "speaker", "start_ms", "end_ms"))
    assert list(found) == ["“Talongi, bela ko.”", "A", "0", "900"]


def test_an_open_note(shown):
    assert (
        "usfm-open-note.usfm:4: left out notes that never" in shown("field/usfm-open-note.usfm")[2]
    )


def test_sheets(shown):
    assert shown("field/sheet-decimal.xlsx#Wolof")[0] == ["1.8", "1.9", "1.10", "1.11"]
    ids, texts, _ = shown("field/sheet-time-ref.xlsx#Wolof")
    assert (ids[3], texts[1]) == ("25:3", "Muus mi dafa lekk. Mu dem.")
    ids, _, messages = shown("field/sheet-merged.xlsx#Wolof")
    assert ids == ["MRK.1.1", "MRK.1.2", "MRK.1.3-4", "MRK.2.1"]
    assert ":4: the verse '4-Mar' became a date" in messages


def test_a_story_above_a_list(shown, field):
    lines = (field / "story-then-numbered-list.txt").read_text("utf-8").splitlines()
    assert shown("field/story-then-numbered-list.txt")[1] == [x.split("\t")[-1] for x in lines]


def test_some_tags(field):
    found = [sentence.tags for sentence in read_sentences(field / "tagged-partial.txt")]
    assert found == [["DET", "PROPN", None, "NOUN"], [None, "NOUN", "VERB"]]


def test_a_long_language_code(field):
    (example,) = read_glossed([field / "text-rus.conllu"], GlossOptions(translation_language="ru"))
    assert example.translation == "собака спит"


def test_sentences(shown):
    assert len(shown("sentences/lower-case.txt", "--words")[1]) == 5
    ids, texts, _ = shown("sentences/dialogue.txt", "--words")
    lines = [name.partition("-")[0] for name in ids]
    assert [lines.count(str(n)) for n in range(1, 11)] == [2, 3, 1, 2, 2, 2, 3, 3, 4, 2]
    assert texts[0].endswith("Amina asked .")
    assert "--join-lines" in shown("sentences/pdf-wrapped.txt")[2]
    first, second, _ = shown("sentences/pdf-wrapped.txt", "--join-lines", "--words")[1]
    assert "market" in first and "fisherman" in second


def test_speakers(cli, shared, tmp_path):
    cli("parse", MODEL, shared / "inputs/sentences/speakers.txt", "-o", tmp_path / "a.conllu")
    found = [(s.sent_id, s.metadata("speaker")) for s in read_sentences(tmp_path / "a.conllu")]
    assert found == list(zip("1234", "ABAB", strict=True))


def test_each_kalamang_utterance_is_offered_once(shared):
    path = shared / "data/formats/elan/mc_kalamang_yardakdak.eaf"
    tasks = read_tasks(str(path), ReadOptions(), Tokenizer()).values()
    # Two of the 41 are the same word, which is corrected once.
    assert len(tasks) == len({task.sentence.sent_id for task in tasks}) == 40
    assert not any("ZERO" in form for task in tasks for form in task.sentence.forms)


def test_a_real_word_document(shown):
    texts = shown("../data/formats/docx/khmu-sample.docx")[1]
    assert (len(texts), texts[0]) == (61, "Khmu Text")
