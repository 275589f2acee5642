"""The pattern of a token: Unicode's word boundaries (UAX 29), and what UD does otherwise."""

from functools import lru_cache

import regex

from xparse.corpus.tokenize.letters import Letters

# ALetter has the tone bars, and Armenian's marks of stress and question. The rest are Tibetan's
# syllable dot, Indic and Mongolian marks, and the no-break spaces that `chunks_of` leaves.
_WORD = r"[\w\p{N}\p{Cf}\p{WB=ALetter}་༌॰᠊᾽\xa0\u202f\u2009]"
_JOINTS = r"""
    ['’‘·&״‧՟] | (?<!\d)[-‐‑] | [-‐‑](?!\d) | [.:](?=\p{Ll}) | (?<=\d)[.,:/٫٬](?=\d)
  | (?<=\p{sc=Hebrew})"(?=\p{sc=Hebrew})                     # typed for gershayim
  | (?<=\p{sc=Ethiopic})/(?=\p{sc=Ethiopic})                 # in abbreviations
  | (?<=\p{InSC=Vowel_Dependent}|\p{InSC=Consonant}):(?=\p{InSC=Consonant})  # typed for visarga
"""
_ENDINGS = r"(?<=\p{sc=Hebrew})' | (?<=\p{sc=Greek})(?<=\p{Ll})’"  # geresh; elision
_AFTER_LETTER, _BEFORE_LETTER = r"(?<=[\p{L}\p{M}])", r"(?=\p{L})"


def _one_of(marks: str) -> str:
    return "[" + "".join(f"\\U{ord(mark):08x}" for mark in marks) + "]"


@lru_cache(maxsize=32)
def token_pattern(letters: Letters) -> "regex.Pattern[str]":
    """Every repeat is possessive or bounded, so the time is linear in the text."""
    start, joints, endings = "", _JOINTS, _ENDINGS
    if letters.start:
        start = f"(?: (?<!{_WORD}) {_one_of(letters.start)}{{1,2}} {_BEFORE_LETTER} )?"
    if letters.inside:
        marks = _one_of(letters.inside + "-'’")
        joints += f"| {_AFTER_LETTER} (?!--) {marks}{{1,3}} {_BEFORE_LETTER}"
    if letters.end:
        endings += f"| {_AFTER_LETTER} {_one_of(letters.end)}{{1,2}}"
    return regex.compile(
        r"""
          (?:(?:https?|ftp)://|www\.) (?: [^<>"'.,;:!?)\]\p{Pi}\p{Pf}]++ | [.,;:!?]++(?=[\w/]) )++
        | \w[\w.+-]{0,63}+ @ [\w-]{1,63}+ (?:\.[\w-]{1,63}+)++
        | (?:\p{L}\p{M}*+\.){2,}+ (?!\w)                         # U.S.
        """
        f"| {start} {_WORD}++ (?: (?: {joints} ) {_WORD}++ )*+ (?: {endings} )?"
        r"""
        | \.{2,}+ | [!?]{2,}+ | -{2,}+ | `` | '' | << | >>(?!>(?!>)) | [፡:]{2} | \|\|
        | (?: \p{Regional_Indicator}{2} | . )                   # \X is not linear in a run of flags
          (?: \u200d\p{So} | [\p{M}\p{Cf}\p{Emoji_Modifier}] )*+
        """,
        regex.VERBOSE,
    )
