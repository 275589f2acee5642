"""Reading gold and system sentences side by side."""

from collections.abc import Iterable, Iterator
from itertools import zip_longest

from xparse.corpus.sentence import Sentence
from xparse.support.errors import InputError


def paired(
    gold: Iterable[Sentence], *systems: Iterable[Sentence]
) -> Iterator[tuple[Sentence, ...]]:
    """Stream (gold, system, ...) rows. All must have the same words, NFC aside."""
    sides = [(sentence for sentence in side if len(sentence)) for side in (gold, *systems)]
    number = 0
    for number, (reference, *parses) in enumerate(zip_longest(*sides), 1):
        if reference is None:
            extra = next(parse for parse in parses if parse is not None)
            raise extra.error(f"sentence {number} is not in the gold file, which ends before it")
        for parse in parses:
            if parse is None:
                raise reference.error(f"the system's parse ends before gold sentence {number}")
            if parse.forms != reference.forms:
                _check_words(reference, parse, number)
        yield reference, *parses
    if not number:
        raise InputError("there are no gold sentences to score against")


def _check_words(gold: Sentence, system: Sentence, number: int) -> None:
    for index, words in enumerate(zip_longest(gold.words, system.words)):
        if words[0] != words[1]:
            expected, found = ("its end" if word is None else repr(word[:40]) for word in words)
            place = f" ({gold.path}:{gold.line_of(index)})" if gold.path else ""
            raise system.error(
                f"sentence {number} has {found} where the gold one has {expected}{place}; to be"
                " scored, a parse must keep the gold file's sentences and words",
                index,
            )


def scored_words(gold: Sentence, punctuation: bool, max_length: int | None) -> list[int]:
    """The indices of the words that count: none if there are more than `max_length` of them.

    Punctuation is what the gold tags as PUNCT or, where it has no tag, labels as `punct`.
    """
    if max_length is not None and max_length < 1:
        raise InputError(f"the length limit must be at least 1, not {max_length}")
    words = [
        index
        for index, (tag, label) in enumerate(zip(gold.tags, gold.labels, strict=True))
        if punctuation or not (tag == "PUNCT" if tag else label == "punct")
    ]
    return words if max_length is None or len(words) <= max_length else []
