"""Cutting a tokenizer down to the pieces that one language can need.

A word whose pieces all stay is cut as before. Any other is cut into smaller pieces, since every
single letter stays.
"""

import json
from collections import Counter
from collections.abc import Collection, Iterable
from itertools import pairwise
from math import log
from typing import Any

from tokenizers import Tokenizer

# Tokenizers list their special pieces first, and as a rule their commonest. These stay for names
# and quotations, and keep their ids, from which some models tell padding.
_FIRST_PIECES = 8_000
_MOST_BYTES = 50_000_000  # of the table, at one for each weight


def kept_pieces(tokenizer: Tokenizer, words: Collection[str], width: int) -> list[int]:
    """The ids, in order, for a language of which `words` are a sample. With none, all stay."""
    ids = tokenizer.get_vocab()
    if not words:
        return sorted(ids.values())
    forms = {f" {form}" for word in words for form in (word, word.lower(), word.capitalize())}
    cuts = [tokenizer.encode(form, add_special_tokens=False) for form in sorted(forms)]
    model = json.loads(tokenizer.to_str())["model"]
    inner = model.get("continuing_subword_prefix") or ""
    letters = {number: piece.removeprefix(inner) or piece for piece, number in ids.items()}
    kept = {number for each in cuts for number in each.ids}
    kept |= {n for n, piece in letters.items() if n < _FIRST_PIECES or len(piece) == 1}
    kept |= {n for piece, n in ids.items() if piece.startswith("<0x")}  # bytes, as a last resort
    kept |= set(tokenizer.get_added_tokens_decoder())
    odds = _LetterPairs("".join(letters[number] for number in each.ids) for each in cuts)
    likely = {n: odds.of(piece) for n, piece in letters.items() if n not in kept and piece in odds}
    room = max(0, _MOST_BYTES // width - len(kept))
    kept.update(sorted(likely, key=lambda number: (-likely[number], number))[:room])
    for parts, whole in _merges(model, ids)[::-1]:
        if whole in kept:
            kept.update(parts)
    return sorted(kept)


class _LetterPairs:
    """How much a piece looks like the words of the language."""

    def __init__(self, words: Iterable[str]) -> None:
        self._letters, self._pairs = Counter[str](), Counter[tuple[str, str]]()
        for word in words:
            self._letters.update(word.lower())
            self._pairs.update(pairwise(word.lower()))
        self._total = self._letters.total()

    def __contains__(self, piece: str) -> bool:
        return all(letter in self._letters for letter in piece.lower())

    def of(self, piece: str) -> float:
        """The mean log probability of a letter after the one before."""
        letters = self._letters
        logs = [
            log((self._pairs[a, b] + letters[b] / self._total) / (letters[a] + 1))
            for a, b in pairwise(piece.lower())
        ]
        return sum(logs) / len(logs)


def _merges(model: dict[str, Any], ids: dict[str, int]) -> list[tuple[list[int], int]]:
    """Of byte-pair encoding, which reaches a piece only through its two parts."""
    inner = model.get("continuing_subword_prefix") or ""
    return [
        ([ids[left], ids[right]], ids[left + right.removeprefix(inner)])
        for left, right in model.get("merges", ())
    ]


def cut_tokenizer(tokenizer: Tokenizer, new_ids: dict[int, int]) -> str:
    """As JSON, with the pieces that have a new id. It adds no special pieces to a text."""
    saved = json.loads(tokenizer.to_str()) | {"post_processor": None, "padding": None}
    model, ids = saved["model"], tokenizer.get_vocab()
    if model["type"] == "Unigram":
        model["vocab"] = [each for number, each in enumerate(model["vocab"]) if number in new_ids]
        model["unk_id"] = new_ids.get(model["unk_id"])
    else:
        model["vocab"] = {piece: new_ids[n] for piece, n in model["vocab"].items() if n in new_ids}
    if "merges" in model:
        model["merges"] = [
            merge
            for merge, (parts, whole) in zip(model["merges"], _merges(model, ids), strict=True)
            if all(number in new_ids for number in (*parts, whole))
        ]
    for added in saved["added_tokens"]:
        added["id"] = new_ids[added["id"]]
    return json.dumps(saved, ensure_ascii=False, separators=(",", ":"))
