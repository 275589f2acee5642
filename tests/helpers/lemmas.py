"""Made-up words for the tests of lemmas."""

import random

from xparse.corpus.sentence import Sentence


def stems(count):
    rng = random.Random(0)
    letters = ["ptk", "aeio", "mnrsl", "aeio", "mnrsv", "i"]
    return list(dict.fromkeys("".join(map(rng.choice, letters)) for _ in range(2 * count)))[:count]


def lemmatized(text):
    """`lemmatized("cats/NOUN/cat")`; `_` or a missing part is unknown."""
    rows = [[*word.split("/"), "_", "_"][:3] for word in text.split()]
    sentence = Sentence.from_words(form for form, _, _ in rows)
    sentence.tags = [None if tag == "_" else tag for _, tag, _ in rows]
    sentence.lemmas = [lemma for _, _, lemma in rows]
    return sentence
