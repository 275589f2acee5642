"""How far a compact parser agrees with its original."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from xparse.corpus.sentence import Sentence
from xparse.parsing.parser import BaseParser

_COLUMNS = {
    "head and relation": ("heads", "labels"),
    "head": ("heads",),
    "tag": ("tags",),
    "features": ("feats",),
    "lemma": ("lemmas",),
}
_MOST_WORDS, _HELD_OUT = 5_000, 10


@dataclass(frozen=True)
class Agreement:
    words: int
    percentages: dict[str, float]

    def to_dict(self) -> dict[str, float]:
        return {"words": self.words, **{k: round(v, 1) for k, v in self.percentages.items()}}

    def lines(self) -> list[str]:
        rows = [f"  {name:<18}{share:5.1f}%" for name, share in self.percentages.items()]
        return [f"Agreement with the original on {self.words:,} words held out of the text:", *rows]


def held_out(text: Sequence[Sentence]) -> tuple[list[Sentence], list[Sentence]]:
    """The sentences to make a parser with, and others to check it on, as new text would."""
    different = list({tuple(sentence.words): sentence for sentence in text}.values())
    step = max(_HELD_OUT, sum(map(len, different)) // _MOST_WORDS)
    return [each for index, each in enumerate(different) if index % step], different[::step]


def agreement(parser: BaseParser, expected: Collection[Sentence]) -> Agreement | None:
    """Columns that the original leaves empty are not counted."""
    if not (words := sum(map(len, expected))):
        return None
    given = (tree.unannotated(parser.needs_tags).without_morphology() for tree in expected)
    both = parser.parse(given), expected
    percentages = {}
    for name, columns in _COLUMNS.items():
        own, theirs = (
            [row for s in trees for row in zip(*(getattr(s, c) for c in columns), strict=True)]
            for trees in both
        )
        if set(theirs) != {("_",)}:
            percentages[name] = 100 * sum(a == b for a, b in zip(own, theirs, strict=True)) / words
    return Agreement(words, percentages)
