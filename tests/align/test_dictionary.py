import numpy as np

from xparse import Sentence
from xparse.align.corpus import cached_alignment
from xparse.align.dictionary import Glosses, gloss_priors
from xparse.corpus.dictionaries.dictionary import Dictionary, Lexeme
from xparse.support.cache import StageCache


def test_inflected_words_meet_their_glosses():
    lexemes = [
        Lexeme("dem", "v", ("to go (home); leave",), ("demoon",)),
        Lexeme("xaj", "n", ("a dog", "what barks at home")),
    ]
    odds = Glosses(Dictionary(lexemes)).log_odds(["Dogs", "went", "home"], ["Demoon", "xaj", "yi"])
    assert np.argwhere(odds).tolist() == [[0, 1], [1, 0]]


def test_glosses_align_their_own_language_and_through_it_the_others(tmp_path):
    # Every word occurs once, so counts say nothing. The two sources share their word order.
    random, cache = np.random.default_rng(0), StageCache(tmp_path)

    def words(first):
        letters = random.integers(first, first + 17, (40, 4, 5))
        return [["".join(map(chr, word)) for word in sentence] for sentence in letters]

    english, georgian = words(ord("f")), words(ord("ა"))
    orders = [random.permutation(4) for _ in english]
    pairs = zip(np.ravel(georgian).tolist(), np.ravel(english).tolist(), strict=True)
    dictionary = Dictionary([Lexeme(word, "n", (gloss,)) for word, gloss in pairs])
    sources = [
        [Sentence.from_words(start + word for word in each) for each in english]
        for start in ("o", "")
    ]
    target = [Sentence.from_words(s[i] for i in o) for s, o in zip(georgian, orders, strict=True)]

    def accuracy(source, prior):
        links = cached_alignment(source, target, cache=cache, prior=prior)
        return np.mean([each.argmax(0) == order for each, order in zip(links, orders, strict=True)])

    priors = gloss_priors(dictionary, sources, target, cache)
    for source, prior in zip(sources, priors, strict=True):
        assert prior.glossed is sources[1]
        assert accuracy(source, None) < 0.5 < 0.9 < accuracy(source, prior)
    assert gloss_priors(dictionary, sources[:1], target, cache) == [None]
