"""The component is found through its entry point; nothing here imports it."""

import shutil

import spacy
from helpers.serving import MODEL
from spacy.tokens import Doc

from xparse import Parser

TEXT = "La niña lee un libro.\n\nEl perro  duerme."


def analysis(doc):
    return [(token.pos_, token.head.i, token.dep_) for token in doc]


def test_trees_are_the_parser_s_and_the_pipeline_can_be_moved(tmp_path):
    nlp = spacy.blank("xx")
    nlp.add_pipe("xparse", config={"model": str(shutil.copytree(MODEL, tmp_path / "model"))})
    doc = nlp(TEXT)
    assert [span.text.strip() for span in doc.sents] == TEXT.split("\n\n")
    for span in doc.sents:
        tokens = [token for token in span if not token.is_space]
        (tree,) = Parser.load(MODEL).parse([[token.text for token in tokens]])
        assert [token.pos_ for token in tokens] == tree.tags
        assert [token.dep_.lower() for token in tokens] == tree.labels
        assert [0 if t.head == t else tokens.index(t.head) + 1 for t in tokens] == tree.heads
    assert list(map(len, nlp.pipe(["", " ", "Ya"]))) == [0, 1, 1]
    nlp.to_disk(tmp_path / "pipeline")
    shutil.rmtree(tmp_path / "model")
    assert analysis(spacy.load(tmp_path / "pipeline")(TEXT)) == analysis(doc)


def test_given_sentence_boundaries_hold():
    nlp = spacy.blank("xx")
    nlp.add_pipe("xparse", config={"model": str(MODEL)})
    starts = [True, False, True, False, False]
    doc = nlp(Doc(nlp.vocab, ["la", "niña", "lee", "un", "libro"], sent_starts=starts))
    assert [len(span) for span in doc.sents] == [2, 3]
