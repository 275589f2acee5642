"""What parts words besides the space, and what only looks as if it did."""

import unicodedata

import regex

# Direction marks, the soft hyphen and the word joiner. Joiners and Mongolian selectors spell.
_INVISIBLE = regex.compile("[\xad\u061c\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
# Khmer and Burmese editors end words with a zero-width space. Elsewhere it only allows a break.
_UNSPACED = r"[\p{Line_Break=SA}\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Tibetan}]"
WORD_HINT = regex.compile(
    rf"(?<={_UNSPACED})\u200b++(?=\S)|(?<=[^\s\u200b])\u200b++(?={_UNSPACED})"
)
_WORD_END = regex.compile(
    rf"(?<={_UNSPACED})\u200b|\u200b(?={_UNSPACED})"
    # The Ethiopic wordspace, or a colon typed for it. Two of them end a sentence.
    r"|(?<!፡)፡(?![፡\d-])|(?<=\p{sc=Ethiopic})(?<!፡):(?=\p{sc=Ethiopic})"
)
# A no-break space groups the digits of a number, and joins a Mongolian suffix to its word.
_SPACE = regex.compile(
    r"(?!(?<=\d)[\xa0\u202f\u2009]\d{3}(?!\d)|(?<=\p{sc=Mongolian})\u202f\p{sc=Mongolian})[\s\x1c-\x1f]"
)
# A joiner between two letters is part of a Persian or an Indic word.
_UNSEEN_IN_NAME = regex.compile(r"(?!(?<=[\p{L}\p{M}])[\u200c\u200d]\p{L})\p{Cf}")
_FORMAT_ONLY = regex.compile(r"\p{Cf}*")


def visible(text: str) -> str:
    return text if text.isascii() else _INVISIBLE.sub("", text)


def bare_name(text: str) -> str:
    """An id, a reference or a heading without all that cannot be seen in it."""
    return text if text.isascii() else _UNSEEN_IN_NAME.sub("", text)


def chunks_of(text: str) -> list[str]:
    """The stretches between spaces, in NFC."""
    if text.isascii():
        return text.split()
    text = _WORD_END.sub(" ", visible(text)).replace("\u200b", "")
    text = unicodedata.normalize("NFC", text)
    chunks = _SPACE.split(text) if regex.search("[\xa0\u202f\u2009]", text) else text.split()
    return [chunk for chunk in chunks if chunk.isalpha() or not _FORMAT_ONLY.fullmatch(chunk)]
