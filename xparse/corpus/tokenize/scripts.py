"""Recognizing text in a script that puts no spaces between words, which no rule can tokenize."""

from collections.abc import Sequence

import regex

from xparse.support.errors import InputError

# For each group of scripts: its runs of letters, and the mean run in letters above which the text
# cannot have been split into words.
_UNSPACED = (
    (regex.compile(r"[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Yi}ー]+"), 3.5),
    (regex.compile(r"[\p{Line_Break=SA}\p{sc=Tibetan}\p{sc=Javanese}\p{sc=Balinese}]+"), 10),
)


def require_word_spaces(chunks: Sequence[str], path: str, line: int) -> None:
    """Refuse text, given as split at spaces, that is mostly long runs of such a script."""
    text = " ".join(chunks)
    if text.isascii():
        return
    for pattern, longest_mean in _UNSPACED:
        runs = pattern.findall(text)
        letters = sum(map(len, runs))
        if letters > longest_mean * len(runs) and 2 * letters > sum(map(str.isalpha, text)):
            raise InputError(
                "this script has no spaces between words; split the text into words with a "
                "segmenter for the language, then give it with spaces between them "
                "(--format tokenized, or data.format=tokenized for train) or as CoNLL-U",
                path,
                line,
            )
