"""Recognizing text in a script that puts no spaces between words, which only a lexicon can cut."""

from collections.abc import Sequence

import regex

from xparse.corpus.tokenize.spacing import chunks_of
from xparse.support.errors import InputError

# For each group of scripts: its runs of letters, and the mean run in letters above which one
# passage, and a whole text, cannot have been split into words.
_UNSPACED = (
    (regex.compile(r"[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Yi}ー]+"), 3.5, 3.5),
    (regex.compile(r"[\p{sc=Thai}\p{sc=Lao}]+"), 9, 6.5),
    (regex.compile(r"[\p{Line_Break=SA}\p{sc=Tibetan}\p{sc=Javanese}\p{sc=Balinese}]+"), 10, 10),
)
_UNSEGMENTED = (
    "this script has no spaces between words, and none of its words are known here; they are "
    "learned from some pages of text or from corrected trees, by train or adapt; or give the "
    "text with spaces between its words (--format tokenized, or data.format=tokenized for train) "
    "or as CoNLL-U"
)


def require_word_spaces(chunks: Sequence[str], path: str, line: int) -> None:
    """Refuse a passage, given as split at spaces, that is mostly long runs of such a script."""
    if not (text := " ".join(chunks)).isascii():
        for pattern, longest_mean, _ in _UNSPACED:
            if _mean_run(pattern, text) > longest_mean:
                raise InputError(_UNSEGMENTED, path, line)


def require_segmented(passages: Sequence[str], path: str, line: int) -> None:
    """Refuse the start of a text likewise, and one that has no space at all, however short."""
    chunked = [chunks_of(passage[:2000]) for passage in passages]
    if not (text := " ".join(chunk for chunks in chunked for chunk in chunks)).isascii():
        has_spaces = any(len(chunks) > 1 for chunks in chunked)
        for pattern, _, longest_mean in _UNSPACED:
            if _mean_run(pattern, text) > (longest_mean if has_spaces else 1):
                raise InputError(_UNSEGMENTED, path, line)


def _mean_run(pattern: "regex.Pattern[str]", text: str) -> float:
    """0 unless most of the text is in these scripts."""
    runs = pattern.findall(text)
    letters = sum(map(len, runs))
    return letters / len(runs) if 2 * letters > sum(map(str.isalpha, text)) else 0
