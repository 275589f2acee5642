"""A user's untranslated text, as a parser learns from it."""

import logging
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.support.errors import InputError
from xparse.support.spool import Spool

log = logging.getLogger(__name__)

# Self-training sees no more than this, and holds it in memory.
MOST_WORDS = 60_000
_LONGEST_SENTENCE = 200


def read_own_text(
    paths: Iterable[str | Path], options: ReadOptions, tokenizer: Tokenizer
) -> list[Sentence]:
    """Whatever annotation the files have is left unread."""

    def sentences(path: str | Path) -> Sequence[Sentence]:
        passages = read_sentences(path, options.of_file(path), False, tokenizer)
        found = Spool(part for passage in passages if len(passage) for part in passage.split())
        if not found:
            raise InputError("has no sentences", path)
        return found

    return usable_text(Spool(sentence for path in paths for sentence in sentences(path)))


def usable_text(text: Sequence[Sentence]) -> list[Sentence]:
    """The bare words of the sentences, or of an even sample of them."""
    lengths = np.array([len(sentence) for sentence in text], np.int64)
    usable = np.flatnonzero((lengths > 0) & (lengths <= _LONGEST_SENTENCE))
    if (words := int(lengths[usable].sum())) > MOST_WORDS:
        log.info("Using an even sample of %d of the text's %d words", MOST_WORDS, words)
        count = len(usable) * MOST_WORDS // words
        usable = usable[np.linspace(0, len(usable) - 1, count).astype(int)]
    return [Sentence.from_words(text[index].forms) for index in usable.tolist()]
