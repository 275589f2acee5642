import pytest
from tokenizers import Tokenizer, models, pre_tokenizers, trainers

from xparse.compacting import pieces
from xparse.stages import read_sentences

UNKNOWN = {"special_tokens": ["<unk>"], "vocab_size": 400, "show_progress": False}
KINDS = {
    "unigram": lambda: (models.Unigram(), trainers.UnigramTrainer(unk_token="<unk>", **UNKNOWN)),
    "wordpiece": lambda: (
        models.WordPiece(unk_token="<unk>"),
        trainers.WordPieceTrainer(**UNKNOWN),
    ),
    "bpe": lambda: (models.BPE(unk_token="<unk>"), trainers.BpeTrainer(**UNKNOWN)),
}


@pytest.mark.parametrize("kind", KINDS)
def test_own_words_are_cut_as_before_and_foreign_ones_stay_readable(kind, sample, monkeypatch):
    own, foreign = (
        sorted({w for s in read_sentences(sample / "sources" / f"{code}.conllu") for w in s.words})
        for code in ("en", "de")
    )
    model, trainer = KINDS[kind]()
    whole = Tokenizer(model)
    whole.pre_tokenizer = (
        pre_tokenizers.Whitespace if kind == "wordpiece" else pre_tokenizers.Metaspace
    )()
    whole.train_from_iterator(own + foreign, trainer)
    monkeypatch.setattr(pieces, "_FIRST_PIECES", 1)
    monkeypatch.setattr(pieces, "_MOST_BYTES", 0)
    kept = pieces.kept_pieces(whole, own, 8)
    cut = Tokenizer.from_str(pieces.cut_tokenizer(whole, {n: i for i, n in enumerate(kept)}))
    assert cut.get_vocab_size() == len(kept) < 0.9 * whole.get_vocab_size()
    for word in own:
        assert [kept[n] for n in cut.encode(f" {word}").ids] == whole.encode(f" {word}").ids
    assert not any(0 in cut.encode(f" {word}").ids for word in foreign)


def test_spare_room_goes_to_pieces_like_the_language_s(monkeypatch):
    names = ["<unk>", *"abcж", "cb", "ab", "жa"]
    whole = Tokenizer(models.Unigram([(name, -(9.0 ** len(name))) for name in names], unk_id=0))
    monkeypatch.setattr(pieces, "_FIRST_PIECES", 1)
    for room, expected in (6, ["ab"]), (9, ["cb", "ab"]):
        monkeypatch.setattr(pieces, "_MOST_BYTES", room)
        assert [names[n] for n in pieces.kept_pieces(whole, ["abab", "abc"], 1)][5:] == expected
    assert len(pieces.kept_pieces(whole, [], 1)) == len(names)
