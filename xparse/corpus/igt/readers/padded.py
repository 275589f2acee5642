"""Toolbox's lines, in which spaces put each morpheme and gloss under its word."""

import re
import unicodedata
from bisect import bisect
from collections.abc import Callable

from xparse.corpus.igt.readers.tiers import Tiers, cells_under
from xparse.corpus.igt.words import Word, is_word, segmented

# Toolbox pads columns by bytes, and the programs that write its format by letters or by width.
_MEASURES: tuple[Callable[[str], int], ...] = (
    lambda text: len(text.encode()),
    len,
    lambda text: sum(not unicodedata.combining(c) for c in text),
)


def _placed(text: str, measure: Callable[[str], int]) -> dict[int, str]:
    tokens, column = {}, 0
    for piece in re.findall(r"\S+|\s+", text):
        if not piece.isspace():
            tokens[column] = piece
        column += measure(piece)
    return tokens


def by_columns(tiers: Tiers) -> list[Word] | None:
    """Give each word what stands under it, if a gloss starts under the start of every word."""
    for measure in _MEASURES:
        words = _placed(tiers.texts[0], measure)
        if (glosses := _under(words, _placed(tiers.gloss, measure))) is not None:
            forms = list(words.values())
            others = (
                _under(words, _placed(line, measure)) or cells_under(forms, line)
                for line in ("".join(tiers.texts[1:][-1:]), tiers.classes, tiers.citations)
            )
            return list(map(segmented, forms, glosses, *others))
    return None


def _under(words: dict[int, str], pieces: dict[int, str]) -> list[str] | None:
    if not all(column in pieces for column, word in words.items() if is_word(word)):
        return None
    starts, under = list(words), [list[str]() for _ in words]
    for column, piece in pieces.items():
        under[max(bisect(starts, column) - 1, 0)].append(piece)
    return list(map(" ".join, under))
