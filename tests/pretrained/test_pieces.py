import logging

from transformers import AutoTokenizer

from xparse.pretrained.encoder import WordEncoder
from xparse.pretrained.pieces import PieceCutter
from xparse.pretrained.settings import TransformerSettings

XLMR, MBERT = "FacebookAI/xlm-roberta-base", "google-bert/bert-base-multilingual-cased"


def shown(tokenizer, words, mends=True):
    return list(map(tokenizer.convert_ids_to_tokens, PieceCutter(tokenizer, mends).pieces(words)))


def test_unknown_letters_are_transliterated_and_reported(tiny_encoder, caplog):
    tokenizer = AutoTokenizer.from_pretrained(tiny_encoder)
    assert "<unk>" in shown(tokenizer, ["ɓaⵜ"], mends=False)[0]
    assert shown(tokenizer, ["ɓaⵜ"]) == shown(tokenizer, ["bat"])
    with caplog.at_level(logging.INFO, "xparse"):
        PieceCutter(tokenizer, True).report_unknown([["a", "ɓa"], ["ɓa", "%"]])
    assert "75.0% of the words" in caplog.text and "such as ɓa, %" in caplog.text
    assert "50.0% in Latin transliteration and 25.0% as unknown" in caplog.text


def test_the_first_piece_is_no_bare_space(tiny_encoder):
    encoder = WordEncoder.load(TransformerSettings(str(tiny_encoder), pooling="first"))
    pieces = encoder.split(["a", "zoo"])
    read = encoder.tokenizer.convert_ids_to_tokens([pieces.windows[0][p] for p in pieces.position])
    assert [piece.lstrip("▁") for piece in read] == ["a", "z"]


def test_xlmr_reads_new_scripts_and_no_space_before_a_closing_mark(hub_folder):
    tokenizer = AutoTokenizer.from_pretrained(hub_folder(XLMR))
    words = ["ᏣᎳᎩ", "ⵜⴰⵎⴰⵣⵉⵖⵜ", "ߒߞߏ"]
    assert all("<unk>" in pieces for pieces in shown(tokenizer, words, mends=False))
    assert not any("<unk>" in pieces for pieces in shown(tokenizer, words))
    assert shown(tokenizer, ["(", ")", "।"]) == [["▁("], [")"], ["।"]]


def test_mbert_reads_new_letters_and_has_no_piece_for_a_space(hub_folder):
    tokenizer = AutoTokenizer.from_pretrained(hub_folder(MBERT))
    words = ["ɓe", "kꞌo", "’"]
    assert all("[UNK]" in pieces for pieces in shown(tokenizer, words, mends=False))
    assert shown(tokenizer, words) == shown(tokenizer, ["be", "k'o", "'"])
    assert PieceCutter(tokenizer, True).space is None
