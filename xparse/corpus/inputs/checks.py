"""Checking that what a reader gave is running text."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

import regex

from xparse.corpus.files.skipped import shortened
from xparse.corpus.formats.passage import Passage, first_passages
from xparse.corpus.formats.wrapped import first_wrap
from xparse.corpus.ud import UPOS

log = logging.getLogger(__name__)

_SAMPLE_PASSAGES, _SAMPLE_CHARACTERS = 200, 500
# Numbers, numbered names, addresses, markup, and what a wrong encoding or font leaves of letters.
_NO_WORD = regex.compile(
    r"\P{L}*\d\P{L}*|\S*[_.:/]\S*\d\W?|\w+://\S*"
    r"|</?\w+/?>|\\\w+\*?|\w+=\"\S*|\?{3,}\W*|\S*[\ufffd\p{Co}]{2}\S*"
)


class StartCheck:
    """Warns once of a text that cannot be what the user meant."""

    def __init__(self, name: str, advice: str, may_be_wrapped: bool = False) -> None:
        self.name, self.advice, self.may_be_wrapped = name, advice, may_be_wrapped
        self._is_done = False

    def __call__(self, passages: Iterator[Passage]) -> Iterator[Passage]:
        start = first_passages(passages, 0 if self._is_done else _SAMPLE_PASSAGES)
        self._is_done = True
        self._check([passage for passage in start if passage.text.strip()])
        yield from chain(start, passages)

    def _check(self, passages: Sequence[Passage]) -> None:
        if odd := first_without_words(passages):
            message = "%s:%d: what was read is mostly not words, such as %r; %s"
            log.warning(message, odd.path or self.name, odd.line, shortened(odd.text), self.advice)
        unnamed = [passage for passage in passages if passage.sent_id is None]
        if self.may_be_wrapped and (wrap := first_wrap(unnamed)):
            log.warning(
                "%s:%d: lines break off inside their sentences, as after %r, and each is read as"
                " a sentence; join them with --join-lines (data.join_lines=true for train)",
                *(self.name, wrap.line, wrap.text[-40:]),
            )


def first_without_words(passages: Iterable[Passage]) -> Passage | None:
    """An example, if most of the text is numbers, tags or codes. Punctuation does not count."""
    example, words, others = None, 0, 0
    for passage in passages:
        chunks = passage.text[:_SAMPLE_CHARACTERS].split()
        odd = [c in UPOS or (not c.isalpha() and bool(_NO_WORD.fullmatch(c))) for c in chunks]
        own = sum(any(map(str.isalpha, c)) for c, no in zip(chunks, odd, strict=True) if not no)
        # A tag counts against its word too.
        words, others = words + own, others + sum(odd) + sum(chunk in UPOS for chunk in chunks)
        example = example or (passage if any(odd) and sum(odd) >= own else None)
    return example if others > words else None
