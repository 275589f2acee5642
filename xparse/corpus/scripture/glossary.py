"""The marks by which a printed Bible sends its reader to the glossary: `°Kirist`, `Pharisees*`."""

import logging
from collections.abc import Iterable, Iterator

import regex

from xparse.corpus.formats.passage import Passage
from xparse.corpus.scripture.references import parse_reference

log = logging.getLogger(__name__)

_AT_EDGE = regex.compile(
    r"(?<![\w°*†])[°*†](?=[\p{L}'’])|(?<=[\p{L}\p{M}])[*†](?![\w*†])|(?<=\p{L}{3}|\p{M})°(?!\w)"
)
_INSIDE = regex.compile(r"(?<=[\p{L}\p{M}])[°*†](?=\p{L})")


class GlossaryMarks:
    """Takes them from verses, unless they are letters, and says so once."""

    def __init__(self, name: str, letters: str) -> None:
        self.name, self.letters, self._is_told = name, letters, False

    def __call__(self, passages: Iterable[Passage]) -> Iterator[Passage]:
        for passage in passages:
            text = passage.text
            is_marked = "°" in text or "*" in text or "†" in text
            if is_marked and parse_reference(passage.sent_id or ""):
                passage = passage._replace(text=self._without_marks(passage))
            yield passage

    def _without_marks(self, verse: Passage) -> str:
        letters = {*self.letters, *_INSIDE.findall(verse.text)}
        marks = [mark for mark in _AT_EDGE.findall(verse.text) if mark not in letters]
        if marks and not self._is_told:
            self._is_told = True
            log.info(
                "%s:%d: %s is taken for a glossary mark and dropped; if it is a letter, name it"
                " with --letters (data.letters for train)",
                *(verse.path or self.name, verse.line, marks[0]),
            )
        return _AT_EDGE.sub(lambda found: found[0] * (found[0] in letters), verse.text)
