"""What a linguist knows of words: a list that binds their tags, or a dictionary that hints."""

import logging
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from xparse.corpus.dictionaries.class_map import read_class_map
from xparse.corpus.dictionaries.dictionary import Dictionary, Lexeme, casings
from xparse.corpus.dictionaries.lift import is_lift, read_lift
from xparse.corpus.dictionaries.mdf import is_mdf, read_mdf
from xparse.corpus.dictionaries.odds import TagOdds
from xparse.corpus.dictionaries.sheets import is_sheet, is_unimorph, read_sheet, read_unimorph
from xparse.corpus.files.opened import OpenFile
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution, Floats, Supervision
from xparse.corpus.tables.rows import file_rows, is_workbook
from xparse.corpus.tables.word_rows import Entry, WordRows
from xparse.corpus.ud import UPOS
from xparse.support.cache import digest
from xparse.support.errors import InputError

__all__ = ["Entry", "WordList", "read_word_list"]

log = logging.getLogger(__name__)

_ODDS = ""  # their key among the saved words, since no word is empty
_POOR_COVERAGE = 0.05


@dataclass(frozen=True)
class WordList:
    """An entry in lower case holds for every casing that has no entry of its own.

    >>> WordList({"di": Entry(("AUX",), ())}).entries_of(["Di", "dem"])
    [Entry(tags=('AUX',), relations=()), None]
    """

    entries: Mapping[str, Entry] = field(default_factory=dict)
    dictionary: Dictionary = field(default_factory=Dictionary, repr=False)  # no export keeps it
    odds: TagOdds | None = None  # what the dictionary says of tags

    def __len__(self) -> int:
        return len(self.entries) or len(self.dictionary)

    def __bool__(self) -> bool:
        return bool(len(self) or self.odds)

    def __or__(self, newer: "WordList") -> "WordList":
        """Entries add up. Another dictionary takes the place of this one."""
        odds = newer.odds if self.lacks_odds_of(newer) else self.odds
        return WordList(
            {**self.entries, **newer.entries}, newer.dictionary or self.dictionary, odds
        )

    def lacks_odds_of(self, other: "WordList") -> bool:
        return bool(other.odds and not (self.odds and self.odds.index.key == other.odds.index.key))

    @property
    def key(self) -> str:
        return digest([*sorted(self.entries.items()), self.dictionary.key])

    def entries_of(self, words: Sequence[str]) -> list[Entry | None]:
        if not self.entries:
            return [None] * len(words)
        return [next(filter(None, map(self.entries.get, casings(word))), None) for word in words]

    def log_odds(self, words: Sequence[str], tags: tuple[str, ...]) -> Floats:
        """[words, tags], at most 0: the dictionary's, for the words whose tags no entry binds."""
        if self.odds is None:
            return np.zeros((len(words), len(tags)), np.float32)
        odds = self.odds.log_odds(words)
        odds[[bool(entry and entry.tags) for entry in self.entries_of(words)]] = 0
        return Distribution(UPOS, odds).over(tags)

    def fitted(self, guessed: Iterable[Supervision]) -> "WordList":
        return replace(self, odds=self.odds and self.odds.fitted(guessed))

    def taught(self, sentences: Iterable[Sentence]) -> "WordList":
        return replace(self, odds=self.odds and self.odds.taught(sentences))

    def corrected(self, trees: Iterable[Supervision]) -> "WordList":
        return replace(self, odds=self.odds and self.odds.corrected(trees))

    @property
    def tags(self) -> set[str]:
        return {tag for entry in self.entries.values() for tag in entry.tags}

    @property
    def relations(self) -> set[str]:
        return {name for entry in self.entries.values() for name in entry.relations}

    def to_dict(self) -> dict[str, Any]:
        entries = {word: list(map(list, entry)) for word, entry in sorted(self.entries.items())}
        return entries | ({_ODDS: self.odds.to_dict()} if self.odds else {})

    @classmethod
    def from_dict(cls, saved: Mapping[str, Any]) -> "WordList":
        entries = {word: Entry(*map(tuple, each)) for word, each in saved.items() if word != _ODDS}
        return cls(entries, odds=TagOdds.from_dict(saved[_ODDS]) if _ODDS in saved else None)


def read_word_list(
    path: str | Path,
    encoding: str | None = None,
    word_classes: str | Path | None = None,
    text: Iterable[Sentence] = (),
) -> WordList:
    """A word list or a dictionary. The log says which, and how much of the `text` it covers."""
    classes = read_class_map(word_classes, encoding) if word_classes else {}
    counts = cache(lambda: Counter(word for sentence in text for word in sentence.words))
    file, entries = OpenFile(path, encoding), {}
    lexemes: Iterable[Lexeme] = ()
    is_text = not is_workbook(path)
    if is_text and is_lift(file):
        lexemes = read_lift(file)
    elif is_text and is_mdf(file):
        lexemes = read_mdf(file)
    else:
        rows = list(file_rows(file))
        listed = WordRows(path, rows, cache(lambda: set(map(str.lower, counts()))))
        read = read_sheet if is_sheet(rows) else read_unimorph if is_unimorph(rows) else None
        lexemes = read(rows) if read else ()
        if not read or listed.is_plain:
            entries = listed.entries(classes)
    dictionary = Dictionary.of(lexemes, classes)
    if not (entries or dictionary):
        raise InputError("is laid out as a dictionary, and has no headword", path, 1)
    words = WordList(entries, dictionary, None if entries else TagOdds.of(dictionary))
    _report(words, path, counts())
    return words


def _report(words: WordList, path: str | Path, counts: Counter[str]) -> None:
    kind = "a word list of {:,} words" if words.entries else "a dictionary of {:,} entries"
    message, level = f"{path} is {kind.format(len(words))}", logging.INFO
    counts = Counter({word: n for word, n in counts.items() if any(map(str.isalpha, word))})
    if counts:
        known = words.entries.keys() or {form for form, _, _ in words.dictionary.lemma_pairs()}
        rest = [word for word in counts if not any(each in known for each in casings(word))]
        share = 1 - sum(counts[word] for word in rest) / counts.total()
        message += f", and covers {share:.0%} of the text's words"
        if words.odds:
            index = words.odds.index.with_text(counts)
            more = sum(counts[word] for word in rest if index.classes_of(word).by_affix)
            message += f", or {share + more / counts.total():.0%} with their affixes"
        if not share or (words.odds and share < _POOR_COVERAGE):
            example, level = min(known, default=""), logging.WARNING
            message += f". Are its words, such as {example!r}, in the text's language and spelling?"
    log.log(level, "%s", message)
    if words.odds and (left := words.dictionary.unknown_classes()):
        names = ", ".join(f"{name} ({count:,})" for name, count in left.most_common(30))
        log.warning(
            "%s has word classes that name no tag of UD: %s%s. Their tags are guessed from the"
            " text; to give them, pass a table as data.word_classes or --word-classes",
            *(path, names, f" and {len(left) - 30} more" * (len(left) > 30)),
        )
