"""The formats by name. A new one is a file in this package and a row here."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from xparse.corpus.formats import conll, plaintext
from xparse.corpus.formats.plaintext import Passage
from xparse.corpus.sentence import Sentence

Lines = Iterable[tuple[int, str]]
Start = Sequence[tuple[int, str]]  # a file's first lines


@dataclass(frozen=True)
class TreebankFormat:
    """A format that gives the words, and perhaps their analysis."""

    suffixes: tuple[str, ...]  # of the files that a folder contributes
    recognizes: Callable[[str, Start], bool]
    sentences: Callable[[Lines, str, bool], Iterator[Sentence]]  # the last: whether to read trees


@dataclass(frozen=True)
class TextFormat:
    """A format that gives passages of text, which the reader then cuts into words."""

    suffixes: tuple[str, ...]
    recognizes: Callable[[str, Start], bool]
    # From the name, the start, and whether to refuse what looks like another format.
    reader: Callable[[str, Start, bool], Callable[[Lines], Iterator[Passage]]]
    is_raw: bool | None = None  # running text or tokenized; None leaves it to the text


Format = TreebankFormat | TextFormat


def _only_by_name(name: str, start: Start) -> bool:
    return False


# A file has the first format that recognizes it.
FORMATS: dict[str, Format] = {
    "conllu": TreebankFormat((".conllu", ".conll"), conll.is_conllu, conll.parse_conll),
    "conllx": TreebankFormat(
        (".conllx",), conll.is_conllx, partial(conll.parse_conll, conllx=True)
    ),
    "tokenized": TextFormat((), _only_by_name, plaintext.reader, is_raw=False),
    "raw": TextFormat((), _only_by_name, plaintext.reader, is_raw=True),
}
PLAIN_TEXT = TextFormat((".txt", ".tsv", ".tok"), _only_by_name, plaintext.reader)


def suffixes() -> tuple[str, ...]:
    return tuple(suffix for kind in (*FORMATS.values(), PLAIN_TEXT) for suffix in kind.suffixes)


def detect_format(name: str, start: Start) -> Format:
    return next((kind for kind in FORMATS.values() if kind.recognizes(name, start)), PLAIN_TEXT)
