"""How the inputs of a command are read."""

from dataclasses import dataclass, replace
from pathlib import Path

from xparse.corpus.formats.table import FORMATS, WORD_FORMATS, TreebankFormat
from xparse.corpus.sentence import MAX_WORDS
from xparse.corpus.tokenize.letters import require_marks
from xparse.support.errors import InputError


def format_names() -> tuple[str, ...]:
    return "auto", *WORD_FORMATS, *FORMATS


@dataclass(frozen=True, repr=False)
class ReadOptions:
    """A sentence over `max_words` is an error, or is emptied under `skip_long`.

    With `prefer_tokenized`, the format `auto` never splits a word, so that the word indices of
    an alignment refer to the text as it is.
    """

    format: str = "auto"
    encoding: str | None = None
    max_words: int = MAX_WORDS
    skip_long: bool = False
    prefer_tokenized: bool = False
    # These two speak of the target language.
    side: str | None = None
    letters: str = ""
    join_lines: bool = False  # of hard-wrapped text

    def __repr__(self) -> str:
        # It is part of a stored run's identity, so a later option shows only when it is set.
        names = ["format", "encoding", "max_words", "skip_long", "prefer_tokenized"]
        names += ["join_lines"] * self.join_lines
        return f"ReadOptions({', '.join(f'{name}={getattr(self, name)!r}' for name in names)})"

    def __post_init__(self) -> None:
        if self.format not in (names := format_names()):
            raise InputError(f"unknown format {self.format!r}; choose from {', '.join(names)}")
        if self.max_words < 1:
            raise InputError(f"the word limit must be at least 1, not {self.max_words}")
        require_marks(self.letters)

    @property
    def of_sources(self) -> "ReadOptions":
        return replace(self, side=None, letters="")

    def of_trees(self) -> "ReadOptions":
        """Among several inputs, a named format speaks of the files of its own kind."""
        return self if self._names_trees else replace(self, format="auto")

    def of_file(self, path: str | Path) -> "ReadOptions":
        """As `of_trees`, for a file that may be a text or a treebank."""
        is_treebank = ".conll" in Path(path).name.lower()
        return self if is_treebank == self._names_trees else replace(self, format="auto")

    @property
    def _names_trees(self) -> bool:
        return isinstance(FORMATS.get(self.format), TreebankFormat)
