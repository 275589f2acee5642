"""Runs of letters in such scripts, and the clusters within them that no word break may cut."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise

import regex

_SCRIPTS = (
    r"\p{Line_Break=SA}\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Yi}\p{sc=Tibetan}"
    r"\p{sc=Javanese}\p{sc=Balinese}ーｰ〆"
)
_LETTER = rf"[[{_SCRIPTS}]&&[\p{{L}}\p{{Nl}}]]"
_MARK = r"[\p{M}\p{GCB=Extend}\u200d་༌]"
RUN = regex.compile(rf"({_LETTER}[{_LETTER}{_MARK}]*+)", regex.V1)
_CLUSTER = regex.compile(
    rf"""
      \p{{sc=Tibetan}} (?: (?<![་༌]) \p{{sc=Tibetan}} | {_MARK} )*+    # a syllable, with its dot
    | \p{{WB=Katakana}} [\p{{WB=Katakana}}{_MARK}]*+                    # as in UAX 29
    | \p{{Logical_Order_Exception}}*+ .?                                # a vowel typed first
      (?: {_MARK}
        | [\p{{InSC=Vowel_Dependent}}--\p{{Logical_Order_Exception}}]
        | [\p{{Line_Break=CJ}}\p{{Line_Break=NS}}]                      # small kana; repetition
        | (?<=[\p{{InSC=Invisible_Stacker}}\p{{InSC=Virama}}] {_MARK}*) \p{{L}}
        | \p{{L}} \p{{M}}{{0,2}} [\p{{InSC=Consonant_Killer}}\p{{InSC=Pure_Killer}}]  # a final one
      )*+
    """,
    regex.V1 | regex.VERBOSE,
)
_KINDS = regex.compile(r"(\p{sc=Han})|(\p{sc=Hiragana})|(\p{WB=Katakana})|(\p{InSC=Consonant}$)")
IDEOGRAPH, HIRAGANA, KATAKANA, BARE_CONSONANT, OTHER = range(1, 6)
_LEAST_SHARE = 0.3
_LONGEST_MEAN_WORD = 3.3  # clusters
_FEWEST_SPACES = 2


def clusters(run: str) -> list[str]:
    """
    >>> clusters("ไปโรงเรียน"), clusters("ខ្ញុំទៅ")
    (['ไป', 'โร', 'ง', 'เรี', 'ย', 'น'], ['ខ្ញុំ', 'ទៅ'])
    """
    return [cluster for cluster in _CLUSTER.findall(run) if cluster]


@lru_cache(maxsize=1 << 15)
def kind_of(cluster: str) -> int:
    found = _KINDS.match(cluster)
    return found.lastindex if found and found.lastindex else OTHER


def changes_script(before: int, after: int) -> bool:
    """Between clusters of these kinds. An ending in kana on an ideograph is no change."""
    is_kana = not {before, after}.isdisjoint((HIRAGANA, KATAKANA))
    return before != after and is_kana and (before, after) != (IDEOGRAPH, HIRAGANA)


def is_unspaced_script(texts: Iterable[str]) -> bool:
    """Whether a good part of the letters are of such scripts."""
    text = " ".join(texts)
    if text.isascii() or not (letters := sum(map(len, RUN.findall(text)))):
        return False
    return letters >= _LEAST_SHARE * sum(map(str.isalpha, text))


def has_word_spaces(text: str) -> bool:
    """Whether someone has put spaces between the words of such a script."""
    if text.isascii() or not RUN.search(text):
        return False
    sizes = [sum(len(clusters(run)) for run in RUN.findall(chunk)) for chunk in text.split()]
    # Spaces around Latin words and numbers are usual in unsegmented text too.
    spaces, words = sum(map(all, pairwise(sizes))), len(sizes) - sizes.count(0)
    return spaces >= max(_FEWEST_SPACES, words / 3) and sum(sizes) <= _LONGEST_MEAN_WORD * words
