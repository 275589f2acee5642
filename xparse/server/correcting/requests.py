"""What the page sends about one sentence."""

import re

from pydantic import BaseModel

from xparse.corpus.formats.conll import parse_conll
from xparse.corpus.sentence import Sentence
from xparse.parsing.constraints import require_consistent
from xparse.server.correcting.drafts.actions import Action
from xparse.support.errors import InputError

_UNWRITABLE = re.compile("[\r\0\ud800-\udfff]")


def writable(text: str) -> str:
    if _UNWRITABLE.search(text):
        raise InputError("this has a character that CoNLL-U cannot hold")
    return text


def sentence_of(conllu: str, max_words: int) -> Sentence:
    found = list(parse_conll(enumerate(writable(conllu).split("\n"), 1), "the sentence"))
    if len(found) != 1 or len(found[0]) > max_words:
        raise InputError(f"expected one sentence of at most {max_words:,} words")
    return require_consistent(found[0])


class Place(BaseModel):
    """A repeated sentence has one key and several places. Either of them will do."""

    key: str | None = None
    place: int | None = None
    version: str | None = None


class Onward(BaseModel):
    after: int | None = None  # go on in the text's order, from this place
    resume: bool = False


class Change(Action, Place):
    """Without a key, the result is only shown, and not kept."""

    draft: str
    tree: str = ""


class Note(Place):
    text: str


class Acceptance(Place):
    tree: str
    suggested: str | None = None
    anyway: bool = False
