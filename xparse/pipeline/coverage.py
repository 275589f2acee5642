"""How much of a text's words a treebank knows, which tells whether they are of one language."""

from collections import Counter
from collections.abc import Container, Sequence
from itertools import islice

from xparse.corpus.sentence import Sentence

POOR_COVERAGE = 0.4
_SAMPLE_SENTENCES = 2000


def word_counts(sentences: Sequence[Sentence]) -> Counter[str]:
    sample = islice(sentences, _SAMPLE_SENTENCES)
    return Counter(w.lower() for sentence in sample for w in sentence.words if w[:1].isalpha())


def known_share(words: Counter[str], known: Container[str]) -> float:
    return sum(count for word, count in words.items() if word in known) / max(1, words.total())
