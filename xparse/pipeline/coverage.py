"""How much of a text's words a treebank knows, which tells whether they are of one language."""

import logging
from collections import Counter
from collections.abc import Container, Mapping, Sequence
from itertools import islice

from xparse.corpus.named import language_of_text
from xparse.corpus.sentence import Sentence

log = logging.getLogger(__name__)

POOR_COVERAGE = 0.4
_SAMPLE_SENTENCES = 2000
_COMMONEST = 100
# Near relatives, such as Dutch and Afrikaans or Irish and Scottish Gaelic, stay just under this.
_ONE_LANGUAGE = 0.5


def word_counts(sentences: Sequence[Sentence]) -> Counter[str]:
    sample = islice(sentences, _SAMPLE_SENTENCES)
    return Counter(w.lower() for sentence in sample for w in sentence.words if w[:1].isalpha())


def known_share(words: Counter[str], known: Container[str]) -> float:
    return sum(count for word, count in words.items() if word in known) / max(1, words.total())


def shared_common_words(one: Counter[str], other: Counter[str]) -> float:
    """The share of either's commonest words that the other has."""
    found = [
        word in b for a, b in ((one, other), (other, one)) for word, _ in a.most_common(_COMMONEST)
    ]
    return sum(found) / max(1, len(found))


def warn_of_own_language(
    target: Sequence[Sentence], treebanks: Mapping[str, Counter[str]]
) -> list[str]:
    """Return the names of the treebanks, given by their `word_counts`, that look like the target.

    Old spelling and long words hide a language from this.
    """
    words = word_counts(target)
    alike = [n for n, own in treebanks.items() if shared_common_words(words, own) >= _ONE_LANGUAGE]
    if alike:
        codes = "-".join(dict.fromkeys(filter(None, map(language_of_text, alike))))
        log.warning(
            "By its words, the target is in the language of %s. That helps the parser, but its"
            " scores are not those of a language with no treebank%s",
            *(", ".join(alike), f"; ud:world-{codes} leaves that language out" * bool(codes)),
        )
    return alike
