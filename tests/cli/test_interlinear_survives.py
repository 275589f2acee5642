from pathlib import Path

import pytest

from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.reader import read_sentences
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.server.correcting.text import read_tasks

MODEL = Path(__file__).parents[1] / "data/formats/export-v1"
NOTES = r"""\ref one
\ELANBegin 1.5
\ELANParticipant Bo
\tx tekuna    mirlu
\mb teku -na  mir   =lu
\ge dog  -PL  sleep =too
\ps {}
\ft Dogs sleep too
"""


def notes(folder, classes):
    (folder / "a.sfm").write_text(NOTES.format(classes))
    return folder / "a.sfm"


def analysis(sentence):
    comments = map(sentence.metadata, ("sent_id", "text", "text_en", "speaker", "start_ms"))
    columns = sentence.lemmas, sentence.xpos, sentence.feats, sentence.misc
    return [*comments, *columns, sentence.range_lines()]


@pytest.mark.parametrize(
    ("classes", "tags"),
    [("n    -sfx v     =n", ["NOUN", "VERB", "NOUN"]), ("v n=v", ["VERB", "NOUN", "VERB"])],
)
def test_parse_and_serve_keep_what_igt_finds(cli, tmp_path, classes, tags):
    path = notes(tmp_path, classes)
    assert cli("igt", path, "-o", tmp_path).status == 0
    (expected,) = read_sentences(tmp_path / "target.conllu")
    for given in (path, tmp_path / "target.conllu"):
        assert cli("parse", MODEL, given, "-o", tmp_path / "parsed.conllu").status == 0
        (parsed,) = read_sentences(tmp_path / "parsed.conllu")
        assert analysis(parsed) == analysis(expected) and parsed.tags == tags
        (task,) = read_tasks(str(given), ReadOptions(), Tokenizer()).values()
        assert analysis(task.sentence) == analysis(expected)


@pytest.mark.parametrize(("english", "tag"), [("SCONJ", "SCONJ"), ("ADV", "CCONJ")])
def test_projection_chooses_among_the_tags_of_a_class(cli, tmp_path, english, tag):
    cli("igt", notes(tmp_path, "cli v=conj"), "-o", tmp_path)
    target, source = tmp_path / "target.conllu", tmp_path / "translation.conllu"
    (words,) = read_sentences(source)
    tree = words.annotated(["PROPN", "ADJ", english], [2, 0, 2], ["nsubj", "root", "mark"])
    write_conllu([tree], source)
    links = "--alignment", tmp_path / "links.txt"
    cli("project", target, source, *links, "--method", "quirk", "-o", tmp_path / "out.conllu")
    assert next(read_sentences(tmp_path / "out.conllu")).tags == ["PROPN", "VERB", tag]
