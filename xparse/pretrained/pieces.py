"""Cutting words into the pieces that an encoder knows."""

import logging
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import regex
from anyascii import anyascii

log = logging.getLogger(__name__)

_NOTABLE_SHARE, _EXAMPLES = 0.01, 5
_MOST_PIECES_A_WORD, _MOST_REMEMBERED = 24, 50_000
_UNSPACED = regex.compile(r"[\p{P}\p{Han}\p{Hiragana}\p{Katakana}\p{Line_Break=SA}]")
_CLOSING = regex.compile(r"[\p{Pe}\p{Pf}\p{Terminal_Punctuation}]")
_SPACE_MARKS = "▁", "Ġ"  # of SentencePiece and of byte-level tokenizers


class PieceCutter:
    """With `mends`, unknown letters are transliterated, and closing marks get no space before."""

    def __init__(self, tokenizer: Any, mends: bool) -> None:
        self.tokenizer, self.mends, self.unknown = tokenizer, mends, tokenizer.unk_token_id
        space = tokenizer.convert_tokens_to_ids("▁")
        self.space = None if mends and space == self.unknown else space
        self._known: dict[str, list[int]] = {}

    def pieces(self, words: Sequence[str]) -> list[list[int]]:
        """At least one for each word."""
        known = self._known = self._known if len(self._known) < _MOST_REMEMBERED else {}
        new = [word for word in dict.fromkeys(words) if word not in known]
        half = _MOST_PIECES_A_WORD // 2
        for word, found in zip(new, self.encoded(new), strict=True):
            ids = self._mended(word, found) if self.mends else found
            # The encoder never saw a space before these, so a piece for one only misleads.
            if len(ids) > 1 and ids[0] == self.space and _UNSPACED.match(word):
                ids = ids[1:]
            kept = ids if len(ids) <= 2 * half else ids[:half] + ids[-half:]
            known[word] = kept or [self.unknown or 0]
        return [known[word] for word in words]

    def report_unknown(self, text: Iterable[Sequence[str]]) -> None:
        """Say how many of the sentences' words have letters that the encoder does not know."""
        counts = Counter(word for sentence in text for word in sentence)
        unknown = self._unknown_words([word for word, _ in counts.most_common()])
        if not unknown:
            return
        lost = [
            w for w, ids in zip(unknown, self.pieces(unknown), strict=True) if self.unknown in ids
        ]
        share, left = (
            sum(counts[word] for word in words) / counts.total() for words in (unknown, lost)
        )
        log.log(
            logging.WARNING if share >= _NOTABLE_SHARE else logging.INFO,
            "%.1f%% of the words have letters that the encoder does not know, such as %s;"
            " it reads %.1f%% in Latin transliteration and %.1f%% as unknown pieces",
            *(100 * share, ", ".join(unknown[:_EXAMPLES]), 100 * (share - left), 100 * left),
        )

    def _unknown_words(self, words: Sequence[str]) -> list[str]:
        """Those that have an unknown piece as they are written."""
        pairs = zip(words, self.encoded(words), strict=True)
        return [word for word, ids in pairs if self.unknown in ids]

    def first_piece(self, ids: Sequence[int]) -> int:
        """The place of the first that is more than a space."""
        return int(self.mends and len(ids) > 1 and ids[0] == self.space)

    def encoded(self, words: Sequence[str]) -> list[list[int]]:
        """As the tokenizer cuts them, with nothing mended."""
        # The space makes byte-level tokenizers treat the word as they do in running text.
        spaced = [f" {word}" for word in words]
        options = {"add_special_tokens": False, "split_special_tokens": True, "verbose": False}
        return self.tokenizer(spaced, **options)["input_ids"] if words else []

    def as_read(self, word: str) -> str:
        """The word, or the transliteration that is cut in its place."""
        if not self.mends or not self._unknown_words([word]):
            return word
        foreign = self._unknown_words(list(word))
        partly = "".join(anyascii(letter) if letter in foreign else letter for letter in word)
        # WordPiece may know a letter at the start of a word alone.
        spellings = partly, anyascii(word)
        pairs = zip(spellings, self.encoded(spellings), strict=True)
        return next((each for each, ids in pairs if ids and self.unknown not in ids), word)

    def _mended(self, word: str, ids: list[int]) -> list[int]:
        if self.unknown in ids:
            ids = self.encoded([self.as_read(word)])[0]
        if ids and _CLOSING.match(word):
            first = self.tokenizer.convert_ids_to_tokens(ids[0])
            bare = self.tokenizer.convert_tokens_to_ids(first[1:])
            if first.startswith(_SPACE_MARKS) and first[1:] and bare not in (None, self.unknown):
                return [bare, *ids[1:]]
        return ids
