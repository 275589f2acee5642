"""Text with one passage a line: plain, `id<TAB>text`, or `source ||| target`."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import regex

from xparse.corpus.sentence import Sentence
from xparse.corpus.tokenize.scripts import require_word_spaces
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.support.errors import InputError

BITEXT_SEPARATOR = "|||"
# One word, or a reference such as `1 John 2:3`.
_ID = re.compile(r"\S{1,200}|(?:\S{1,20} ){1,3}\S{0,20}[0-9][a-z]?")
_HEADER = re.compile(r"(?i)(sent_?|verse_?)?id|verse|v?ref(erence)?")
_SPREADSHEET_QUOTED = re.compile(r'"((?:[^"]++|"")*+)"')
_CSV_ROW = re.compile(r'"?[\w.:-]{0,40}[0-9]"?[,;][^\s0-9]')
_PUNCTUATION = regex.compile(r"\p{Terminal_Punctuation}+")


class Passage(NamedTuple):
    line: int
    sent_id: str | None
    text: str


def reader(
    path: str, start: Sequence[tuple[int, str]], strict: bool
) -> Callable[[Iterable[tuple[int, str]]], Iterator[Passage]]:
    """A reader of the layout that the first lines show."""
    return partial(passages, path=path, with_ids=has_ids(start, path, strict))


def has_ids(start: Sequence[tuple[int, str]], path: str, strict: bool) -> bool:
    """Whether the first lines are `id<TAB>text`. If `strict`, other tables are refused."""
    rows = [
        (number, line.rstrip().split("\t"))
        for number, line in start
        if line.strip() and ("\t" in line or line[0] != "#")
    ]
    like_csv = [number for number, row in rows if _CSV_ROW.match(row[0])]
    if strict and 2 * len(like_csv) > len(rows):
        cause = (
            "the lines look like CSV; save them as id<TAB>text, or read them as they are with "
            "--format raw or tokenized"
        )
        raise InputError(cause, path, like_csv[0])
    columned = [(number, row) for number, row in rows if len(row) > 1 and row[0].strip()]
    bare_ids = sum(len(row) == 1 and len(row[0].split()) == 1 for _, row in rows)
    if not columned or 2 * len(columned) <= len(rows) - bare_ids:
        return False
    odd = [number for number, row in columned if len(row) > 2 or not _ID.fullmatch(row[0].strip())]
    if 2 * len(odd) <= len(columned):
        return True
    if strict:
        cause = (
            "the lines have tab-separated columns, but not id<TAB>text; give each language its "
            "own file, or read tabs as spaces with --format raw or tokenized"
        )
        raise InputError(cause, path, odd[0])
    return False


def passages(lines: Iterable[tuple[int, str]], path: str, with_ids: bool) -> Iterator[Passage]:
    """Without ids a blank line is an empty passage, since the position is all that it has."""
    if not with_ids:
        yield from (Passage(number, None, line) for number, line in lines)
        return
    is_first = True
    for number, line in lines:
        sent_id, tab, text = (part.strip(" ") for part in line.rstrip().partition("\t"))
        is_quoted = sent_id.startswith('"') and sent_id.endswith('"')
        sent_id, text = _unquoted(sent_id, is_quoted), _unquoted(text, is_quoted)
        if not (sent_id or text) or (not tab and sent_id.startswith("#")):
            continue
        if not _ID.fullmatch(sent_id):
            raise InputError("expected id<TAB>text, as on the other lines", path, number)
        if not (is_first and _HEADER.fullmatch(sent_id) and " " not in text):
            yield Passage(number, sent_id.replace(" ", "_"), text)
        is_first = False


def _unquoted(text: str, all_are_quoted: bool) -> str:
    """A spreadsheet's quotes differ from the text's own only by the doubled ones inside them."""
    quoted = (all_are_quoted or '""' in text) and _SPREADSHEET_QUOTED.fullmatch(text)
    return quoted[1].replace('""', '"') if quoted else text


def are_pairs(start: Sequence[Passage]) -> bool:
    texts = [passage.text for passage in start if passage.text.strip()]
    return 2 * sum(BITEXT_SEPARATOR in text for text in texts) > len(texts)


def sides(passage: Passage, path: str) -> tuple[Passage, Passage]:
    """The source and the target of `source ||| target`."""
    texts = passage.text.split(BITEXT_SEPARATOR) if passage.text.strip() else ["", ""]
    if len(texts) != 2:
        cause = f"expected source ||| target, with one |||, but found {len(texts) - 1}"
        raise InputError(cause, path, passage.line)
    return passage._replace(text=texts[0]), passage._replace(text=texts[1])


def looks_raw(start: Sequence[Passage], path: str, learned: Tokenizer | None = None) -> bool:
    """Whether punctuation clings to words or, if there is none, tokenizing would change a word."""
    chunks = [chunk for passage in start for chunk in passage.text[:2000].split()]
    require_word_spaces(chunks, path, next((p.line for p in start if p.text.strip()), 0))
    tokenizer = Tokenizer()
    clinging = apart = changed = 0
    for chunk in chunks:
        if _PUNCTUATION.fullmatch(chunk):
            apart += chunk not in "?!:;"  # running French sets these apart too
        elif not chunk.isalpha() and len(words := tokenizer.split_chunk(chunk)) > 1:
            changed += 1
            clinging += any(map(_PUNCTUATION.fullmatch, words[1:]))
        elif learned and learned.multiwords:
            changed += len(learned.multiwords.split(chunk)) > 1
    return 3 * clinging > apart if apart else changed > 0


def to_sentence(passage: Passage, path: str, tokenizer: Tokenizer | None) -> Sentence:
    """Without a tokenizer, the passage is one sentence whose words stand between spaces."""
    if tokenizer:
        return tokenizer.passage(passage.text, passage.sent_id, path, passage.line)
    words = unicodedata.normalize("NFC", passage.text).split()
    return Sentence.from_words(words, passage.sent_id, path, passage.line)
