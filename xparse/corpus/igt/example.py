"""A glossed example, and the options with which one is read."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import groupby
from typing import TypeVar

from xparse.corpus.files.opened import Lines
from xparse.corpus.igt.conventions import Conventions
from xparse.corpus.sentence import Sentence
from xparse.support.errors import InputError

Result = TypeVar("Result")


@dataclass(frozen=True)
class GlossedExample:
    """MISC has each word's `Gloss`, and its morphemes in `MSeg` with their glosses in `MGloss`."""

    sentence: Sentence
    translation: str
    language: str | None = None
    written: str = ""  # the running text, which the analysed words may spell otherwise


# A reader yields the fault in place of an example that it cannot use.
Results = Iterator[GlossedExample | InputError]


@dataclass(frozen=True)
class GlossOptions:
    format: str = "auto"
    encoding: str | None = None
    translation_language: str = "en"
    markers: Mapping[str, str] = field(default_factory=dict)  # role to marker, tier or column
    letters: str = ""  # marks that are letters, and so neither judgements nor brackets
    conventions: Conventions = field(default_factory=Conventions)
    whole_words: bool = False  # clitics stay on their hosts
    needs_translation: bool = True

    @property
    def needed_roles(self) -> tuple[str, ...]:
        return ("gloss", "translation") if self.needs_translation else ("gloss",)


def attempt(read: Callable[..., Result], *arguments: object) -> Result | InputError:
    try:
        return read(*arguments)
    except InputError as fault:
        return fault


def blocks(lines: Lines) -> Iterator[list[tuple[int, str]]]:
    """The runs of lines between blank ones."""
    runs = groupby(lines, lambda numbered: bool(numbered[1].strip()))
    return (list(run) for is_filled, run in runs if is_filled)


def word_glosses(sentence: Sentence) -> list[str]:
    """All that MISC says of each word's meaning; empty for a word with no gloss."""
    found = (
        [sentence.misc_value(index, key) for key in ("Gloss", "MGloss")]
        for index in range(len(sentence))
    )
    return [" ".join(dict.fromkeys(filter(None, glosses))) for glosses in found]
