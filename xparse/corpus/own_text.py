"""A user's untranslated text, as a parser learns from it."""

import logging
from collections.abc import Iterable, Sequence
from itertools import islice
from pathlib import Path

import numpy as np

from xparse.corpus.inputs.document import Text, open_text
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.reader import for_tokenizer, plain_lines, read_sentences
from xparse.corpus.sentence import Sentence
from xparse.corpus.tables.word_list import read_word_list
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.corpus.tokenize.unspaced.clusters import is_unspaced_script
from xparse.support.errors import InputError
from xparse.support.spool import Spool

log = logging.getLogger(__name__)

# Self-training sees no more than this, and holds it in memory.
MOST_WORDS = 60_000
_LONGEST_SENTENCE = 200
_SAMPLE_LINES = 200


def open_own_text(
    paths: Iterable[str | Path], options: ReadOptions, tokenizer: Tokenizer
) -> list[Text]:
    return [open_text(path, for_tokenizer(options.of_file(path), tokenizer)) for path in paths]


def with_word_list(
    tokenizer: Tokenizer, path: str | Path | None, encoding: str | None, texts: Iterable[Text]
) -> Tokenizer:
    """For a script without spaces. The list is read here, as the text cannot be cut before."""
    lines = (line for text in texts for line in islice(plain_lines(text), _SAMPLE_LINES))
    if path is None or not (tokenizer.lexicon or is_unspaced_script(lines)):
        return tokenizer
    words = read_word_list(Path(path).expanduser(), encoding)
    return tokenizer.with_words(
        [*words.entries, *(w for w, _, _ in words.dictionary.lemma_pairs())]
    )


def read_own_text(
    paths: Iterable[str | Path | Text], options: ReadOptions, tokenizer: Tokenizer
) -> list[Sentence]:
    """Whatever annotation the files have is left unread."""

    def sentences(path: str | Path | Text) -> Sequence[Sentence]:
        name = path.name if isinstance(path, Text) else path
        passages = read_sentences(path, options.of_file(name), False, tokenizer)
        found = Spool(part for passage in passages if len(passage) for part in passage.split())
        if not found:
            raise InputError("has no sentences", name)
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
