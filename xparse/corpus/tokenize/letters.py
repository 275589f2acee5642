"""Marks that an orthography uses as letters: for glottal stops, ejectives, length, clicks, tone.

Punctuation falls on any word, so the words beside it mostly occur without it too. A letter belongs
to its word, which hardly occurs without it.
"""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass

import regex

from xparse.corpus.tokenize.learning import clitic_key
from xparse.support.errors import InputError

_SINGLE_QUOTES, _DOUBLE_QUOTES = "'’‘`´′", '"”“'
_LEARNABLE = frozenset(f"{_SINGLE_QUOTES}{_DOUBLE_QUOTES}:=!?|#^~+@°≠*/-")
_ENDS_CLAUSES = ":!?|"
# With a space left out, these stand between two words.
_PARTS_WORDS = f":!?/*|{_DOUBLE_QUOTES}"
_ALWAYS_INSIDE = "'’‘-"
_EDGES = regex.compile(r"([^\w\p{WB=ALetter}]*+)(.*[\w\p{WB=ALetter}])?(.*)", regex.S)
_FEWEST_USES, _LEAST_SHARE = 8, 0.0005
_LONGEST_WORD = 60


@dataclass(frozen=True)
class Letters:
    """The marks that are letters at a word's start, inside it, and at its end."""

    start: str = ""
    inside: str = ""
    end: str = ""

    @classmethod
    def named(cls, marks: str) -> "Letters":
        """Anywhere in a word, but for `!`: no word ends in a click."""
        marks = _sorted(marks)
        return cls(marks, marks, marks.replace("!", ""))

    def __or__(self, other: "Letters") -> "Letters":
        return Letters(*(_sorted(a + b) for a, b in zip(self.places, other.places, strict=True)))

    @property
    def places(self) -> tuple[str, str, str]:
        return self.start, self.inside, self.end

    def described(self) -> dict[str, str]:
        """For each mark, where it is a letter."""
        names = "at the start of a word", "inside a word", "at the end of a word"
        return {
            mark: ", ".join(n for n, marks in zip(names, self.places, strict=True) if mark in marks)
            for mark in _sorted("".join(self.places))
        }


def _sorted(marks: Iterable[str]) -> str:
    return "".join(sorted({mark for mark in marks if not (mark.isspace() or mark.isalnum())}))


def require_marks(letters: str) -> None:
    if wrong := [mark for mark in letters if mark in ".,"]:
        raise InputError(f"{wrong[0]!r} cannot be a letter; list the marks with nothing between")


class _Evidence:
    def __init__(self) -> None:
        self.words: Counter[str] = Counter()
        # By place and mark, the words that it is seen with: all, and those not in paired quotes.
        self.seen: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        self.unpaired: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        self.mid_sentence: Counter[tuple[str, str]] = Counter()

    def add(self, chunks: Sequence[str], clitics: Container[str]) -> None:
        opened: dict[str, tuple[str, str, bool]] = {}  # by the kind of quote
        for index, chunk in enumerate(chunks):
            if chunk.isalpha():
                self.words[chunk.lower()] += 1
                continue
            edges = len(chunk) <= _LONGEST_WORD and _EDGES.fullmatch(chunk)
            if not edges or clitic_key(chunk) in clitics:
                continue
            before, core, after = edges[1], edges[2] or "", edges[3]
            word = core.lower()
            self.words[word] += 1
            is_word = any(map(str.isalpha, word))
            if is_word and (mark := before[-1:]) in _LEARNABLE:
                self._note("start", mark, word, not core[0].isupper())
                if kind := _quote_kind(mark):
                    opened[kind] = mark, word, core[0].isupper()
            for mark in _LEARNABLE.intersection(core) if is_word else ():
                self.seen["inside", mark][word] += 1
            closing = set(map(_quote_kind, after or before * (not core)))
            closed = [opened.pop(kind) for kind in closing if kind in opened]
            for mark, first_word, _ in closed:
                self.unpaired["start", mark][first_word] -= 1
            if is_word and (mark := after[:1]) in _LEARNABLE:
                following = "".join(chunks[index + 1 : index + 2]).lstrip(_SINGLE_QUOTES)
                goes_on = after[1:2] in (",", ".") or following[:1].islower()
                self._note("end", mark, word, goes_on)
                self.unpaired["end", mark][word] -= bool(closed and _quote_kind(mark))
            if "." in after:  # a quotation that outlasts a sentence began one
                opened = {kind: quote for kind, quote in opened.items() if quote[2]}

    def _note(self, place: str, mark: str, word: str, is_mid_sentence: bool) -> None:
        self.seen[place, mark][word] += 1
        self.unpaired[place, mark][word] += 1
        self.mid_sentence[place, mark] += is_mid_sentence

    def is_inside(self, mark: str) -> bool:
        words = self.seen["inside", mark]
        joined = sum(all(part in self.words for part in word.split(mark)) for word in words)
        is_bound = mark not in _PARTS_WORDS or 2 * joined < len(words)
        return is_bound and self._are_enough(words.total())

    def is_at(self, place: str, mark: str) -> bool:
        seen, unpaired = self.seen[place, mark], self.unpaired[place, mark]
        repeated = [word for word, count in unpaired.items() if count > 1]
        bound = [word for word in repeated if 2 * seen[word] >= self.words[word]]
        uses, all_uses = (sum(unpaired[word] for word in words) for words in (bound, repeated))
        if not self._are_enough(uses) or 2 * len(bound) < len(repeated) or 2 * uses < all_uses:
            return False
        is_mid_sentence = 3 * self.mid_sentence[place, mark] >= seen.total()
        if place == "start":
            return is_mid_sentence
        return mark not in _ENDS_CLAUSES or (is_mid_sentence and self.is_inside(mark))

    def _are_enough(self, uses: int) -> bool:
        return uses >= max(_FEWEST_USES, _LEAST_SHARE * self.words.total())


def _quote_kind(mark: str) -> str:
    return next((kind for kind in (_SINGLE_QUOTES, _DOUBLE_QUOTES) if mark in kind), "")


def learn_letters(lines: Iterable[Sequence[str]], clitics: Container[str] = ()) -> Letters:
    """From the stretches between each line's spaces. `clitics` show nothing."""
    evidence = _Evidence()
    for chunks in lines:
        evidence.add(chunks, clitics)
    start, end = (_sorted(m for m in _LEARNABLE if evidence.is_at(p, m)) for p in ("start", "end"))
    inside = (m for m in _LEARNABLE if m not in _ALWAYS_INSIDE and evidence.is_inside(m))
    return Letters(start, _sorted([*inside, *start, *end]), end)
