"""Telling the lines of a printed example apart: words, glosses, tags and translations."""

import re
from collections.abc import Sequence

from xparse.corpus.igt.example import is_word
from xparse.corpus.ud import UPOS

_CLASSES = """
N V A P D C T Q PN NP VP PP NN VB JJ RB DT IN PRP PRO PREP POSTP POST CONJ CNJ COMP ART DEM PTCL PRT
PCL QUANT INTERJ COP VT VI VTR VINTR NPROP ADPOS
"""
_TAGS = {*UPOS, *_CLASSES.split()}
_PIECE = re.compile(r"[^\W\d_]+")


def is_tag_line(line: str) -> bool:
    """Word classes and nothing else. A line of glosses has some word's meaning."""
    tokens = [pieces for token in line.split() if (pieces := _PIECE.findall(token))]
    tagged = sum(any(piece.upper() in _TAGS for piece in pieces) for pieces in tokens)
    has_open_class = any(
        p.upper() in ("N", "V", "NOUN", "VERB", "NN", "VB") for t in tokens for p in t
    )
    return has_open_class and tagged >= 0.75 * len(tokens)


def _stems(text: str) -> set[str]:
    return {piece[:3].lower() for piece in _PIECE.findall(text)}


def shared_words(glosses: str, translation: str) -> int:
    return len(_stems(glosses) & _stems(translation))


def split_tiers(lines: Sequence[str], translation: str) -> tuple[list[str], str]:
    """The versions of the words, and the glosses: the line most like the translation."""
    lines = [lines[0], *([line for line in lines[1:] if not is_tag_line(line)] or lines[1:])]
    chosen = max(range(1, len(lines)), key=lambda i: (shared_words(lines[i], translation), i))
    return list(lines[:chosen]), lines[chosen]


def word_count(line: str) -> int:
    return sum(map(is_word, line.split()))
