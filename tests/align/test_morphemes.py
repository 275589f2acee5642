import unicodedata
from contextlib import suppress
from itertools import product
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import logsumexp

from xparse.align.corpus import align_corpus
from xparse.align.morphemes import head_morphemes, heads
from xparse.align.morphemes import model as trigrams
from xparse.align.morphemes.analyses import Analyses, read_analyses
from xparse.align.morphemes.lexicon import Lexicon
from xparse.align.morphemes.paths import best_path, edge_marginals
from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.sentence import Sentence
from xparse.support.errors import InputError

WORD_LIST = Path(__file__).parents[1] / "data" / "formats" / "analyses-v1.tsv"
NOUNS = "ev el göz dil gün köy diz ses süt et ip iş".split()  # noqa: SIM905


def analysed(text):
    """From words like `evler:ev+ler:N+PL`."""
    forms, lemmas, xpos = zip(*(word.split(":") for word in text.split()), strict=True)
    sentence = Sentence.from_words(forms)
    sentence.lemmas, sentence.xpos = list(lemmas), list(xpos)
    return sentence


@pytest.fixture
def treebank(tmp_path):
    # `yazar` is "writer" after `bir`, and "writes" after a plural.
    lines = [f"{noun}ler:{noun}+ler:N+PL yazar:yaz+ar:V+AOR" for noun in NOUNS]
    lines += [f"bir:bir:D yazar:yazar:N {noun}de:{noun}+de:N+LOC" for noun in NOUNS]
    write_conllu(map(analysed, lines), tmp_path / "treebank.conllu")
    return tmp_path / "treebank.conllu"


def head_forms(lines, path):
    sentences = [Sentence.from_words(line.split()) for line in lines]
    return [" ".join(sentence.forms) for sentence in head_morphemes(sentences, path)]


def test_context_chooses_the_analysis(treebank):
    assert head_forms(["evler yazar", "", "bir yazar evde"], treebank) == [
        "ev yaz",
        "",
        "bir yazar ev",
    ]


def test_an_unknown_word_is_a_stem_with_an_ending_or_one_noun(treebank):
    assert head_forms(["kediler yazar", "bir masa"], treebank) == ["kedi yaz", "bir masa"]
    plain = trigrams.build_lexicon(read_analyses(treebank), guess=False)
    assert [each.analysis for each in plain.candidates("kediler")] == [(("kediler", "N"),)]


def test_an_ending_may_begin_inside_a_syllable(tmp_path):
    write_conllu([analysed("간:가+ㄴ:V+E 오고:오+고:V+C 집:집:N")], tmp_path / "ko.conllu")
    lexicon = trigrams.build_lexicon(read_analyses(tmp_path / "ko.conllu"))
    assert (("오", "V"), ("ㄴ", "E")) in [each.analysis for each in lexicon.candidates("온")]


def test_the_head_may_follow_a_prefix(treebank):
    words = [word for sentence in read_analyses(treebank).text for word in sentence]
    analysis = tuple(map(words[0][1][0]._make, [("yeniden", "PREFIX"), ("ev", "N")]))
    assert Lexicon([*words, ("yenidenev", analysis)]).head(analysis).form == "ev"


def test_the_model_is_trained_once(treebank, monkeypatch):
    first = head_forms(["evler"], treebank)
    monkeypatch.setattr(heads, "train_weights", None)
    assert head_forms(["evler"], treebank) == first


def test_decoding_matches_brute_force(treebank):
    lexicon = trigrams.build_lexicon(read_analyses(treebank))
    words, rng = ["yazar", "kediler", "yazar", "masade"], np.random.default_rng(0)

    def features(path):
        rows = (m if lexicon.morphemes[m] >= 10 else ("", m.tag) for c in path for m in c.analysis)
        run = [("", ""), ("", ""), *rows, ("", "")]
        names = [
            n for i in range(len(run) - 2) for n in trigrams._trigram_features(*run[i : i + 3])
        ]
        return names + [name for each in path for name in trigrams._evidence_features(each)]

    paths = list(product(*map(lexicon.candidates, words)))
    assert len(paths) == 16
    for _ in range(10):
        weights = {name: rng.normal() for path in paths for name in features(path)}
        scores = [sum(map(weights.get, features(path))) for path in paths]
        found = next(trigrams.MorphemeModel(lexicon, weights).analyse([words]))
        assert found == [each.analysis for each in paths[np.argmax(scores)]]


def test_path_sums_match_enumeration():
    starts, ends = np.array([0, 0, 1, 1, 2, 2], np.int32), np.array([1, 2, 2, 3, 3, 3], np.int32)
    paths = np.array([np.isin(range(6), p) for p in ([0, 3], [0, 2, 4], [0, 2, 5], [1, 4], [1, 5])])
    scores = np.random.default_rng(0).normal(size=6)
    log_z, marginals = edge_marginals(starts, ends, scores)
    assert log_z == pytest.approx(logsumexp(paths @ scores))
    assert marginals == pytest.approx(np.exp(paths @ scores - log_z) @ paths)
    assert (best_path(starts, ends, scores) == paths[(paths @ scores).argmax()]).all()


def test_word_list_of_version_1():
    assert read_analyses(WORD_LIST).listed[2:] == [
        ("yazar", (("yaz", "V"), ("ar", "AOR"))),
        ("yazar", (("yazar", "N"),)),
    ]
    assert head_forms(["Evler evde"], WORD_LIST) == ["ev ev"]


def test_signs_quotes_and_decomposed_letters_in_a_word_list(tmp_path):
    text = unicodedata.normalize("NFD", '+\t+/SYM\n"1/2de"\t"1/2/NUM+de/LOC"\t\ngöz göz/N\n')
    (tmp_path / "list").write_text(text, encoding="utf-16")
    assert read_analyses(tmp_path / "list") == Analyses(
        listed=[
            ("+", (("+", "SYM"),)),
            ("1/2de", (("1/2", "NUM"), ("de", "LOC"))),
            ("göz", (("göz", "N"),)),
        ]
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "has no analyses"),
        ("ev\tev/N\nevler\n", ":2: expected a word"),
        ("evler\tev+ler\n", ":1: expected a word"),
        ("evler\tev+ler/PL\n", ":1: expected a word"),
        ("# xparse_analyses = 2\n", "upgrade"),
        (Sentence.from_words(["ev"]).to_conllu(), "LEMMA column is empty"),
    ],
)
def test_bad_analyses(tmp_path, text, message):
    (tmp_path / "bad").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        read_analyses(tmp_path / "bad")


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from([*"\t\n /+#1a간", "\ta/N", "+b/X", "\t_" * 9]), max_size=12))
def test_any_text_is_read_or_refused(tmp_path_factory, pieces):
    path = tmp_path_factory.getbasetemp() / "fuzzed-analyses"
    path.write_text("".join(pieces), encoding="utf-8")
    with suppress(InputError):
        assert len(head_forms(["a 간ab"], path)[0].split(" ")) >= 2


def test_an_encoder_reads_whole_words(treebank):
    source, target = [Sentence.from_words(["houses"])], [Sentence.from_words(["evler"])]
    stems, read = head_morphemes(target, treebank), []

    def vectors(sentences):
        read.extend(word for sentence in sentences for word in sentence.forms)
        return [np.ones((1, 2), np.float32)]

    encoder = SimpleNamespace(key="", aligning_vectors=vectors)
    list(align_corpus(source, target, encoder, stems=stems))
    assert set(read) == {"houses", "evler"}


def test_align_command(cli, treebank, tmp_path):
    (tmp_path / "text").write_text("the ev ||| evler\n" * 3, encoding="utf-8")
    arguments = "align", tmp_path / "text", "--posteriors"
    on_heads = cli(*arguments, "--morphemes", treebank)
    (tmp_path / "text").write_text("the ev ||| ev\n" * 3, encoding="utf-8")
    assert (on_heads.status, on_heads.out) == (0, cli(*arguments).out)
