"""Telling running text from tokenized text, and the words of the latter."""

import re
import unicodedata
from collections.abc import Sequence

import regex

from xparse.corpus.tokenize.spacing import visible
from xparse.corpus.tokenize.tokenizer import Tokenizer

_PUNCTUATION = regex.compile(r"\p{Terminal_Punctuation}+")
_ESCAPES = {
    "&amp;": "&", "&#124;": "|", "&lt;": "<", "&gt;": ">", "&apos;": "'", "&quot;": '"',
    "&#91;": "[", "&#93;": "]", "@-@": "-", "@,@": ",", "@.@": ".",
}  # fmt: skip
_ESCAPE = re.compile("|".join(map(re.escape, _ESCAPES)))
BREAKING_SPACE = re.compile(r"[^\S\xa0\u202f\u2007]+")
_BEYOND_DOUBT = 200
_WITH_CLITICS = Tokenizer().for_languages("en", "fr")


def unescaped(text: str) -> str:
    """Without the escapes of the Moses tokenizer."""
    return (
        _ESCAPE.sub(lambda found: _ESCAPES[found[0]], text) if "&" in text or "@" in text else text
    )


def looks_raw(texts: Sequence[str], learned: Tokenizer | None = None) -> bool:
    """Whether punctuation clings to words or, if there is none, tokenizing would change a word."""
    clinging = apart = changed = 0
    for chunk in (chunk for text in texts for chunk in visible(text[:2000]).split()):
        if _PUNCTUATION.fullmatch(chunk):
            apart += chunk not in "?!:;"  # running French sets these apart too
        elif not chunk.isalpha() and len(words := _WITH_CLITICS.split_chunk(chunk)) > 1:
            changed += 1
            clinging += any(map(_PUNCTUATION.fullmatch, words[1:]))
            if clinging > _BEYOND_DOUBT * (1 + apart):
                break
        elif not changed and learned and learned.multiwords:
            changed += len(learned.multiwords.split(chunk)) > 1
    return 3 * clinging > apart if apart else changed > 0


def given_words(text: str) -> list[str]:
    """A no-break space parts no words, as it does not for the aligners that count them."""
    if text.isascii():
        return text.split()
    chunks = BREAKING_SPACE.split(unicodedata.normalize("NFC", text))
    # Even a word of invisible marks has its index.
    return [visible(chunk).strip() or chunk.strip() for chunk in chunks if chunk.strip()]
