"""An example's lines: telling words, glosses and tags apart, and pairing words with glosses."""

import re
from collections.abc import Sequence

from xparse.corpus.igt.example import is_word
from xparse.corpus.ud import UPOS
from xparse.support.errors import InputError

BOUNDARIES = "-=~"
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


def join_affixes(tokens: Sequence[str]) -> list[str]:
    """`dog -PL` and `dog - PL` become `dog-PL`."""
    words: list[str] = []
    for token in tokens:
        if words and (token[0] in BOUNDARIES or words[-1][-1] in BOUNDARIES):
            words[-1] += token[1:] if token[0] == words[-1][-1] in BOUNDARIES else token
        else:
            words.append(token)
    return words


def fit_glosses(words: Sequence[str], glosses: Sequence[str]) -> list[str] | None:
    """A gloss for each word, if the counts agree with or without the punctuation."""
    if len(words) == len(glosses):
        return list(glosses)
    glossed = [gloss for gloss in glosses if is_word(gloss)]
    if sum(map(is_word, words)) != len(glossed):
        return None
    remaining = iter(glossed)
    return [next(remaining) if is_word(word) else "" for word in words]


def pair_lines(
    texts: Sequence[str], gloss: str, path: str, line: int
) -> tuple[list[str], list[str]]:
    """Words and their glosses, from the first of the text lines that fits the gloss line."""
    for split in (_columns, str.split, lambda text: join_affixes(text.split())):
        for text in texts:
            words = split(text)
            # Wide gaps mark columns only if there are several, and no column has several words.
            if split is _columns and (len(words) < 2 or words != text.split()):
                continue
            if (glosses := fit_glosses(words, split(gloss))) is not None:
                return words, glosses
    counts = len(texts[-1].split()), len(gloss.split())
    cause = "the example has {} words but {} glosses; join a gloss's words as in come.out"
    raise InputError(cause.format(*counts), path, line)


def _columns(text: str) -> list[str]:
    return [cell.strip() for cell in re.split(r"\t| {2}", text) if cell.strip()]
