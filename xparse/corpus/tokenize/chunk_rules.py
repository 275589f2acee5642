"""The tokens between two spaces, by Unicode properties and a few lists of exceptions."""

from dataclasses import dataclass, field

import regex

from xparse.corpus.tokenize.cuts import Cuts, recut
from xparse.corpus.tokenize.learning import clitic_key
from xparse.corpus.tokenize.letters import Letters
from xparse.corpus.tokenize.patterns import token_pattern
from xparse.corpus.tokenize.unspaced.clusters import RUN
from xparse.corpus.tokenize.unspaced.lexicon import Lexicon

_LONGEST_CLITIC = 8
_LONGEST_SHORTENED = 3
_INITIAL = regex.compile(r"(?![IЯ])\p{Lu}\p{M}*")  # these two are pronouns far more often
_JOINT = regex.compile("['’-]")


@dataclass(frozen=True)
class ChunkRules:
    """Abbreviations keep their period; with `ordinals`, so do numbers below 100.

    Clitics are split from their word. Any other apostrophe or hyphen inside a word stays there.
    `letters` are marks that belong to words, and the `lexicon` cuts scripts without spaces.
    `cuts` are learned from trees, and have the last word.
    """

    abbreviations: frozenset[str] = frozenset(
        {"Dr", "Jr", "Mr", "Mrs", "Ms", "Prof", "Sr", "Sra", "St", "cf", "vs"}
    )
    proclitics: frozenset[str] = frozenset()
    enclitics: frozenset[str] = frozenset()
    ordinals: bool = False
    cuts: Cuts = field(default_factory=dict)
    letters: Letters = field(default_factory=Letters)
    lexicon: Lexicon = field(default_factory=Lexicon)
    has_final_marks: bool = True  # if not, a period after a short word of the lexicon shortens it

    def split_chunk(self, chunk: str, is_last: bool = False, cuts_runs: bool = True) -> list[str]:
        """The text's last period is always a token of its own."""
        words = self.by_rules(chunk, cuts_runs)
        if self.cuts:
            words = recut(chunk, words, self.cuts)
        if is_last and words[-1].endswith(".") and words[-1].strip("."):
            words[-1:] = words[-1][:-1], "."
        return words

    def by_rules(self, chunk: str, cuts_runs: bool = True) -> list[str]:
        if not (cuts_runs and self.lexicon) or "://" in chunk:
            return self._by_pattern(chunk)
        words: list[str] = []
        for number, piece in enumerate(RUN.split(chunk)):
            found = self.lexicon.cut(piece) if number % 2 else self._by_pattern(piece)
            is_shortened = not self.has_final_marks and number and found[:1] == ["."]
            if is_shortened and len(words[-1]) <= _LONGEST_SHORTENED:
                words[-1] += found.pop(0)
                if len(words) > 1 and words[-2].endswith(".") and RUN.match(words[-2]):
                    words[-2:] = [words[-2] + words[-1]]
            words += found
        return words

    def _by_pattern(self, chunk: str) -> list[str]:
        if (key := clitic_key(chunk)) in self.proclitics or key in self.enclitics:
            return [chunk]
        words: list[str] = []
        for token in token_pattern(self.letters).findall(chunk):
            if token == "." and words and self._keeps_period(words[-1]):
                words[-1] += "."
            elif len(token) > 2 and _JOINT.search(token) and "/" not in token and "@" not in token:
                words += self._split_clitics(token)
            else:
                words.append(token)
        return words

    def _keeps_period(self, word: str) -> bool:
        if len(word) <= 2 and word.isdecimal():
            return self.ordinals
        return word in self.abbreviations or bool(_INITIAL.fullmatch(word))

    def _split_clitics(self, word: str) -> list[str]:
        sizes, after = range(_LONGEST_CLITIC, 1, -1), []
        for size in sizes:
            if len(word) > size and clitic_key(word[-size:]) in self.enclitics:
                word, after = word[:-size], [word[-size:]]
                break
        for size in sizes:
            if len(word) > size and clitic_key(word[:size]) in self.proclitics:
                return [word[:size], word[size:], *after]
        return [word, *after]
