"""One thing that is wrong, or looks wrong, in a list of trees."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from xparse.corpus.sentence import Sentence


class Remark(NamedTuple):
    """A finding within one sentence."""

    word: int | None
    rule: str
    message: str
    is_error: bool = True


@dataclass(frozen=True, slots=True)
class Finding:
    sentence: int  # counted from 0
    word: int | None  # counted from 0; None speaks of the whole sentence
    is_error: bool  # or else a warning, which may be right as it is
    rule: str
    message: str


def place(sentences: Sequence[Sentence], index: int, word: int | None = None) -> str:
    """`file:line`, or the sentence's number if it comes from no file."""
    sentence = sentences[index]
    if not (sentence.path and sentence.line):
        return f"sentence {index + 1}"
    return f"{sentence.path}:{sentence.line if word is None else sentence.line_of(word)}"
