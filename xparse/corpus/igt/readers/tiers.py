"""An example's lines: telling words, glosses and tags apart, and pairing words with glosses."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from xparse.corpus.igt.words import BOUNDARIES, Word, is_word, segmented
from xparse.corpus.ud import UPOS
from xparse.support.errors import InputError

_CLASSES = """
N V A P D C T Q PN NP VP PP NN VB JJ RB DT IN PRP PRO PREP POSTP POST CONJ CNJ COMP ART DEM PTCL PRT
PCL QUANT INTERJ COP VT VI VTR VINTR NPROP ADPOS
"""
_TAGS = {*UPOS, *_CLASSES.split()}
_PIECE = re.compile(r"[^\W\d_]+")


class Tiers(NamedTuple):
    """The lines of an example, or of a part that fits the page."""

    texts: Sequence[str]  # the words, and then the same in morphemes
    gloss: str
    classes: str = ""
    citations: str = ""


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


def split_tiers(lines: Sequence[str], translation: str) -> Tiers:
    """The glosses are the line that is most like the translation."""
    others = [lines[0], *([line for line in lines[1:] if not is_tag_line(line)] or lines[1:])]
    chosen = max(range(1, len(others)), key=lambda i: (shared_words(others[i], translation), i))
    return Tiers(others[:chosen], others[chosen], next((t for t in lines if t not in others), ""))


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


def as_written(words: Sequence[Word], text: str) -> list[Word]:
    """The running text takes the place of the analysed words, if it has as many."""
    forms = text.split()
    if len(forms) != len(words):
        spoken = [word for word in words if is_word(word.gloss or word.tier("gloss"))]
        if not forms or sum(map(is_word, forms)) != len(spoken):
            return list(words)
        words = [spoken.pop(0) if is_word(form) else Word(form) for form in forms]
    return [word._replace(form=form) for word, form in zip(words, forms, strict=True)]


def _columns(text: str) -> list[str]:
    return [cell.strip() for cell in re.split(r"\t| {2}", text) if cell.strip()]


_SPLITS = _columns, str.split, lambda text: join_affixes(text.split())


def cells_under(words: Sequence[str], *lines: str) -> list[str]:
    """Of the first line that has a cell for each word. With no such line, all are empty."""
    fitted = (fit_glosses(words, split(line)) for line in lines for split in _SPLITS)
    return next(filter(None, fitted), [""] * len(words))


def glossed_words(tiers: Tiers, path: str, line: int) -> list[Word]:
    """The words are those of the first text line that fits the gloss line."""
    texts = tiers.texts or [""]
    for split in _SPLITS:
        for number, text in enumerate(texts):
            words = split(text)
            # Wide gaps mark columns only if there are several, and no column has several words.
            if split is _columns and (len(words) < 2 or words != text.split()):
                continue
            if (glosses := fit_glosses(words, split(tiers.gloss))) is not None:
                lines = texts[:number:-1], [tiers.classes], [tiers.citations]
                others = (cells_under(words, *each) for each in lines)
                return list(map(segmented, words, glosses, *others))
    counts = len(texts[-1].split()), len(tiers.gloss.split())
    cause = "the example has {} words but {} glosses; join a gloss's words as in come.out"
    raise InputError(cause.format(*counts), path, line)
