from itertools import product

import numpy as np
import pytest

from xparse import InputError, Sentence
from xparse.align import hmm
from xparse.align.corpus import align_corpus, cached_alignment
from xparse.align.lexicon import PairIndex
from xparse.align.mismatch import pair_weights
from xparse.align.symmetrize import combine, symmetrize
from xparse.pretrained.vectors import FrozenEncoder


def test_forward_backward_matches_enumeration():
    random = np.random.default_rng(0)
    n, m = 4, 3
    emission, null = (
        random.uniform(0.1, 3, (n, m)).astype(np.float32),
        random.uniform(0.5, 2, n).astype(np.float32),
    )
    move = hmm.transitions(random.uniform(0.1, 1, 2 * hmm.MAX_JUMP + 1), m)
    expected, total = np.zeros((n, m + 1)), 0.0
    for path in product(range(-1, m), repeat=n):
        weight, state = 1.0, -1
        for word, link in enumerate(path):
            if link < 0:
                weight *= (1 - move[0].sum()) * null[word]
            else:
                weight, state = weight * move[state + 1, link] * emission[word, link], link
        expected[np.arange(n), path] += weight
        total += weight
    found = np.empty((n, m), np.float32)
    assert hmm.hmm_posteriors(emission, null, move, found, np.zeros(0)) == pytest.approx(
        np.log(total), abs=1e-4
    )
    np.testing.assert_allclose(found, expected[:, :m] / total, atol=1e-5)


def test_pair_index_numbers_keys_as_a_dict_does():
    keys = np.random.default_rng(0).integers(0, 3000, 10_000) << 31
    index, numbers = PairIndex(), {}
    found = np.concatenate([index.number(part) for part in np.split(keys, 4)])
    assert found.tolist() == [numbers.setdefault(key, len(numbers)) for key in keys.tolist()]


@pytest.fixture(scope="module")
def cipher():
    """A language with other letters, a suffix, and its last two words swapped."""
    random = np.random.default_rng(1)
    source, target, gold = [], [], []
    for _ in range(200):
        words = random.choice(60, random.integers(4, 10), replace=False).tolist()
        order = [*range(len(words) - 2), len(words) - 1, len(words) - 2]
        source.append(
            Sentence.from_words("abcdefgh"[w // 8] + "klmnopqr"[w % 8] + "x" for w in words)
        )
        target.append(
            Sentence.from_words(
                chr(0x10D0 + words[i] // 8) + chr(0x10E0 + words[i] % 8) + "ჰ" + "αβγ"[i % 3]
                for i in order
            )
        )
        gold.append({(s, t) for t, s in enumerate(order)})
    return source, target, gold


def f_score(posteriors, gold):
    found = [symmetrize(pair.forward, pair.backward) for pair in posteriors]
    shared = sum(len(a & b) for a, b in zip(found, gold, strict=True))
    return 2 * shared / sum(map(len, found + gold))


def test_a_cipher_is_learned(cipher):
    assert f_score(align_corpus(*cipher[:2]), cipher[2]) > 0.97


def test_a_language_that_the_encoder_never_saw_still_aligns(cipher, tiny_encoder):
    assert f_score(align_corpus(*cipher[:2], FrozenEncoder(str(tiny_encoder))), cipher[2]) > 0.9


def test_spelling_links_words_seen_once():
    sides = [
        [Sentence.from_words(text.split())]
        for text in ("Maria visits Berlin", "Berlín besucht María")
    ]
    pair = next(align_corpus(*sides))
    assert {(0, 2), (2, 0)} <= symmetrize(pair.forward, pair.backward)


def test_shifted_pairs_are_weighted_down(cipher):
    source, target, _ = cipher
    shifted = source[:50] + source[51:71] + source[70:]
    weights = pair_weights(cached_alignment(shifted, target).fits)
    assert weights[50:70].mean() < 0.2
    assert np.delete(weights, range(50, 70)).mean() > 0.95


def test_the_result_does_not_depend_on_the_threads(cipher, monkeypatch):
    monkeypatch.setattr("xparse.align.statistical._CELLS_A_CHUNK", 500)
    results = []
    for threads in (1, 3):
        monkeypatch.setattr("xparse.support.compiled.core_count", lambda threads=threads: threads)
        results.append(np.concatenate([p.links.ravel() for p in align_corpus(*cipher[:2])]))
    np.testing.assert_array_equal(*results)


@pytest.mark.parametrize(
    ("method", "added"),
    [
        ("intersection", set()),
        ("grow-diag", {(1, 1), (1, 2)}),
        ("grow-diag-final-and", {(1, 1), (1, 2), (5, 5)}),
        ("grow-diag-final", {(1, 1), (1, 2), (5, 5), (3, 0)}),
    ],
)
def test_symmetrizations(method, added):
    assert combine({(0, 0), (1, 1), (1, 2), (5, 5)}, {(0, 0), (3, 0)}, method) == {(0, 0)} | added


def test_a_pair_too_long_to_align_is_refused():
    side = [Sentence.from_words(["a"] * 2001, path="text.txt", line=3)]
    with pytest.raises(InputError, match=r"text.txt:3: 2,001 words"):
        align_corpus(side, side)
